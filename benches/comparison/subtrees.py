"""The sampled subtrees of `rapid.survey`, and how often a CP search beats the tree on them."""

from collections.abc import Callable
from dataclasses import dataclass
from statistics import fmean, geometric_mean

from comparison.report import markdown

PREFIX = "subtree: "
CRITERIA = ("dualbound", "leaves", "degeneracy", "obj", "nsols", "sblps")


@dataclass(frozen=True)
class Sample:
    """A node, with the work that each method took below it."""

    depth: int
    free_integers: int
    freedom: float
    gap_share: float
    criteria: tuple[str, ...]
    cp_work: int
    refuted: bool
    tree_work: int

    @property
    def is_decided(self) -> bool:
        """Whether the cheaper method is known. A search may have been stopped too early to tell."""
        return self.refuted or self.cp_work >= self.tree_work

    @property
    def saving(self) -> int:
        """The work that calling the search exactly where it wins would save here."""
        return max(0, self.tree_work - self.cp_work) if self.refuted else 0


SIGNS: dict[str, Callable[[Sample], bool]] = {
    "any node": lambda _: True,
    "depth under 10": lambda sample: sample.depth < 10,
    "depth from 20": lambda sample: sample.depth >= 20,
    "under 50 free integers": lambda sample: sample.free_integers < 50,
    "from 500 free integers": lambda sample: sample.free_integers >= 500,
    "freedom under 4": lambda sample: sample.freedom < 4,
    "freedom from 7": lambda sample: sample.freedom >= 7,
    "under a quarter of the gap left": lambda sample: sample.gap_share < 0.25,
    "over three quarters left": lambda sample: sample.gap_share > 0.75,
}


def read_samples(log: str) -> list[Sample]:
    """The decided samples in the solver's log."""
    lines = (line.partition(PREFIX)[2] for line in log.splitlines() if PREFIX in line)
    samples = (_sample(dict(field.split("=") for field in line.split())) for line in lines)
    return [sample for sample in samples if sample.is_decided]


def report_models(samples: dict[str, list[Sample]]) -> str:
    """A row for each model."""
    rows = [["model", "subtrees", "CP is cheaper", "work saved there", "CP's work where it ends"]]
    for model, own in samples.items():
        ratios = [each.cp_work / max(1, each.tree_work) for each in own if each.refuted]
        saved = sum(each.saving for each in own) / max(1, sum(each.tree_work for each in own))
        ratio = f"{geometric_mean(max(each, 1e-3) for each in ratios):.2f}" if ratios else ""
        rows.append([model, str(len(own)), f"{_wins(own):.0%}", f"{saved:.0%}", ratio])
    return markdown(rows)


def report_signs(samples: dict[str, list[Sample]]) -> str:
    """A row for each sign, as a mean over the models that show it. The last column compares with
    each model's own rate, so it tells whether the sign picks nodes, and not only models."""
    signs = SIGNS | {f"`{name}`": _has_criterion(name) for name in CRITERIA}
    rows = [["sign", "models", "CP is cheaper", "over any node of the model"]]
    for name, holds in signs.items():
        shown = ((list(filter(holds, own)), own) for own in samples.values())
        rates = [(_wins(some), _wins(own)) for some, own in shown if some]
        if rates:
            rate, usual = map(fmean, zip(*rates, strict=True))
            rows.append([name, str(len(rates)), f"{rate:.0%}", f"{rate - usual:+.0%}"])
    return markdown(rows)


def _sample(fields: dict[str, str]) -> Sample:
    return Sample(
        depth=int(fields["depth"]),
        free_integers=int(fields["free_integers"]),
        freedom=float(fields["freedom"]),
        gap_share=float(fields["gap_share"]),
        criteria=tuple(fields["criteria"].split("+")),
        cp_work=int(fields["cp_work"]),
        refuted=fields["refuted"] == "true",
        tree_work=int(fields["tree_work"]),
    )


def _has_criterion(name: str) -> Callable[[Sample], bool]:
    return lambda sample: name in sample.criteria


def _wins(samples: list[Sample]) -> float:
    return fmean(sample.saving > 0 for sample in samples)
