"""What the readers of solvers' output share."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from eprime_backends.common.readout import Readout, Row
from eprime_backends.emitter import Answer
from eprime_solvers.protocol import Outcome


class ReplyError(Exception):
    """A solver's output makes no sense. The text completes "the solver ..."."""


def add_statistic(outcome: Outcome, key: str, text: str) -> None:
    """Add a solver's count or time to the total over its runs. Other text is left out."""
    try:
        amount = int(text) if text.isdigit() else float(text)
    except ValueError:
        return
    before = outcome.statistics.get(key, 0)
    outcome.statistics[key] = amount if isinstance(before, str) else round(before + amount, 6)


def saved_answers(readout: Readout, rows: Iterable[Row], outcome: Outcome) -> Iterator[Answer]:
    """The distinct solutions among the rows of a saved output; under a goal, the improvements.

    A solver that runs in parallel may print a worse solution after a better one.
    """
    seen: dict[tuple[int, ...], None] = {}
    for answer, key in map(readout.solution, rows):
        if key in seen:
            continue
        if (
            seen
            and readout.maximise is not None
            and (key < next(reversed(seen))) == readout.maximise
        ):
            continue
        seen[key] = None
        yield answer
    # Where the direction is not known, the last solution is only the best of a steady series.
    is_steady = not readout.has_goal or list(seen) in (sorted(seen), sorted(seen, reverse=True))
    if seen and not (is_steady and readout.is_whole_objective):
        outcome.complete = False
