"""The objective as tables, by which a move can be priced without touching the model."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise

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
        if len({tuple(self._cost({a: x, b: y}) for x, y in samples) for a, b in arcs}) != 1:
            return None
        self.is_all &= len(self._terms) <= len(arcs) + 2 * len(rows)
        if len(arcs) < 3 or len(self._terms) > 2 * len(self._variables):
            return None
        table = [[self._cost({arcs[0][0]: x, arcs[0][1]: y}) for y in stops] for x in stops]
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


def _is_affine(formula: Formula) -> bool:
    return len(formula.reads) == 1 and set(formula.text) <= set("$#+-*() ")


def _slope(formula: Formula, values: list[int]) -> int:
    values[formula.reads[0]] = 1
    one = formula.evaluate(values)
    values[formula.reads[0]] = 0
    return one - formula.evaluate(values)
