"""A box plot of ratios on a logarithmic axis, as SVG."""

import math
from html import escape
from statistics import quantiles

BOX_SPACING, BOX_WIDTH = 110, 56
LEFT, TOP, PLOT_HEIGHT, BOTTOM = 60, 40, 300, 50


def box_plot(samples: dict[str, list[float]], title: str) -> str:
    """A box from the first to the third quartile of each sample, its median, and its range."""
    logarithms = (abs(math.log2(ratio)) for ratios in samples.values() for ratio in ratios)
    reach = max(1, math.ceil(max(logarithms, default=0)))
    right, height = LEFT + BOX_SPACING * len(samples), TOP + PLOT_HEIGHT + BOTTOM

    def y_of(ratio: float) -> float:
        return TOP + PLOT_HEIGHT * (reach - math.log2(ratio)) / (2 * reach)

    shapes = [
        f'<rect width="{right}" height="{height}" fill="white"/>',
        _text(right / 2, 20, title),
    ]
    for tick in (2.0**power for power in range(-reach, reach + 1)):
        y = y_of(tick)
        shapes += [_line(LEFT, y, right, y, "black" if tick == 1 else "lightgray")]
        shapes += [_text(LEFT / 2, y + 4, f"{tick:g}")]
    for place, (name, ratios) in enumerate(samples.items()):
        x = LEFT + BOX_SPACING * (place + 0.5)
        shapes += [_text(x, height - 28, name), _text(x, height - 12, f"{len(ratios)} runs")]
        if len(ratios) > 1:
            shapes += _box(x, [y_of(ratio) for ratio in ratios])
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{right}" height="{height}"'
        ' font-family="sans-serif" font-size="13" text-anchor="middle">\n'
        + "\n".join(shapes)
        + "\n</svg>\n"
    )


def _box(x: float, heights: list[float]) -> list[str]:
    top, median, bottom = quantiles(heights, n=4, method="inclusive")
    left = x - BOX_WIDTH / 2
    return [
        _line(x, min(heights), x, max(heights), "black"),
        f'<rect x="{left:.1f}" y="{top:.1f}" width="{BOX_WIDTH}" height="{bottom - top:.1f}"'
        ' fill="lightsteelblue" stroke="black"/>',
        _line(left, median, left + BOX_WIDTH, median, "firebrick"),
    ]


def _line(x1: float, y1: float, x2: float, y2: float, colour: str) -> str:
    return f'<line x1="{x1:.1f}" y1="{y1:.1f}" x2="{x2:.1f}" y2="{y2:.1f}" stroke="{colour}"/>'


def _text(x: float, y: float, text: str) -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}">{escape(text)}</text>'
