"""Adding up a soft cost inside a running solver, so that it can be bounded."""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Sequence
from itertools import product

from eprime_backends.sat.problem import Objective
from eprime_backends.sat.search import Solver
from eprime_dialects.sat import FALSE, Number


def boundable(solver: Solver, objective: Objective) -> Objective:
    """The objective with its cost in binary, from a network of adders."""
    if objective.encoding != "soft":
        return objective
    offset, weights, literals = objective.cost
    columns: dict[int, deque[int]] = defaultdict(deque)
    for weight, literal in zip(weights, literals, strict=True):
        for place in range(weight.bit_length()):
            if weight >> place & 1:
                columns[place].append(literal)
    word: list[int] = []
    while columns:
        column = columns.pop(len(word), deque([FALSE]))
        while len(column) > 1:
            bits = [column.popleft() for _ in range(min(len(column), 3))]
            parity, carry = _adder(solver, bits)
            column.append(parity)
            columns[len(word) + 1].append(carry)
        word.append(column[0])
    cost = Number(offset, tuple([1 << place for place in range(len(word))]), tuple(word))
    return objective._replace(encoding="binary", cost=cost)


def _adder(solver: Solver, bits: Sequence[int]) -> tuple[int, int]:
    """The sum bit and the carry of two or three bits."""
    parity, carry = solver.fresh(), solver.fresh()
    for pattern in product((0, 1), repeat=len(bits)):
        denial = [-bit if is_set else bit for bit, is_set in zip(bits, pattern, strict=True)]
        solver.add([*denial, parity if sum(pattern) % 2 else -parity])
        if sum(pattern) == 2:
            solver.add([*[x for x, is_set in zip(denial, pattern, strict=True) if is_set], carry])
        elif sum(pattern) == 1:
            solver.add(
                [*[x for x, is_set in zip(denial, pattern, strict=True) if not is_set], -carry]
            )
    return parity, carry
