"""Giving Gecode 6.2 its global constraints under a later MiniZinc.

Its library replaces files such as `inverse.mzn`, where MiniZinc 2.6 wants `fzn_inverse.mzn`. As it
is, no model that includes `globals.mzn` compiles, and `all_different` is decomposed. To beat that
would prove nothing, so the benchmark runs Gecode with a copy of the library under the new names.
"""

import json
import re
import subprocess
from pathlib import Path
from typing import Any

# The old files whose new name is not theirs with `fzn_` before it.
RENAMED = {"count.mzn": "fzn_count_eq.mzn"}


def ask_minizinc(*arguments: str) -> Any:
    """MiniZinc's answer in JSON."""
    return json.loads(
        subprocess.run(["minizinc", *arguments], capture_output=True, check=True).stdout
    )


def gecode_selector(scratch: Path) -> str:
    """What selects a working Gecode. If its library is old, a copy goes into a scratch folder."""
    configuration = ask_minizinc("--solver-json", "gecode")
    libraries = Path(ask_minizinc("--config-dirs")["mznStdlibDir"])
    old, new = libraries / "gecode", scratch / "gecode"
    if configuration["mznlib"] != "-Ggecode" or not (old / "inverse.mzn").exists():
        return "gecode"
    new.mkdir()
    for path in old.glob("*.mzn"):
        text = path.read_text(encoding="utf-8")
        standard = libraries / "std" / RENAMED.get(path.name, f"fzn_{path.name}")
        head = standard.exists() and re.search(
            r"predicate (fzn_\w+)", standard.read_text(encoding="utf-8")
        )
        if head:
            name = path.stem if path.name in RENAMED else head[1].removeprefix("fzn_")
            # MiniZinc's own `cumulative` may call `disjunctive`, which Gecode's turns back into it.
            text = re.sub(r"\bcumulative\(", "fzn_cumulative(", renamed(text, name, head[1]))
        (new / (standard if head else path).name).write_text(text, encoding="utf-8")
    del configuration["extraInfo"]
    configuration.update(id="org.gecode.ported", mznlib=str(new))
    (scratch / "gecode.msc").write_text(json.dumps(configuration), encoding="utf-8")
    return str(scratch / "gecode.msc")


def renamed(text: str, old: str, new: str) -> str:
    """A file with a predicate renamed. One without a body is native, and gets a call of that."""

    def replacement(match: re.Match[str]) -> str:
        parameters, ending = match[1], match[2]
        if ending == "=":
            return f"predicate {new}({parameters}) ="
        # Gecode knows each of its constraints with this prefix too.
        call = f"gecode_{old}({', '.join(re.findall(r':[ ]*([A-Za-z0-9_]+)', parameters))})"
        return f"predicate gecode_{old}({parameters});\npredicate {new}({parameters}) = {call};"

    return re.sub(rf"predicate {old}\(([^)]*)\)\s*([=;])", replacement, text)
