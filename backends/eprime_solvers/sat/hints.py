"""From values of cells to literals, and from a hint to a solution."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import accumulate, pairwise
from typing import Literal, Protocol

from eprime_backends.sat.problem import Model
from eprime_dialects.sat import FALSE, Number
from eprime_solvers.protocol import Request
from eprime_solvers.sat import tuning


class Oracle(Protocol):
    """What `follow` needs of an embedded solver."""

    def attempt(self, assumptions: Sequence[int], conflicts: int | None) -> bool | None: ...

    def model(self) -> Model: ...

    def core(self, assumptions: Sequence[int]) -> list[int]: ...


def encoding_of(number: Number) -> Literal["binary", "direct", "order"]:
    """As its weights suggest. An order encoding whose steps all grow is taken for another."""
    if all(after == 2 * before for before, after in pairwise(number.weights)):
        return "binary"
    is_growing = all(abs(before) < abs(after) for before, after in pairwise(number.weights))
    return "direct" if is_growing else "order"


def literals_for(number: Number, value: int) -> Sequence[int]:
    """Literals that give a number this value. They may only steer, as `encoding_of` can err."""
    offset, weights, literals = number
    rest = value - offset
    if not weights:
        return (FALSE,) if rest else ()
    if weights[0] < 0:
        rest, weights = -rest, tuple([-weight for weight in weights])
    encoding = encoding_of(number)
    if encoding == "binary":
        digits, remainder = divmod(rest, weights[0])
        if remainder or digits >> len(weights):
            return (FALSE,)
        return [bit if digits >> place & 1 else -bit for place, bit in enumerate(literals)]
    if encoding == "direct":
        if not rest:
            return [-literal for literal in literals]
        if rest in weights:
            return (literals[weights.index(rest)],)
    if weights.count(weights[0]) == len(weights):
        steps: Sequence[int] = range(0, weights[0] * len(weights) + 1, weights[0])
    else:
        steps = list(accumulate(weights, initial=0))
    if rest not in steps:
        return (FALSE,)
    count = steps.index(rest)  # in the order encoding, this many literals are true
    return [*literals[count - 1 : count], *[-literal for literal in literals[count : count + 1]]]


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
