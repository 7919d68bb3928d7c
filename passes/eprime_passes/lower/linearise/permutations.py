"""`alldiff` and `circuit`."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from itertools import combinations

from eprime_dialects import flat
from eprime_dialects.support.base import Value
from eprime_passes.lower.linearise.forms import ZERO, Form, any_of, total, weighted
from eprime_passes.lower.linearise.model import LinearModel
from eprime_passes.lower.linearise.rule import Linearisation


def _assign(model: LinearModel, items: Sequence[Value]) -> None:
    """No value is taken twice. With no value to spare, each is taken."""
    takers: defaultdict[int, list[Form]] = defaultdict(list)
    for item in items:
        for number, is_taken in model.values(item).items():
            takers[number].append(is_taken)
    post = model.rows.zero if len(takers) == len(items) else model.rows.not_positive
    for forms in takers.values():
        post(total(forms) - 1)


class LineariseAllDiff(Linearisation[flat.AllDiffOp]):
    """alldiff(x, y, z)  →  [x = v] + [y = v] + [z = v] <= 1 for each v.

    Over wide domains, each pair differs instead.
    """

    def applies_to(self, op: flat.AllDiffOp) -> bool:
        return op.control is None

    def post(self, op: flat.AllDiffOp) -> None:
        if op in self.survey.by_value:
            _assign(self.model, op.scope)
            return
        for left, right in combinations(self.model.forms(op.scope), 2):
            self.rows.not_zero(left - right)


class LineariseCircuit(Linearisation[flat.CircuitOp]):
    """circuit(X)  →  an arc into each node, and place[j] = place[i] + 1 if [X[i] = j].

    The places are those of Miller, Tucker and Zemlin, in the rows that Desrochers and Laporte
    lifted with the reverse arc. The first node has none.
    """

    def applies_to(self, op: flat.CircuitOp) -> bool:
        return op.control is None

    def post(self, op: flat.CircuitOp) -> None:
        rows, size, first = self.rows, len(op.scope), op.first.data
        arcs: dict[tuple[int, int], Form] = {}
        for tail, item in enumerate(op.scope):
            barred = []
            for lo, _, is_chosen in self.model.parts(item):
                if 0 <= lo - first < size and lo - first != tail:
                    arcs[tail, lo - first] = is_chosen
                else:
                    barred.append(is_chosen)
            rows.not_positive(any_of(barred))
        for head in range(size):
            rows.zero(total([arcs.get((tail, head), ZERO) for tail in range(size)]) - 1)
        if size <= 3:  # A smaller cycle would leave a node to itself.
            return
        places = [ZERO, *[rows.integer(1, size - 1) for _ in range(1, size)]]
        for (tail, head), arc in arcs.items():
            if tail and head:
                back = arcs.get((head, tail), ZERO)
                terms = (1, places[tail]), (-1, places[head]), (size - 1, arc), (size - 3, back)
                rows.not_positive(weighted(terms, 2 - size))
