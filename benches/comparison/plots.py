"""The figures of the benchmarks. Matplotlib is imported only when one is drawn."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from comparison.subtrees import Sample

SHORTEST_SECONDS = 0.01
SHOWN_SAMPLES = 25
# These stay apart for the colour-blind.
COLOURS = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00")


def _figure(title: str) -> tuple["Figure", "Axes"]:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(7.5, 4), layout="constrained")
    axes = figure.add_subplot(title=title)
    axes.grid(color="lightgray")
    return figure, axes


def solved_plot(seconds: dict[str, list[float]], runs: int, time_limit: float) -> "Figure":
    """A staircase for each solver, from the times of those of its `runs` that it solved."""
    figure, axes = _figure(f"Solved to optimality, of {runs}")
    shortest = min(SHORTEST_SECONDS, time_limit / 10)
    axes.set_prop_cycle(color=COLOURS)
    for name, times in seconds.items():
        steps = [shortest, *sorted(max(time, shortest) for time in times), time_limit]
        counts = [*range(len(times) + 1), len(times)]
        axes.step(steps, counts, where="post", linewidth=2, label=f"{name}: {len(times)}")
    axes.set(xscale="log", xlim=(shortest, time_limit), ylim=(0, runs), xlabel="seconds")
    axes.xaxis.set_major_formatter("{x:g}")
    figure.legend(loc="outside right upper")
    return figure


def box_plot(samples: dict[str, list[float]], title: str) -> "Figure":
    """A box from the first to the third quartile of each sample, its median, and its range."""
    figure, axes = _figure(title)
    labels = [f"{name}\n{len(ratios)} runs" for name, ratios in samples.items()]
    axes.boxplot(list(samples.values()), whis=(0, 100), tick_labels=labels)
    axes.axhline(1, color="black", linewidth=1)
    axes.set_yscale("log", base=2)
    axes.yaxis.set_major_formatter("{x:g}")
    return figure


def subtree_plot(samples: dict[str, list["Sample"]]) -> "Figure":
    """Some samples of each model, by the work of the two methods."""
    figure, axes = _figure("Work for a subtree: below the line the CP search is cheaper")
    shown = [each for own in samples.values() for each in own[:: 1 + len(own) // SHOWN_SAMPLES]]
    for refuted, marker, label in ((True, ".", "finished"), (False, "^", "stopped unfinished")):
        points = [(each.tree_work, each.cp_work) for each in shown if each.refuted == refuted]
        x, y = [point[0] for point in points], [point[1] for point in points]
        axes.plot(x, y, marker, color=COLOURS[not refuted], markersize=4, label=label)
    axes.set(xscale="log", yscale="log", xlabel="by the tree", ylabel="by the CP search")
    axes.axline((1e5, 1e5), (1e6, 1e6), color="black", linewidth=1)
    figure.legend(loc="outside right upper")
    return figure
