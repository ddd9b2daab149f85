"""The options of a solve."""

import os
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields
from typing import Any, Literal

from mip_driver import _arrays, _native
from mip_driver._stored import Stored

# The solver counts in 64 bits.
COUNT_LIMIT = 2**64


@dataclass(frozen=True, kw_only=True)
class Options(Stored):
    """The options of a solve. The default proves optimality, however long that takes.

    They are checked when they are made. `dataclasses.replace` gives a changed copy.
    """

    time_limit: float | None = None
    """Ends the solve after this many seconds of wall-clock time."""
    node_limit: int | None = None
    """Ends the solve after this many nodes."""
    gap: float = 0.0
    """Ends the solve once `Result.gap` is at most this."""
    absolute_gap: float = 0.0
    """Ends the solve once the objective and the bound are at most this far apart."""
    cutoff: float | None = None
    """Only solutions with an objective at least this good count."""
    target: float | None = None
    """Ends the solve at a solution with an objective at least this good."""
    solution_limit: int | None = None
    """Ends the solve after this many improving solutions."""
    feasibility_tolerance: float = 1e-6
    """How far a solution may violate a row or a bound."""
    integrality_tolerance: float = 1e-6
    """How far from an integer an LP's value may be and still count as whole."""
    seed: int = 0
    """Seeds every random choice."""
    threads: int | None = None
    """The most threads that the solve may use."""
    rapid: Literal["off", "paper", "auto"] = "auto"
    """How Rapid Learning is used."""
    relax: bool = False
    """Solves the linear relaxation: no integrality, indicator rows or special ordered sets."""
    kept_solutions: int = 1
    """How many of the best solutions to find. At a limit or a gap, they are the best so far."""
    duals: bool = False
    """Asks for an LP's duals and basis or its Farkas ray, and a MIP's duals with fixed integers."""
    ranging: bool = False
    """Asks for an LP's ranges of costs and sides, and for all that `duals` does."""
    lp_method: Literal["auto", "dual", "primal", "barrier"] = "auto"
    """How an LP is solved, and the first LP of a MIP."""
    checkpoint: str | os.PathLike[str] | None = None
    """The file that the search is saved to, at intervals and when it ends."""
    checkpoint_interval: float = 60.0
    """About how many seconds of work lie between two checkpoints."""
    resume: str | os.PathLike[str] | None = None
    """The checkpoint to go on from. It may be the file that is written too."""
    tuning: Mapping[str, bool | int | float | str] = field(default_factory=dict, hash=False)
    """Tuning options by the keys that `mip-driver options` lists."""

    def __post_init__(self) -> None:
        if not isinstance(self.tuning, Mapping):
            raise TypeError(f"`tuning` must be a mapping, not {self.tuning!r}")
        optional: dict[str, Callable[[str, object], object]] = {
            "time_limit": _amount,
            "node_limit": _count,
            "cutoff": _arrays.number,
            "target": _arrays.number,
            "solution_limit": _count,
            "threads": _count,
            "checkpoint": _path,
            "resume": _path,
        }
        for name, checked in optional.items():
            if getattr(self, name) is not None:
                vars(self)[name] = checked(name, getattr(self, name))
        vars(self).update(
            gap=_amount("gap", self.gap),
            absolute_gap=_amount("absolute_gap", self.absolute_gap),
            feasibility_tolerance=_amount("feasibility_tolerance", self.feasibility_tolerance),
            integrality_tolerance=_amount("integrality_tolerance", self.integrality_tolerance),
            seed=_count("seed", self.seed),
            rapid=_arrays.text("rapid", self.rapid),
            lp_method=_arrays.text("lp_method", self.lp_method),
            relax=_arrays.truth("relax", self.relax),
            kept_solutions=_count("kept_solutions", self.kept_solutions),
            duals=_arrays.truth("duals", self.duals),
            ranging=_arrays.truth("ranging", self.ranging),
            checkpoint_interval=_amount("checkpoint_interval", self.checkpoint_interval),
            tuning=dict(self.tuning),
        )
        _native.check_options(self)

    @property
    def _tuning_as_text(self) -> list[tuple[str, str]]:
        return [(str(key), str(value)) for key, value in self.tuning.items()]


def given_or_default(options: Options | None) -> Options:
    """The options that a call was given, or the default ones."""
    if not isinstance(options, Options | None):
        raise TypeError(f"`options` must be a mip_driver.Options, not {type(options).__name__}")
    return options or Options()


def from_keywords(keywords: Mapping[str, Any]) -> Options:
    """The options that a modelling tool passes on: fields of `Options`, and else tuning keys."""
    names = {each.name for each in fields(Options)}
    given = {key: value for key, value in keywords.items() if key in names}
    tuning = {key: value for key, value in keywords.items() if key not in names}
    return Options(**{**given, "tuning": {**given.get("tuning", {}), **tuning}})


def _amount(name: str, value: object) -> float:
    amount = _arrays.number(name, value)
    if amount < 0:
        raise ValueError(f"`{name}` must be zero or more, not {value}")
    return amount


def _path(name: str, value: object) -> str:
    if not isinstance(value, str | os.PathLike):
        raise TypeError(f"`{name}` must be a path, not {value!r}")
    return os.fsdecode(value)


def _count(name: str, value: object) -> int:
    count = _arrays.whole(name, value)
    if not 0 <= count < COUNT_LIMIT:
        raise ValueError(f"`{name}` must be zero or more and below 2**64, not {value}")
    return count
