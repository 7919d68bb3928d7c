"""allDiff, with or without a value that may repeat."""

from __future__ import annotations

from collections.abc import Sequence

from eprime_dialects import flat
from eprime_dialects.cnf.adders import post_sum
from eprime_dialects.sat import FALSE, TRUE
from eprime_dialects.semantics.relations import EQ
from eprime_passes.sat.from_flat.conversion import SatRule
from eprime_passes.sat.from_flat.integers import Integer
from eprime_passes.sat.from_flat.translation import Translation

AnyAllDiff = flat.AllDiffOp | flat.AllDiffExceptOp


def _exempt(op: AnyAllDiff) -> int | None:
    return op.exempt.data if isinstance(op, flat.AllDiffExceptOp) else None


class AllDiffByValues(SatRule[AnyAllDiff]):
    """allDiff(x, y, ...)  →  amo([x = v], [y = v], ...) for each v; exact in a permutation."""

    def translate(self, op: AnyAllDiff, state: Translation) -> bool:
        if op.control is not None:
            return False
        items = state.integers_of(op.items)
        width = max((item.width for item in items), default=0)
        if not state.budget.affords(5 * sum(x.size for x in items), len(items) ** 2 * width):
            return False
        takers = _takers(items)
        exact = len(takers) == len(items)
        if (exempt := _exempt(op)) in takers:
            del takers[exempt]
            exact = False
        elif len(takers) < len(items):
            state.cnf.add()
            return True
        for literals in takers.values():
            state.post_amo(literals, exact)
        return True


def _takers(items: list[Integer]) -> dict[int, Sequence[int]]:
    """For each value in order, the direct literals of the items that can take it."""
    if items and all(x.domain == items[0].domain for x in items):
        by_value = zip(*[x.direct() for x in items], strict=True)
        return dict(zip(items[0].values, by_value, strict=True))
    lists: dict[int, list[int]] = {}
    for x in items:
        for value, literal in zip(x.values, x.direct(), strict=True):
            lists.setdefault(value, []).append(literal)
    return dict(sorted(lists.items()))


class AllDiffByBits(SatRule[AnyAllDiff]):
    """allDiff(x, y, ...)  →  x and y differ in some bit, for each pair."""

    def translate(self, op: AnyAllDiff, state: Translation) -> bool:
        if op.control is not None:
            return False
        items, exempt = state.integers_of(op.items), _exempt(op)
        for at, x in enumerate(items):
            guard = TRUE if exempt is None else -x.equals(exempt)
            for y in items[:at]:
                post_sum(state.gates, x.bits() + y.bits(-1), EQ, 0, FALSE, guard)
        return True
