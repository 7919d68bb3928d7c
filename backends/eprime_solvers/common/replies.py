"""What the readers of solvers' output share."""

from __future__ import annotations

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
