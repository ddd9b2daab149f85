"""The manual's code runs, and prints what the manual says."""

import re
from pathlib import Path

import pytest

import mip_driver

PACKAGE = Path(__file__).parents[1]
DOCS = PACKAGE.parents[1] / "docs"
# A block of code, and the block of its output if one follows at once.
EXAMPLE = re.compile(r"```python\n(.*?)```(?:\s*```text\n(.*?)```)?", re.DOTALL)
PAGES = [DOCS / f"{name}.md" for name in ("tutorial-python", "python", "modelling-tools")]


@pytest.mark.parametrize(
    "page", [*PAGES, PACKAGE / "README.md", DOCS.parent / "README.md"], ids=str
)
def test_the_examples_print_what_the_page_shows(page, capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    examples, names = EXAMPLE.findall(page.read_text(encoding="utf-8")), {}
    assert examples
    for code, output in examples:
        exec(code, names)
        assert capsys.readouterr().out == output, code


def test_the_reference_names_all_that_is_public():
    reference = (DOCS / "python.md").read_text(encoding="utf-8")
    methods = [name for name in vars(mip_driver.Model) if not name.startswith("_")]
    names = (*mip_driver.__all__, *methods, *vars(mip_driver.Options()))
    assert [name for name in names if not re.search(rf"[`.]{name}\b", reference)] == []
