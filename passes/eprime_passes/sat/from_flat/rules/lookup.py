"""Indexing a matrix of constants by variables."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from eprime_dialects import flat
from eprime_dialects.cnf.clauses import Cnf, Template, negated
from eprime_dialects.sat import FALSE
from eprime_dialects.semantics.domain import Domain
from eprime_passes.sat.from_flat.conversion import SatRule
from eprime_passes.sat.from_flat.relations.functions import post_function
from eprime_passes.sat.from_flat.translation import Translation

Line = Sequence[int | None]
"""The entries of a row or a column, with None for those that cannot be chosen."""


class LookupByValues(SatRule[flat.LookupOp]):
    """z = entries[i]  →  i = k -> z = entries[k] and its converse; on bounds if they are sorted."""

    def translate(self, op: flat.LookupOp, state: Translation) -> bool:
        index, z = state.integers[op.index], state.integers[op.output]
        entries, first = op.entries.data, op.first.data
        post_function(state, index, [entries[value - first] for value in index.values], z)
        return True


class _Grid(NamedTuple):
    """All that the clauses of a lookup by row and column depend on, but for their literals."""

    entries: tuple[int, ...]
    first: int
    positions: Domain
    rows: Domain
    columns: Domain
    results: Domain
    steps: tuple[int, int, int]
    is_ordered: bool


class LookupByCells(SatRule[flat.LookupOp]):
    """z = entries[i, j]  →  i = a and j = b -> z = entries[a, b], for all a and b.

    Each row and column also bounds z, and a value of z implies a row and a column that have it.
    That is about a quarter of the clauses of a variable for the position.
    """

    def __init__(self, state: Translation) -> None:
        super().__init__(state)
        self._template_of = lru_cache(maxsize=16)(_template_of)

    def translate(self, op: flat.LookupOp, state: Translation) -> bool:
        cell = state.cells.get(op.index)
        if cell is None:
            return False
        i, j, z = state.integers_of((cell.row, cell.column, op.output))
        steps = (cell.row_step, cell.column_step, cell.offset)
        domains = (op.index.domain, i.domain, j.domain, z.domain)
        grid = _Grid(op.entries.data, op.first.data, *domains, steps, z.root.wants_order)
        values, template = self._template_of(grid)
        inputs = [*i.direct(), *j.direct(), *map(z.equals, values)]
        if grid.is_ordered:
            inputs += [*map(z.at_least, values), *map(z.at_most, values)]
        template.instantiate(state.cnf, inputs)
        if len(values) < z.size:
            state.cnf.add(*map(z.equals, values))
        return True


def _template_of(grid: _Grid) -> tuple[list[int], Template]:
    """The entries that can be chosen, and the clauses on placeholders for the literals."""
    row_step, column_step, offset = grid.steps

    def entry(position: int) -> int | None:
        found = grid.entries[position - grid.first] if position in grid.positions else None
        return found if found is not None and found in grid.results else None

    rows = [
        [entry(row_step * a + column_step * b + offset) for b in grid.columns.values()]
        for a in grid.rows.values()
    ]
    values = sorted({value for row in rows for value in row if value is not None})
    cnf = Cnf()
    in_row, in_column = cnf.fresh_many(len(rows)), cnf.fresh_many(len(rows[0]))
    kinds = 3 if grid.is_ordered else 1
    equals, *bounds = [
        dict(zip(values, cnf.fresh_many(len(values)), strict=True)) for _ in range(kinds)
    ]
    for chosen, row in zip(in_row, rows, strict=True):
        results = [FALSE if value is None else equals[value] for value in row]
        cnf.add_each(-chosen, negated(in_column), results)
    for literals, lines in ((in_row, rows), (in_column, list(zip(*rows, strict=True)))):
        _post_lines(cnf, literals, lines, equals, bounds)
    return values, Template(cnf, cnf.variables - 1)


def _post_lines(
    cnf: Cnf,
    literals: list[int],
    lines: Sequence[Line],
    equals: dict[int, int],
    bounds: list[dict[int, int]],
) -> None:
    """What the row alone, or the column alone, says about the result, and the converse."""
    holders: dict[int, list[int]] = {value: [] for value in equals}
    for chosen, line in zip(literals, lines, strict=True):
        present = sorted({value for value in line if value is not None})
        for value in present:
            holders[value].append(chosen)
        if not present:
            cnf.add(-chosen)
        elif bounds:
            at_least, at_most = bounds
            cnf.add(-chosen, at_least[present[0]])
            cnf.add(-chosen, at_most[present[-1]])
    for value, its_holders in holders.items():
        if len(its_holders) < len(literals):
            cnf.add(-equals[value], *its_holders)
