"""0/1 variables of which one is 1, as a single integer variable."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from eprime_dialects.semantics.domain import Domain
from eprime_dialects.semantics.relations import EQ, LE
from eprime_dialects.support.base import Value
from eprime_dialects.unrolled import (
    AndOp,
    CompareOp,
    FindOp,
    OrOp,
    ProductOp,
    RequireOp,
    SumOp,
    VarOp,
)
from eprime_passes.reformulate.recognise.model import Model, Recogniser, components
from eprime_passes.reformulate.recognise.readings import as_test, difference_in, is_binary

_SHORTEST_COUNT = 8
"""The weights 1, 2, 3... must run this far to show that a choice is really a number."""


class _Row(NamedTuple):
    """0/1 variables that add up to one, or to at most one."""

    constraint: RequireOp
    cells: tuple[Value, ...]
    is_exact: bool


_Family = list[_Row]
"""Rows that share no cell."""


@dataclass
class JoinCells(Recogniser):
    """require(a + b + c = 1)  →  x : 1..3, with x = 1 for a, x = 2 for b and x = 3 for c.

    A sum of at most one gets a further value. Where rows cross, as in a permutation matrix, it
    takes the direction in which the rest of the model reads them. Unless `everywhere` is set, it
    takes only the rows that decide differences of integers, or that are read as a number.
    """

    everywhere: bool = True
    IS_DEFERRED = True  # Columns can be most of a model, and are quicker to drop than to rewrite.

    def recognise(self, model: Model) -> None:
        rows = _rows(model)
        if rows and not self.everywhere:
            wanted = _numeric_cells(model)
            rows = rows if wanted else []
        groups = list(components(rows, lambda row: row.cells))
        if not self.everywhere:
            groups = [g for g in groups if any(not wanted.isdisjoint(row.cells) for row in g)]
        if not groups:
            return
        options = [_widest_families(group) for group in groups]
        costs = _reading_costs(model, [f for each in options if len(each) > 1 for f in each])
        places = _places(model)
        for families in filter(None, options):
            family = min(families, key=lambda each: costs[id(each)])
            for row in family:
                _join(model, row, places, is_alone=len(family) == 1)


def _rows(model: Model) -> list[_Row]:
    """Sums of at most one count only where no exact sum has any of their cells."""
    rows = [
        _Row(constraint, op.args, op.relation.data == EQ)
        for constraint, op in model.required(CompareOp)
        if op.bound.data == 1 and op.relation.data in (EQ, LE) and set(op.coeffs.data) == {1}
        if all(type(cell.op) is VarOp and is_binary(cell) for cell in op.args)
    ]
    taken = {cell for row in rows if row.is_exact for cell in row.cells}
    return [row for row in rows if row.is_exact or taken.isdisjoint(row.cells)]


def _numeric_cells(model: Model) -> set[Value]:
    """The 0/1 variables that meet a difference in some constraint, or that count upwards."""
    cells: set[Value] = set()
    for _, op in model.required(CompareOp):
        coeffs = [c for c in op.coeffs.data if c > 0][:_SHORTEST_COUNT]
        counts = len(coeffs) == _SHORTEST_COUNT and coeffs == [*range(coeffs[0], coeffs[-1] + 1)]
        if counts or difference_in(op):
            cells.update(op.args)
    for _, clause in model.required(OrOp):
        if any(type(x.op) is CompareOp and difference_in(x.op) for x in clause.args):
            cells.update(test.variable for item in clause.args if (test := as_test(item)))
    return cells


def _widest_families(rows: Sequence[_Row]) -> list[_Family]:
    """Of a greedy split into families, those with the most cells, if that is half of all."""
    families: list[tuple[_Family, set[Value]]] = []
    for row in rows:
        home = next((each for each in families if each[1].isdisjoint(row.cells)), None)
        if home is None:
            families.append(home := ([], set()))
        home[0].append(row)
        home[1].update(row.cells)
    most = max(len(cells) for _, cells in families)
    if 2 * most < len({cell for row in rows for cell in row.cells}):
        return []
    return [family for family, cells in families if len(cells) == most]


def _reading_costs(model: Model, families: Sequence[_Family]) -> Counter[int]:
    """By the `id` of a family: about how many terms the model's sums would have with it."""
    costs: Counter[int] = Counter()
    weighed = [op for op in model.ops if type(op) in (SumOp, CompareOp)] if families else []
    products = [op for op in model.ops if type(op) in (ProductOp, AndOp)] if families else []
    homes: defaultdict[Value, list[tuple[int, int]]] = defaultdict(list)
    for family in families:
        for row in family:
            for cell in row.cells:
                homes[cell].append((id(family), id(row)))
    for op in weighed:
        costs.update(f for f, _ in {home for arg in op.args for home in homes.get(arg, ())})
    factors = {
        (ours[0], frozenset((ours[1], theirs[1])))
        for op in products
        for ours, theirs in zip(homes.get(op.args[0], ()), homes.get(op.args[1], ()), strict=False)
    }
    costs.update(family for family, _ in factors)
    return costs


def _places(model: Model) -> dict[Value, tuple[FindOp, int]]:
    finds = [op for op in model.ops if type(op) is FindOp]
    return {cell: (op, at) for op in reversed(finds) for at, cell in enumerate(op.args)}


def _numbering(row: _Row, places: dict[Value, tuple[FindOp, int]]) -> tuple[list[int], int]:
    """A number for each cell, and one for none of them.

    Cells along one axis of a matrix take their indices, so that all its rows agree.
    """
    found = [places[cell] for cell in row.cells if cell in places]
    if len(found) == len(row.cells) and len({find for find, _ in found}) == 1:
        offsets, axes = [at for _, at in found], []
        for index in reversed(found[0][0].shape.data.indices):
            values = index.values()
            numbers = [values[at % len(values)] for at in offsets]
            offsets = [at // len(values) for at in offsets]
            if len(set(numbers)) > 1:
                axes.append((numbers, index))
        if len(axes) == 1 and len(axes[0][1]) == 1:
            return axes[0][0], axes[0][1].hi + 1
    return [*range(1, len(row.cells) + 1)], 0


def _join(model: Model, row: _Row, places: dict[Value, tuple[FindOp, int]], is_alone: bool) -> None:
    build = model.build
    build.location = row.constraint.location
    if is_alone and row.is_exact and len(row.cells) == 2:
        model.definitions[row.cells[1]] = build.eq(row.cells[0], 0)
    else:
        numbers, none = _numbering(row, places)
        choice = build.variable(Domain.of_values(numbers if row.is_exact else [*numbers, none]))
        for cell, number in zip(row.cells, numbers, strict=True):
            model.definitions[cell] = build.member(choice, Domain.single(number))
    model.erase([row.constraint])
