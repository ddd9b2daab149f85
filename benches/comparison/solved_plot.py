"""How many models each solver has solved by each time, as SVG."""

import math
from itertools import cycle

from comparison.svg import document, line, text

LEFT, TOP, WIDTH, HEIGHT, LEGEND, BOTTOM = 50, 40, 520, 300, 170, 50
SHORTEST_SECONDS = 0.01
COUNT_TICKS = 5
# These stay apart for the colour-blind.
COLOURS = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00")


def solved_plot(seconds: dict[str, list[float]], runs: int, time_limit: float, title: str) -> str:
    """A staircase for each solver, from the times of those of its `runs` that it solved."""
    shortest = min(SHORTEST_SECONDS, time_limit / 10)
    right, bottom = LEFT + WIDTH, TOP + HEIGHT

    def x_of(time: float) -> float:
        span = math.log(time_limit / shortest)
        return LEFT + WIDTH * math.log(max(time, shortest) / shortest) / span

    def y_of(count: int) -> float:
        return bottom - HEIGHT * count / runs

    shapes = [text(LEFT + WIDTH / 2, 22, title), text(LEFT + WIDTH / 2, bottom + 40, "seconds")]
    powers = range(math.ceil(math.log10(shortest)), math.ceil(math.log10(time_limit / 2)))
    for time in [*(10.0**power for power in powers), time_limit]:
        x = x_of(time)
        shapes += [line(x, TOP, x, bottom, "lightgray"), text(x, bottom + 18, f"{time:g}")]
    for count in [*range(0, runs - runs // 20, math.ceil(runs / COUNT_TICKS / 5) * 5), runs]:
        y = y_of(count)
        shapes += [line(LEFT, y, right, y, "lightgray"), text(LEFT - 8, y + 4, str(count), "end")]
    for place, ((name, times), colour) in enumerate(zip(seconds.items(), cycle(COLOURS))):
        steps = [f"H{x_of(t):.1f}V{y_of(count):.1f}" for count, t in enumerate(sorted(times), 1)]
        y = TOP + 10 + 22 * place
        path = f"M{LEFT},{bottom}{''.join(steps)}H{right}M{right + 14},{y}h22"
        shapes += [f'<path d="{path}" fill="none" stroke="{colour}" stroke-width="2.5"/>']
        shapes += [text(right + 42, y + 4, f"{name}: {len(times)}", "start")]
    return document(right + LEGEND, bottom + BOTTOM, shapes)
