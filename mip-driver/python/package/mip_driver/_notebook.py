"""The summaries of models and results that Jupyter shows."""

import html
from collections.abc import Mapping


def table(title: str, entries: Mapping[str, object]) -> str:
    """A table with a line for each entry that is not `None`."""
    lines = "".join(
        f"<tr><th>{label}</th><td>{html.escape(_text(value))}</td></tr>"
        for label, value in entries.items()
        if value is not None
    )
    return f"<table><caption>{html.escape(title)}</caption>{lines}</table>"


def _text(value: object) -> str:
    if isinstance(value, int):
        return f"{value:,}"
    return f"{value:.9g}" if isinstance(value, float) else str(value)
