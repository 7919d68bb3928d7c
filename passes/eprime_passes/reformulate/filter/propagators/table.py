"""The propagator for `table`, on sets of rows held as masks."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TypeAlias

from eprime_passes.reformulate.filter.propagators.alldiff import Global
from eprime_passes.reformulate.filter.store import DOMAIN, Nodes, Store

_Summary: TypeAlias = tuple[int, list[tuple[int, int]]]
"""The rows that fit a domain; and each value of the domain that has rows, with those rows."""


class Column:
    """One column of a table. Constraints on the same rows share it."""

    def __init__(self, entries: Sequence[int]) -> None:
        flags = {value: bytearray(len(entries) // 8 + 1) for value in dict.fromkeys(entries)}
        for row, value in enumerate(entries):
            flags[value][row >> 3] |= 1 << (row & 7)
        self.rows = {value: int.from_bytes(rows, "little") for value, rows in flags.items()}
        self.step = 1 + len(entries) // 1000
        """The work of one operation on a set of rows."""
        self._summaries: dict[tuple[int, int, int], _Summary] = {}

    def summary(self, store: Store, node: int) -> _Summary:
        key = (store.lo[node], store.hi[node], store.bits[node])
        summary = self._summaries.get(key)
        if summary is None:
            store.work += (3 + self.step) * len(self.rows)
            present = [entry for entry in self.rows.items() if store.contains(node, entry[0])]
            summary = self._summaries[key] = (sum(rows for _, rows in present), present)
        return summary


class Relation:
    """The rows of a table. They are indexed when first needed, if the budget allows it."""

    def __init__(self, rows: Sequence[Sequence[int]]) -> None:
        self.rows = rows
        self._columns: list[Column] | None = None

    def columns(self, store: Store) -> list[Column]:
        if self._columns is None:
            self._columns = []
            count = len(self.rows)
            cost = 3 * count * len(self.rows[0])
            if store.work + cost <= store.limit:
                entries = list(zip(*self.rows, strict=True))
                cost += sum(len(set(column)) for column in entries) * (count // 200)
                if store.work + cost <= store.limit:
                    store.work += cost
                    self._columns = [Column(column) for column in entries]
        return self._columns


class Table(Global):
    """Exact, whether the operands must form a row or must not."""

    idempotent = True

    def __init__(self, store: Store, result: int, args: Nodes, relation: Relation) -> None:
        super().__init__(store, result, args, DOMAIN, 15 + 6 * len(args))
        self.relation = relation

    def propagate(self, store: Store) -> None:
        if not self.relation.rows or not self.args:
            store.fix(self.result, int(bool(self.relation.rows)))
            return
        columns = self.relation.columns(store)
        if not columns:
            return
        live = -1
        unknown = []
        for arg, column in zip(self.args, columns, strict=True):
            rows, present = column.summary(store, arg)
            live &= rows
            if store.bits[arg] != 1:
                unknown.append((arg, present))
        if not live or not unknown:
            store.fix(self.result, int(live != 0))
        elif store.lo[self.result]:
            for arg, present in unknown:
                store.work += 5 + columns[0].step * len(present)
                supported = [value for value, rows in present if rows & live]
                if len(supported) < store.size(arg):
                    store.keep_values(arg, supported)
        elif not store.hi[self.result] and len(unknown) == 1:
            arg, present = unknown[0]
            store.work += columns[0].step * len(present)
            for value, rows in present:
                if rows & live:
                    store.remove(arg, value)
