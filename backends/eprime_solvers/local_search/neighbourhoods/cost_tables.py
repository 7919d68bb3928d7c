"""The objective as tables, by which a move can be priced without touching the model."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise

from eprime_solvers.local_search.evaluation.formulas import Formula, read
from eprime_solvers.local_search.evaluation.nodes import Computed, Total
from eprime_solvers.local_search.model import Model

Table = list[list[int]]
_Terms = list[tuple[int, Formula]]
_LINEAR = re.compile(r"(# \* |[-+$#() ])*")
_MOST_ENTRIES = 200_000
_NEGLIGIBLE = 200
"""Costs that range over no more than one part in this many may be left out."""


class CostTables:
    def __init__(self, model: Model, variables: Sequence[int]) -> None:
        self._values = [0] * len(model.network.nodes)
        self._terms: defaultdict[frozenset[int], _Terms] = defaultdict(list)
        self._model, self._variables = model, variables
        nodes, own = model.network.nodes, set(variables)
        waiting = [(1, read(model.cost, *model.network.spans[model.cost]))]
        known = unknown = 0
        while waiting:
            weight, term = waiting.pop()
            kind = None if term.node is None else nodes[term.node]
            if isinstance(kind, Total):
                waiting += [(weight * k, inner) for k, inner in kind.terms]
            elif isinstance(kind, Computed):
                waiting.append((weight, kind.formula))
            elif own.issuperset(term.sources):
                self._terms[frozenset(term.sources)].append((weight, term))
                known += abs(weight) * (term.hi - term.lo)
            elif kind is None and _is_linear(term):
                slopes = _slopes(term, self._values)
                waiting += [(weight * k, read(n, *model.network.spans[n])) for n, k in slopes]
            else:
                unknown += abs(weight) * (term.hi - term.lo)
        self.is_all = unknown * _NEGLIGIBLE <= known
        """Whether the tables have about every cost that depends on the variables."""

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

    def rows(self) -> list[list[int]]:
        """The variables in runs, within which each has a cost that it shares with the next."""
        rows = [[self._variables[0]]]
        for before, variable in pairwise(self._variables):
            if frozenset((before, variable)) not in self._terms:
                rows.append([])
            rows[-1].append(variable)
        return rows

    def of_positions(self, stops: Sequence[int], is_closed: bool = False) -> Table | None:
        """The cost of one stop after another in a row. None unless that is alike in all places.

        Unless the rows are closed, a further stop stands for both ends of a single one.
        """
        rows = self.rows()
        arcs = [pair for row in rows for pair in pairwise(row)]
        samples = list(pairwise(stops))[-10:]
        alike = defaultdict(list)
        for a, b in arcs:
            alike[tuple(self._cost({a: x, b: y}) for x, y in samples)].append((a, b))
        # A position with a domain of its own has a table of its own, for the values that it lacks.
        usual = max(alike.values(), key=len, default=[])
        if len(usual) < len(arcs) - 2 * len(rows):
            return None
        self.is_all &= len(self._terms) <= len(arcs) + 2 * len(rows)
        if len(usual) < 3 or len(self._terms) > 2 * len(self._variables):
            return None
        a, b = usual[len(usual) // 2]
        table = [[self._cost({a: x, b: y}) for y in stops] for x in stops]
        if not is_closed:
            for row, stop in zip(table, stops, strict=True):
                row.append(self._cost({rows[-1][-1]: stop}))
            table.append([*[self._cost({rows[0][0]: stop}) for stop in stops], 0])
        return table

    @property
    def wraps(self) -> bool:
        return frozenset((self._variables[-1], self._variables[0])) in self._terms

    def _cost(self, assignment: dict[int, int]) -> int:
        for variable, value in assignment.items():
            self._values[variable] = value
        terms = self._terms.get(frozenset(assignment), ())
        return sum([k * term.evaluate(self._values) for k, term in terms])


def _is_linear(formula: Formula) -> bool:
    return _LINEAR.fullmatch(formula.text) is not None


def _slopes(formula: Formula, values: list[int]) -> Iterator[tuple[int, int]]:
    for node in formula.sources:
        values[node] += 1
        one = formula.evaluate(values)
        values[node] -= 1
        yield node, one - formula.evaluate(values)
