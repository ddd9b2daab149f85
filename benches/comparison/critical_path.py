"""How long runs would take with a core for each thread, from their counted work."""

from comparison.report import Entry, Scoring, markdown, shifted_geometric_mean
from comparison.verdict import Kind

# A tick takes about a nanosecond.
TICKS_PER_SECOND = 1e9

# Threads are compared on the models that take longer than this many seconds.
SLOW = 2.0


def critical_path(entry: Entry) -> float:
    """The calling thread's ticks in nominal seconds, waiting included. It ends the search."""
    return entry.answer.counters.get("clock.ticks", 0) / TICKS_PER_SECOND


def slow_models(alone: list[Entry], paired: list[Entry], scoring: Scoring) -> set[str]:
    """The models that one thread or two need long for, and that one thread or two finish."""
    return {
        runs[0].run.model
        for runs in zip(alone, paired, strict=True)
        if any(scoring.seconds(entry) > SLOW for entry in runs)
        and any(entry.verdict.kind is Kind.SOLVED for entry in runs)
    }


def report_paths(runs: dict[int, list[Entry]], cores: int, scoring: Scoring) -> str:
    """A row for each number of threads, over one thread. The clock counts only within the cores.

    The path of a run that has reached its limit is too short, so the table counts those runs.
    """

    def path(threads: int) -> float:
        return shifted_geometric_mean(map(critical_path, runs[threads]), scoring.shift)

    def clock(threads: int) -> float:
        return shifted_geometric_mean(map(scoring.seconds, runs[threads]), scoring.shift)

    rows = [["threads", "unfinished", "simulated path", "ratio", "clock", "ratio"]]
    for threads, entries in runs.items():
        unfinished = sum(entry.verdict.kind is not Kind.SOLVED for entry in entries)
        simulated = [f"{path(threads):.2f}", f"{path(threads) / path(1):.2f}"]
        measured = [f"{clock(threads):.2f}", f"{clock(threads) / clock(1):.2f}"]
        cells = simulated + (measured if threads <= cores else ["", ""])
        rows.append([str(threads), str(unfinished), *cells])
    return markdown(rows)
