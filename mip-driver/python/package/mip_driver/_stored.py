"""Pickles that later releases can open.

A state is a dictionary of plain values and arrays, with the number of its format. A release that
changes what a key means, or adds one that an older release must not ignore, raises `FORMAT` and
converts the older states in `unpacked`.
"""

from typing import Any

# Format 2 has only added keys: several objectives in a model, and more options.
FORMAT = 2


def packed(fields: dict[str, Any]) -> dict[str, Any]:
    """The state that holds these fields."""
    return {"format": FORMAT, **fields}


def unpacked(state: dict[str, Any]) -> dict[str, Any]:
    """The fields of a state, in today's format."""
    fields = dict(state)
    version = fields.pop("format", None)
    if version not in range(1, FORMAT + 1):
        raise ValueError(
            f"the pickle has format {version}, and this release of mip_driver reads up to {FORMAT}"
        )
    return fields


class Stored:
    """The base of the frozen data classes. A field that a pickle lacks keeps its default."""

    def __getstate__(self) -> dict[str, Any]:
        return packed(vars(self))

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(unpacked(state))
