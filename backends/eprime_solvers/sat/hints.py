"""From values of cells to literals, and from a hint to a solution."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import accumulate
from typing import Protocol

from eprime_backends.sat.problem import Model
from eprime_dialects.sat import FALSE, Number, NumberEncoding
from eprime_solvers.protocol import Request
from eprime_solvers.sat import tuning


class Oracle(Protocol):
    """What `follow` needs of an embedded solver."""

    def attempt(self, assumptions: Sequence[int], conflicts: int | None) -> bool | None: ...

    def model(self) -> Model: ...

    def core(self, assumptions: Sequence[int]) -> list[int]: ...


def literals_for(number: Number, value: int) -> Sequence[int]:
    """Literals that give a number this value. For a plain sum they are a guess, so only steer."""
    offset, weights, literals, encoding = number
    rest = value - offset
    if weights and weights[0] < 0:
        rest, weights = -rest, tuple([-weight for weight in weights])
    if encoding == NumberEncoding.DIRECT and rest:
        return (literals[weights.index(rest)] if rest in weights else FALSE,)
    if encoding == NumberEncoding.ORDER:
        if weights and weights.count(weights[0]) == len(weights):
            steps: Sequence[int] = range(0, weights[0] * len(weights) + 1, weights[0])
        else:
            steps = list(accumulate(weights, initial=0))
        if rest not in steps:
            return (FALSE,)
        count = steps.index(rest)  # this many literals are true
        return [*literals[count - 1 : count], *[-each for each in literals[count : count + 1]]]
    chosen = [-literal for literal in literals]
    for at in sorted(range(len(weights)), key=weights.__getitem__, reverse=True):
        if 0 < weights[at] <= rest:
            rest -= weights[at]
            chosen[at] = literals[at]
    return (FALSE,) if rest else chosen


def follow(
    solver: Oracle,
    cells: Sequence[Number],
    hint: Sequence[int | None],
    required: Sequence[int] = (),
    request: Request | None = None,
) -> Model | None:
    """A model with the `required` literals, and as many of the hinted values as are easily kept.

    The values in each unsatisfiable core are dropped. The `request` is warned if a partial hint
    needs that: a whole one has been checked against the model already.
    """
    hinted = [
        literals_for(cell, value)
        for cell, value in zip(cells, hint, strict=True)
        if value is not None
    ]
    kept = [literals for literals in hinted if FALSE not in literals]
    repairs = slices = 0
    model = None
    while model is None and repairs < tuning.HINT_REPAIRS and slices < tuning.HINT_SLICES:
        assumptions = [*required, *[literal for literals in kept for literal in literals]]
        verdict = solver.attempt(assumptions, tuning.HINT_CONFLICTS << slices)
        if verdict:
            model = solver.model()
        elif verdict is None:
            slices += 1
        else:
            core = set(solver.core(assumptions))
            if core.issubset(required):
                return None
            kept = [literals for literals in kept if core.isdisjoint(literals)]
            repairs += 1
    if request and not required and len(kept) < len(hinted) < len(hint):
        request.warn(
            "The solver found that the hint cannot be completed, and kept only part of it."
        )
    return model
