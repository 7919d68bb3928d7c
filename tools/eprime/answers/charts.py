"""The two charts of a result's page, as inline SVG."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from html import escape

from eprime.answers.page import tint
from eprime.answers.tasks import Resource, Task
from eprime.solving.search import Progress
from eprime_dialects.semantics.notation import Legend, cell_of, cell_text

_WIDTH, _RIGHT = 860, 24
_LANE, _LETTER = 24, 7
"""In pixels: the height of a bar, and about the width of a character."""
_LONGEST_LABEL = 24
_MOST_KEYS = 16
"""More colours than this cannot be told apart, so they get no key."""


def progress_chart(history: Sequence[Progress], legend: Legend) -> str:
    """The objective and its bound against time, in steps."""
    values = [each.objective for each in history if each.objective is not None]
    bounds = [each.bound for each in history if each.bound is not None]
    # An early bound may be so weak that it would flatten the rest.
    low, high = min(values + bounds[-1:]), max(values + bounds[-1:])
    margin = max((high - low) // 12, 1)
    low, high = low - margin, high + margin
    labels = {at: cell_text(legend.level(at)) for at in _ticks(low, high, 5)}
    left, top, bottom = 16 + _LETTER * max(map(len, labels.values())), 28, 230
    milliseconds = max(math.ceil(history[-1].seconds * 1000), 1)

    def x(at: float) -> float:
        return round(left + at / milliseconds * (_WIDTH - _RIGHT - left), 1)

    def y(value: int) -> float:
        return round(bottom - (value - low) / (high - low) * (bottom - top), 1)

    def steps(points: list[tuple[float, int]], style: str) -> str:
        path = "".join(f"H{x(at)}V{y(value)}" for at, value in points[1:])
        start = f"M{x(points[0][0])} {y(points[0][1])}"
        return f'<path class="{style}" d="{start}{path}H{x(milliseconds)}"/>'

    parts = [*_time_axis(0, milliseconds, x, top, bottom, lambda at: f"{at / 1000:g} s")]
    for value, label in labels.items():
        parts.append(f'<path class="grid" d="M{left} {y(value)}H{_WIDTH - _RIGHT}"/>')
        parts.append(_text(left - 8, y(value) + 4, label, "end"))
    best = [(at * 1000, value) for at, value, _ in history if value is not None]
    near = [
        (at * 1000, bound) for at, _, bound in history if bound is not None and low <= bound <= high
    ]
    lines = {"best": best, "bound": near}
    for place, (name, points) in enumerate(lines.items()):
        if points:
            key = left + 90 * place
            parts += [steps(points, name), f'<path class="{name}" d="M{key} 10h22"/>']
            parts.append(_text(key + 28, 14, name, "start"))
    for value, at in {value: at for at, value in reversed(best)}.items():
        title = f"<title>{cell_text(legend.level(value))} after {at / 1000:.2f} s</title>"
        parts.append(f'<circle cx="{x(at)}" cy="{y(value)}" r="3.5">{title}</circle>')
    return _svg(parts, bottom + 24, "The objective against time")


def gantt_chart(resources: Sequence[Resource]) -> str:
    """A row for each resource, with a lane for each task that runs at the same time."""
    tasks = [task for resource in resources for task in resource.tasks]
    begin, end = min(task.start for task in tasks), max(task.end for task in tasks)
    colours = {job: at for at, job in enumerate(sorted({task.labels[:1] for task in tasks}))}
    left = 16 + _LETTER * min(max(len(resource.name) for resource in resources), _LONGEST_LABEL)

    def x(at: float) -> float:
        return round(left + (at - begin) / (end - begin) * (_WIDTH - _RIGHT - left), 1)

    def time_text(at: int) -> str:
        return cell_text(cell_of(at, tasks[0].unit))

    parts, top = [], 4
    for resource in resources:
        lanes = _lanes(resource.tasks)
        name = _shortened(resource.name, _LONGEST_LABEL)
        parts.append(_text(left - 8, top + len(lanes) * _LANE / 2 + 4, name, "end"))
        for lane in lanes:
            for task in lane:
                own = [label for label in task.labels if label != resource.name]
                label, width = ", ".join(own), max(x(task.end) - x(task.start), 1)
                title = escape(f"{label}: {time_text(task.start)} to {time_text(task.end)}")
                parts.append(
                    f'<g class="task"><title>{title}</title><rect x="{x(task.start)}" '
                    f'y="{top + 1}" width="{width:.1f}" height="{_LANE - 2}" rx="2" '
                    f'fill="{tint(colours[task.labels[:1]])}"/>'
                )
                if len(label) * _LETTER > width:
                    label = _shortened("".join(own[:1]), int(width / (_LETTER + 1)))
                parts.append(_text(x(task.start) + width / 2, top + _LANE / 2 + 4, label) + "</g>")
            top += _LANE
        parts.append(f'<path class="grid" d="M{left} {top + 4}H{_WIDTH - _RIGHT}"/>')
        top += 8
    parts[:0] = _time_axis(begin, end, x, 0, top - 4, time_text)
    names = {"".join(job): number for job, number in colours.items()}
    if len(names) <= _MOST_KEYS and any(len(name) > 2 for name in names):
        at, top = left, top + 24
        for name, number in names.items():
            name = _shortened(name, _LONGEST_LABEL)
            if at + _LETTER * len(name) + 18 > _WIDTH:
                at, top = left, top + 20
            parts.append(f'<rect x="{at}" y="{top}" width="12" height="12" fill="{tint(number)}"/>')
            parts.append(_text(at + 18, top + 10, name, "start"))
            at += _LETTER * len(name) + 36
    return _svg(parts, top + 20, "A Gantt chart of the tasks on each resource")


def _lanes(tasks: Sequence[Task]) -> list[list[Task]]:
    lanes: list[list[Task]] = []
    for task in sorted(tasks, key=lambda task: task.start):
        lane = next((lane for lane in lanes if lane[-1].end <= task.start), None)
        if lane is None:
            lanes.append(lane := [])
        lane.append(task)
    return lanes


def _time_axis(
    low: int,
    high: int,
    x: Callable[[float], float],
    top: int,
    bottom: int,
    text: Callable[[int], str],
) -> Iterator[str]:
    for at in _ticks(low, high, 10):
        yield f'<path class="grid" d="M{x(at)} {top}V{bottom}"/>'
        yield _text(x(at), bottom + 16, text(at))


def _ticks(low: int, high: int, most: int) -> range:
    """Round numbers."""
    power = 10 ** (len(str((high - low) // most)) - 1)
    step = next(power * each for each in (1, 2, 5, 10) if power * each * most >= high - low)
    return range(-(-low // step) * step, high + 1, step)


def _shortened(text: str, most: int) -> str:
    return text if len(text) <= most else f"{text[: most - 1]}…" if most > 2 else ""


def _text(x: float, y: float, text: str, anchor: str = "middle") -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}">{escape(text)}</text>'


def _svg(parts: Sequence[str], height: int, label: str) -> str:
    box = f'viewBox="0 0 {_WIDTH} {height}" width="{_WIDTH}"'
    return f'<svg {box} role="img" aria-label="{label}">{"".join(parts)}</svg>'
