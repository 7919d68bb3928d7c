"""`table`: the items form one of the given rows."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from math import prod
from typing import ClassVar, TypeAlias

from eprime_dialects import unrolled
from eprime_dialects.semantics.domain import BOOL, Domain
from eprime_dialects.semantics.matrix import DiagramNode, Matrix, Rows, diagram_layers
from eprime_dialects.support.base import Value
from eprime_dialects.support.errors import ModelError
from eprime_passes.lower.decompose.site import Site
from eprime_passes.reformulate.filter.propagators.constraint import GlobalPropagator, Posting
from eprime_passes.reformulate.filter.store import DOMAIN, Nodes, Propagator, Store
from eprime_passes.rewriting.builder import Builder
from eprime_passes.rewriting.global_definition import GlobalConstraint, Needs, unknowns
from eprime_passes.rewriting.interner import Term, domain_of, terms_of

_DEEPEST_DIAGRAM = 64

_Node = tuple[tuple[Domain, int], ...]
"""A node of a decision diagram: the values that lead to each node of the next layer."""
_Summary: TypeAlias = tuple[int, list[tuple[int, int]]]
"""The rows that fit a domain; and each value of the domain that has rows, with those rows."""


class Table(GlobalConstraint):
    """table(X, T): the items of X form one of the rows of T."""

    name = "table"
    parameters: ClassVar = {"items": "ints", "rows": "!rows"}
    is_addition = False
    propagates_weakly = False

    def call(self, build: Builder, items: Matrix, tuples: Matrix) -> Term:
        """Equal tables become one object, and a table in a loop is converted once."""
        last, rows, widths = build.memo.get("last table", (None, None, None))
        if last is not tuples:
            rows = _distinct([row.items for row in tuples.items])
            rows, widths = build.memo.setdefault(rows, rows), set(map(len, rows))
            build.memo["last table"] = tuples, rows, widths
        count = len(items.items)
        if wrong := widths - {count}:
            raise ModelError(f"the table has a row of {min(wrong)} values for {count} variables")
        return self.fold(build, items.items, rows)

    def fold(self, build: Builder, items: Sequence[Term], rows: Sequence[Sequence[int]]) -> Term:
        """Columns that are constant or repeated are projected out. `Rows` must be distinct."""
        if not isinstance(rows, Rows):
            rows = _distinct(rows)
        terms = terms_of(items)
        args = list(dict.fromkeys(unknowns(terms)))
        if len(args) < len(terms):
            pattern = tuple(
                (True, terms.index(term)) if isinstance(term, Value) else (False, term)
                for term in terms
            )
            projected = build.memo.get((rows, pattern))
            if projected is None:
                projected = build.memo[rows, pattern] = _project(rows, pattern)
            rows = projected
        if not rows or not args:
            return bool(rows)
        if len(args) == 1:
            return build.member(args[0], Domain.of_values([row[0] for row in rows]))
        domains = [arg.domain for arg in args]
        if (space := prod(domain.size for domain in domains)) <= len(rows):
            fitting = sum(all(map(Domain.__contains__, domains, row)) for row in rows)
            if fitting in (0, space):
                return fitting > 0
        return build.make(unrolled.TableOp, tuple(args), (rows,), BOOL)

    def holds(self, items: Sequence[int], rows: Rows) -> bool:
        return tuple(items) in _row_set(rows)

    def decompose(self, site: Site, items: Sequence[Term], rows: Rows) -> Term:
        """table([x, y], rows)  →  x = a implies that y goes with a, and the other way round.

        A wider table becomes a lookup per column at a row number, or else a decision diagram.
        """
        build = site.builder
        rows = _fitting(rows, tuple([domain_of(item) for item in items]))
        if not rows or not items:
            return bool(rows)
        if len(items) == 2:
            return build.and_(
                [*_supports(build, items, rows, 0), *_supports(build, items, rows, 1)]
            )
        if site.top_level and "lookup" in site.settings.native:
            return _by_row_number(build, items, rows)
        if len(items) > _DEEPEST_DIAGRAM:
            return build.or_([build.and_(map(build.eq, items, row)) for row in rows])
        below: list[Term] = [True]
        for item, layer in zip(reversed(items), _diagram(rows), strict=True):
            below = [
                build.or_(
                    [build.and_([build.member(item, values), below[to]]) for values, to in node]
                )
                for node in layer
            ]
        return below[0]

    def propagator(self, posting: Posting, items: Nodes, rows: Rows) -> Propagator:
        return _TablePropagator(posting, posting.shared.setdefault(id(rows), _Relation(rows)))

    def needs(self, items: Sequence[Value], rows: Rows) -> Needs:
        """Nothing: a row with a number that is too large matches nothing, and is dropped."""
        return Needs()


def _distinct(rows: Sequence[Sequence[int]]) -> Rows:
    return Rows(dict.fromkeys([tuple(map(int, row)) for row in rows]))


def _project(rows: Rows, pattern: tuple[tuple[bool, int], ...]) -> Rows:
    """`pattern` has (True, k) for a column that equals column k, (False, v) for a constant v."""
    selected: Sequence[tuple[int, ...]] = rows
    kept = []
    for column, (is_position, number) in enumerate(pattern):
        if not is_position:
            selected = [row for row in selected if row[column] == number]
        elif number != column:
            selected = [row for row in selected if row[column] == row[number]]
        else:
            kept.append(column)
    return Rows([tuple([row[column] for column in kept]) for row in selected])


@lru_cache(maxsize=16)
def _row_set(rows: Rows) -> frozenset[tuple[int, ...]]:
    return frozenset(rows)


@lru_cache(maxsize=64)
def _fitting(rows: Rows, domains: tuple[Domain, ...]) -> Rows:
    """The distinct rows that lie in the domains, in order."""
    return Rows(sorted({row for row in rows if all(map(Domain.__contains__, domains, row))}))


def _supports(build: Builder, items: Sequence[Term], rows: Rows, column: int) -> list[Term]:
    """x = a  →  y is one of the values that go with a."""
    item, other = items[column], items[1 - column]
    (root,) = (layers := _diagram(_swapped(rows) if column else rows))[1]
    parts = [build.member(item, Domain().union(*[values for values, _ in root]))]
    for values, to in root:
        elsewhere = build.member(item, domain_of(item).minus(values))
        parts.append(build.or_([elsewhere, build.member(other, layers[0][to][0][0])]))
    return parts


@lru_cache(maxsize=64)
def _swapped(rows: Rows) -> Rows:
    return Rows(sorted((second, first) for first, second in rows))


def _by_row_number(build: Builder, items: Sequence[Term], rows: Rows) -> Term:
    number = build.variable(Domain.interval(1, len(rows)))
    return build.and_(
        [
            build.eq(item, build.element(number, 1, column))
            for item, column in zip(items, zip(*rows, strict=True), strict=True)
        ]
    )


@lru_cache(maxsize=64)
def _diagram(rows: Rows) -> list[list[_Node]]:
    """The layers of the rows' decision diagram, from the last column up."""

    def grouped(edges: DiagramNode) -> _Node:
        leading: dict[int, list[int]] = {}
        for value, to in edges:
            leading.setdefault(to, []).append(value)
        return tuple([(Domain.of_values(values), to) for to, values in leading.items()])

    return [list(map(grouped, layer)) for layer in reversed(diagram_layers(rows))]


class _Column:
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


class _Relation:
    """The rows of a table. They are indexed when first needed, if the budget allows it."""

    def __init__(self, rows: Sequence[Sequence[int]]) -> None:
        self.rows = rows
        self._columns: list[_Column] | None = None

    def columns(self, store: Store) -> list[_Column]:
        if self._columns is None:
            self._columns = []
            count = len(self.rows)
            cost = 3 * count * len(self.rows[0])
            if store.work + cost <= store.limit:
                entries = list(zip(*self.rows, strict=True))
                cost += sum(len(set(column)) for column in entries) * (count // 200)
                if store.work + cost <= store.limit:
                    store.work += cost
                    self._columns = [_Column(column) for column in entries]
        return self._columns


class _TablePropagator(GlobalPropagator):
    """Removes every value with no support, whether the operands must form a row or must not."""

    idempotent = True

    def __init__(self, posting: Posting, relation: _Relation) -> None:
        super().__init__(posting, DOMAIN, 15 + 6 * len(posting.nodes))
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
