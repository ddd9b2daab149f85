"""A box plot of ratios on a logarithmic axis, as SVG."""

import math
from statistics import quantiles

from comparison.svg import document, line, text

BOX_SPACING, BOX_WIDTH = 110, 56
LEFT, TOP, PLOT_HEIGHT, BOTTOM = 60, 40, 300, 50


def box_plot(samples: dict[str, list[float]], title: str) -> str:
    """A box from the first to the third quartile of each sample, its median, and its range."""
    logarithms = (abs(math.log2(ratio)) for ratios in samples.values() for ratio in ratios)
    reach = max(1, math.ceil(max(logarithms, default=0)))
    right, height = LEFT + BOX_SPACING * len(samples), TOP + PLOT_HEIGHT + BOTTOM

    def y_of(ratio: float) -> float:
        return TOP + PLOT_HEIGHT * (reach - math.log2(ratio)) / (2 * reach)

    shapes = [text(right / 2, 20, title)]
    for tick in (2.0**power for power in range(-reach, reach + 1)):
        y = y_of(tick)
        shapes += [line(LEFT, y, right, y, "black" if tick == 1 else "lightgray")]
        shapes += [text(LEFT / 2, y + 4, f"{tick:g}")]
    for place, (name, ratios) in enumerate(samples.items()):
        x = LEFT + BOX_SPACING * (place + 0.5)
        shapes += [text(x, height - 28, name), text(x, height - 12, f"{len(ratios)} runs")]
        if len(ratios) > 1:
            shapes += _box(x, [y_of(ratio) for ratio in ratios])
    return document(right, height, shapes)


def _box(x: float, heights: list[float]) -> list[str]:
    top, median, bottom = quantiles(heights, n=4, method="inclusive")
    left = x - BOX_WIDTH / 2
    return [
        line(x, min(heights), x, max(heights), "black"),
        f'<rect x="{left:.1f}" y="{top:.1f}" width="{BOX_WIDTH}" height="{bottom - top:.1f}"'
        ' fill="lightsteelblue" stroke="black"/>',
        line(left, median, left + BOX_WIDTH, median, "firebrick"),
    ]
