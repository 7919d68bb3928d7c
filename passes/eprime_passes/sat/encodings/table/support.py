"""The support encoding of binary tables (Gent 2002), and Bacchus' (2007) of the others."""

from __future__ import annotations

from collections.abc import Sequence

from eprime_dialects.cnf.clauses import Cnf, negated
from eprime_dialects.sat import Column
from eprime_passes.sat.encodings.base import TableEncoding


class SupportTable(TableEncoding):
    """table(columns, rows)  →  each value implies one of its supports.

    A support is a value of the other column if there are two, and otherwise a row, which in turn
    implies all its values. Unit propagation keeps GAC.
    """

    def encode(self, cnf: Cnf, columns: Sequence[Column], rows: Sequence[tuple[int, ...]]) -> None:
        cells = list(zip(*rows, strict=True))
        # A column of one value says nothing about which row is chosen.
        varying = [at for at, column in enumerate(columns) if len(column.values) > 1]
        if len(varying) == 1:
            column, present = columns[varying[0]], set(cells[varying[0]])
            pairs = zip(column.values, column.literals, strict=True)
            cnf.add_each([-literal for value, literal in pairs if value not in present])
        elif len(varying) == 2:
            for at, other in (varying, varying[::-1]):
                supports = _literals_of(columns[other], cells[other])
                _require_support(cnf, columns[at], cells[at], supports, len(columns[other].values))
        elif varying:
            chosen = cnf.fresh_many(len(rows))
            not_chosen = negated(chosen)
            for at in varying:
                cnf.add_each(not_chosen, _literals_of(columns[at], cells[at]))
                _require_support(cnf, columns[at], cells[at], chosen, len(rows) + 1)


def _literals_of(column: Column, cells: Sequence[int]) -> list[int]:
    return list(map(dict(zip(*column, strict=True)).__getitem__, cells))


def _require_support(
    cnf: Cnf, column: Column, cells: Sequence[int], supports: Sequence[int], every: int
) -> None:
    """A value implies a support from its rows, unless it has `every` one."""
    by_value: dict[int, list[int]] = {value: [] for value in column.values}
    for value, support in zip(cells, supports, strict=True):
        by_value[value].append(support)
    for literal, its_supports in zip(column.literals, by_value.values(), strict=True):
        if len(its_supports) < every:
            cnf.add(-literal, *its_supports)
