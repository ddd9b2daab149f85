"""The settings of the paper's experiments, its published quotients, and ours beside them."""

import math
from statistics import stdev

from comparison.report import NODE_SHIFT, Entry, Scoring, markdown, shifted_geometric_mean
from comparison.verdict import Kind

BASELINE = "default"
CRITERIA = ("degeneracy", "dualbound", "leaves", "obj", "nsols", "sblps")
TRANSFERS = {
    "variablebounds": "bounds",
    "conflicts": "conflicts",
    "infervals": "inferences",
    "primsols": "solutions",
}

# Each row's quotients of time and of nodes over the first row's, as Berthold, Stuckey and Witzig
# measured them with SCIP 6.0 on 71 models.
Table = dict[str, tuple[float, float]]
TABLE_2: Table = {
    BASELINE: (1.0, 1.0),
    "degeneracy": (0.943, 0.845),
    "dualbound": (0.987, 0.961),
    "leaves": (0.968, 0.952),
    "obj": (1.006, 0.973),
    "nsols": (0.941, 0.869),
    "sblps": (0.989, 0.931),
    "nochecks": (1.200, 0.781),
    "onlyroot": (1.078, 0.975),
    "degeneracy+leaves": (0.939, 0.841),
    "leaves+obj": (0.978, 0.926),
    "all": (0.947, 0.823),
}
TABLE_3: Table = {
    "degeneracy": (1.0, 1.0),
    "variablebounds": (1.014, 1.002),
    "conflicts": (1.044, 1.067),
    "infervals": (1.006, 1.046),
    "primsols": (1.099, 1.127),
}

# The paper's time quotients of `degeneracy` on the runs that it changed, and on the models with at
# least this share of dual degenerate variables at the root.
AFFECTED_QUOTIENT = 0.92
DEGENERATE_QUOTIENT = 0.712
DEGENERATE_SHARE = 0.8

PAPER_MODE = ("--rapid", "paper", "--set")
SETTINGS: dict[str, tuple[str, ...]] = {
    BASELINE: ("--rapid", "off"),
    **{name: (*PAPER_MODE, f"rapid.criteria={name}") for name in TABLE_2 if name != BASELINE},
    **{name: (*PAPER_MODE, f"rapid.{key}=false") for name, key in TRANSFERS.items()},
}


def quotient_table(table: Table, runs: dict[str, list[Entry]], scoring: Scoring) -> str:
    """Each setting that has run, against the table's first, on the same models and seeds."""
    base = runs.get(next(iter(table)))
    if not base:
        return ""
    rows = [["setting", "solved", "time", "nodes", "time Q", "±", "paper", "nodes Q", "paper"]]
    for name, (paper_time, paper_nodes) in table.items():
        if not (own := runs.get(name)):
            continue
        rows.append(
            [
                name,
                str(sum(entry.verdict.kind is Kind.SOLVED for entry in own)),
                f"{scoring.figure(own):.2f}",
                f"{_nodes(own):.0f}",
                _quotient(scoring.figure(own), scoring.figure(base)),
                _uncertainty(own, base, scoring),
                f"{paper_time:.3f}",
                _quotient(_nodes(own), _nodes(base)),
                f"{paper_nodes:.3f}",
            ]
        )
    return markdown(rows)


def group_table(runs: dict[str, list[Entry]], degenerate: set[str], scoring: Scoring) -> str:
    """Table 2 on the runs that a setting has changed, and on the `degenerate` models."""
    rows = [["setting", "group", "runs", "time Q", "±", "paper", "nodes Q"]]
    for name in (name for name in TABLE_2 if name != BASELINE and name in runs):
        pairs = list(zip(runs[name], runs[BASELINE], strict=True))
        groups = (
            ("affected", AFFECTED_QUOTIENT, [pair for pair in pairs if _is_affected(*pair)]),
            ("degenerate", DEGENERATE_QUOTIENT, [p for p in pairs if p[0].run.model in degenerate]),
        )
        for group, published, members in groups:
            if members:
                own, base = map(list, zip(*members, strict=True))
                time = _quotient(scoring.figure(own), scoring.figure(base))
                paper = f"{published:.3f}" if name == "degeneracy" else ""
                figures = [time, _uncertainty(own, base, scoring), paper]
                nodes = _quotient(_nodes(own), _nodes(base))
                rows.append([name, group, str(len(own)), *figures, nodes])
    return markdown(rows)


def affected_ratios(own: list[Entry], base: list[Entry], scoring: Scoring) -> list[float]:
    """The ratios of shifted times where the setting changed the path of a solve."""
    pairs = zip(own, base, strict=True)
    return _ratios([pair for pair in pairs if _is_affected(*pair)], scoring)


def _is_affected(own: Entry, base: Entry) -> bool:
    """Two runs that both hit the limit differ in their counts by chance, and show nothing."""
    paths = {(entry.answer.nodes, entry.answer.lp_iterations) for entry in (own, base)}
    return len(paths) > 1 and Kind.SOLVED in (own.verdict.kind, base.verdict.kind)


def _ratios(pairs: list[tuple[Entry, Entry]], scoring: Scoring) -> list[float]:
    shift = scoring.shift
    return [(scoring.seconds(own) + shift) / (scoring.seconds(base) + shift) for own, base in pairs]


def _uncertainty(own: list[Entry], base: list[Entry], scoring: Scoring) -> str:
    """Two standard errors of the time quotient, from the spread of the runs' own ratios."""
    ratios = _ratios(list(zip(own, base, strict=True)), scoring)
    if len(ratios) <= 1:
        return ""
    relative_error = 2 * stdev(map(math.log, ratios)) / math.sqrt(len(ratios))
    return _quotient(relative_error * (scoring.figure(own) + scoring.shift), scoring.figure(base))


def _nodes(entries: list[Entry]) -> float:
    return shifted_geometric_mean((entry.answer.nodes or 0 for entry in entries), NODE_SHIFT)


def _quotient(own: float, base: float) -> str:
    return f"{own / base:.3f}" if base > 0 else ""
