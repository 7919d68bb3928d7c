"""The objective as tables, by which a move can be priced without touching the model."""

from __future__ import annotations

import itertools
from collections import defaultdict
from collections.abc import Sequence

from eprime_solvers.local_search.evaluation.formulas import Formula
from eprime_solvers.local_search.evaluation.nodes import Computed, Total
from eprime_solvers.local_search.model import Model

Table = list[list[int]]
_Terms = list[tuple[int, Formula]]
_MOST_ENTRIES = 200_000


class CostTables:
    def __init__(self, model: Model, variables: Sequence[int]) -> None:
        self._values = [0] * len(model.network.nodes)
        self._terms: defaultdict[frozenset[int], _Terms] = defaultdict(list)
        self._model, self._variables = model, variables
        self.is_all = True
        """Whether the table has every cost that depends on the variables."""
        nodes, own = model.network.nodes, set(variables)
        waiting = [(1, model.cost)]
        while waiting:
            weight, node = waiting.pop()
            kind = nodes[node]
            if isinstance(kind, Computed) and _is_affine(kind.formula):
                waiting.append((weight * _slope(kind.formula, self._values), kind.sources[0]))
            elif isinstance(kind, Total | Computed):
                for k, term in kind.terms if isinstance(kind, Total) else [(1, kind.formula)]:
                    if own.issuperset(term.sources):
                        self._terms[frozenset(term.sources)].append((weight * k, term))
                    elif term.node is not None:
                        waiting.append((weight * k, term.node))
                    else:
                        self.is_all = False
            else:
                self.is_all = False

    def of_values(self) -> dict[int, dict[int, int]]:
        """The cost of each value of each variable, or nothing unless those are all the costs."""
        domains = {variable: self._model.domain(variable) for variable in self._variables}
        is_small = sum(domain.size for domain in domains.values()) <= _MOST_ENTRIES
        if not (is_small and self._terms and self.is_all and max(map(len, self._terms)) == 1):
            return {}
        return {
            variable: {value: self._cost({variable: value}) for value in domain.values()}
            for variable, domain in domains.items()
        }

    def of_successors(self, first: int) -> Table | None:
        self.is_all &= all(len(sources) == 1 for sources in self._terms)
        values = range(first, first + len(self._variables))
        rows = [
            [self._cost({link: value}) if stop != value else 0 for value in values]
            for stop, link in zip(values, self._variables, strict=True)
        ]
        return rows if self._terms else None

    def of_positions(self, bag: Sequence[int]) -> tuple[Table, bool] | None:
        """The table by position in `bag`, and whether the last variable has an arc to the first.

        If it has none, a further stop stands for both ends. None unless the arcs are all alike.
        """
        variables = self._variables
        pairs = list(itertools.pairwise(variables))
        arcs = [pair for pair in pairs if frozenset(pair) in self._terms]
        wraps = frozenset((variables[-1], variables[0])) in self._terms
        if len(arcs) < max(3, 0.6 * len(pairs)) or len(self._terms) > 2 * len(variables):
            return None
        samples = list(itertools.pairwise(bag))[:10]
        if len({tuple(self._cost({a: x, b: y}) for x, y in samples) for a, b in arcs}) > 1:
            return None
        self.is_all &= len(arcs) == len(pairs)
        self.is_all &= len(self._terms) <= len(arcs) + (1 if wraps else 2)
        a, b = arcs[0]
        table = [[self._cost({a: x, b: y}) for y in bag] for x in bag]
        if not wraps:
            for row, value in zip(table, bag, strict=True):
                row.append(self._cost({variables[-1]: value}))
            table.append([*[self._cost({variables[0]: value}) for value in bag], 0])
        return table, wraps

    def _cost(self, assignment: dict[int, int]) -> int:
        for variable, value in assignment.items():
            self._values[variable] = value
        terms = self._terms.get(frozenset(assignment), ())
        return sum([k * term.evaluate(self._values) for k, term in terms])


def _is_affine(formula: Formula) -> bool:
    return len(formula.reads) == 1 and set(formula.text) <= set("$#+-*() ")


def _slope(formula: Formula, values: list[int]) -> int:
    values[formula.reads[0]] = 1
    one = formula.evaluate(values)
    values[formula.reads[0]] = 0
    return one - formula.evaluate(values)
