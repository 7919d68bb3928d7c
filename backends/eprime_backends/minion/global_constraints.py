"""Global constraints in Minion's terms, with the strongest propagator that the variables allow."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations
from operator import contains

from eprime_backends.minion.variables import (
    FALSE,
    TRUE,
    WIDEST_TABLE,
    Variables,
    all_of,
    any_of,
    numbers,
)
from eprime_dialects import flat
from eprime_dialects.semantics.domain import Domain
from eprime_dialects.semantics.matrix import Rows
from eprime_dialects.support.base import Value

_WIDEST_ELEMENT = 1_000_000
_MOST_PADDING = 32
"""An array whose first index is at most this is padded at its front; beyond, the index shifts."""


class GlobalConstraints:
    """Each public method gives the constraints whose conjunction means the op."""

    def __init__(self, variables: Variables) -> None:
        self._names = variables
        self._shifted: dict[tuple[Value, int], str] = {}
        self._lookups: dict[tuple[int, int], Rows] = {}
        self._narrow: dict[Rows, bool] = {}

    def alldiff(self, op: flat.AllDiffOp) -> list[str]:
        items = op.items
        if len(items) < 2:
            return []
        if len(set(items)) < len(items):
            return [FALSE]
        name = "gacalldiff" if self._names.matchable(items) else "alldiff"
        return [f"{name}({self._names.listed(items)})"]

    def alldiff_except(self, op: flat.AllDiffExceptOp) -> list[str]:
        names, items, exempt = self._names, op.items, Domain.single(op.exempt.data)
        if len(items) < 2:
            return []
        values = Domain().union(*[item.domain for item in items]).minus(exempt)
        if op.control is None and names.matchable(items) and 0 < values.size <= len(items) ** 2:
            counts = ",".join([names.fresh() for _ in values.values()])
            return [f"gccweak({names.listed(items)},{numbers(values.values())},[{counts}])"]
        return [
            any_of([f"diseq({names[x]},{names[y]})", names.member(x, exempt)])
            for x, y in combinations(items, 2)
        ]

    def gcc(self, op: flat.GccOp) -> list[str]:
        names, targets = self._names, op.targets.data
        items, counts = op.items, op.counts
        low, high = min(item.lo for item in items), max(item.hi for item in items)
        native = names.matchable(items) and (op.control is None or names.discrete(counts))
        if native and low <= min(targets) and max(targets) <= high:
            return [f"gccweak({names.listed(items)},{numbers(targets)},{names.listed(counts)})"]
        return [
            constraint
            for target, count in zip(targets, counts, strict=True)
            for constraint in self._occurrences(items, target, count)
        ]

    def count(self, op: flat.CountOp) -> list[str]:
        return self._occurrences(op.items, op.target.data, op.output)

    def _occurrences(self, items: Sequence[Value], target: int, count: Value) -> list[str]:
        names, wanted = self._names, Domain.single(target)
        items = [item for item in items if target in item.domain]
        if not items:
            return [names.member(count, Domain.single(0))]
        if names.discrete([*items, count]):
            return [f"occurrence({names.listed(items)},{target},{names[count]})"]
        hits = ",".join([names.boolean(names.member(item, wanted)) for item in items])
        return [f"sum{sense}([{hits}],{names[count]})" for sense in ("leq", "geq")]

    def table(self, op: flat.TableOp, negated: bool = False) -> list[str]:
        names, items, rows = self._names, op.items, op.rows.data
        if items and rows and not (self._is_narrow(rows) and names.discrete(items)):
            domains = [item.domain for item in items]
            rows = Rows(row for row in rows if all(map(contains, domains, row)))
        if not rows or not items:
            return [TRUE if bool(rows) != negated else FALSE]
        if names.discrete(items) and self._is_narrow(rows):
            name = "negativetable" if negated else "table"
            return [f"{name}({names.listed(items)},{names.table(rows)})"]
        if op.control is None:
            row = names.fresh(Domain.interval(0, len(rows) - 1))
            columns = zip(items, zip(*rows, strict=True), strict=True)
            return [
                constraint
                for item, cells in columns
                for constraint in self._by_position(row, 0, cells, item)
                or [f"element({numbers(cells)},{row},{names[item]})"]
            ]
        if negated:
            return [any_of(self._cell_tests("w-notliteral", items, cells)) for cells in rows]
        return [any_of([all_of(self._cell_tests("w-literal", items, cells)) for cells in rows])]

    def _cell_tests(self, test: str, items: Sequence[Value], cells: Sequence[int]) -> list[str]:
        return [f"{test}({self._names[x]},{cell})" for x, cell in zip(items, cells, strict=True)]

    def _is_narrow(self, rows: Rows) -> bool:
        """Minion allocates memory for every number between the extremes of a tuple list."""
        narrow = self._narrow.get(rows)
        if narrow is None:
            narrow = self._narrow[rows] = max(map(max, rows)) - min(map(min, rows)) < WIDEST_TABLE
        return narrow

    def lex(self, op: flat.LexOp) -> list[str]:
        left, right = self._names.listed(op.lhs), self._names.listed(op.rhs)
        return [f"{'lexless' if op.strict.data else 'lexleq'}({left},{right})"]

    def element(self, op: flat.ElementOp) -> list[str]:
        items = [self._names[item] for item in op.items]
        return self._element(op, items)

    def lookup(self, op: flat.LookupOp) -> list[str]:
        names, first, entries = self._names, op.first.data, op.entries.data
        rows = self._lookups.get((id(entries), first))
        if rows is None:
            rows = self._lookups[id(entries), first] = Rows(enumerate(entries, first))
        if names.discrete(op.args) and self._is_narrow(rows):
            return [f"table({names.listed(op.args)},{names.table(rows)})"]
        return self._element(op, list(map(str, entries)))

    def _element(self, op: flat.ElementOp | flat.LookupOp, items: list[str]) -> list[str]:
        names, first, index, result = self._names, op.first.data, op.index, op.output
        name = "watchelement" if names.discrete(op.args) else "element"
        position = names[index]
        if cases := self._by_position(position, first, items, result):
            return cases
        if first == 1:
            name += "_one"
        elif 0 <= first <= _MOST_PADDING:
            items = [str(result.lo)] * first + items
        else:
            position = self._shift(index, first)
        return [f"{name}([{','.join(items)}],{position},{names[result]})"]

    def _by_position(
        self, index: str, first: int, items: Sequence[int | str], result: Value
    ) -> list[str]:
        """For a wide result, which Minion's `element` narrows value by value, a case per item."""
        if result.hi - result.lo < _WIDEST_ELEMENT:
            return []
        name, cases = self._names[result], []
        for at, item in enumerate(items, first):
            equal = all_of([f"ineq({name},{item},0)", f"ineq({item},{name},0)"])
            cases.append(any_of([f"w-notliteral({index},{at})", equal]))
        return cases

    def _shift(self, index: Value, first: int) -> str:
        """A variable that equals the index less `first`, holes included where possible."""
        names = self._names
        name = self._shifted.get((index, first))
        if name is None:
            name = self._shifted[index, first] = names.fresh(index.domain.shift(-first))
            if names.discrete((index,)) and abs(first) < WIDEST_TABLE:
                rows = Rows((value, value - first) for value in index.domain.values())
                names.definitions.append(f"table([{names[index]},{name}],{names.table(rows)})")
            else:
                names.definitions.append(f"ineq({names[index]},{name},{first})")
                names.definitions.append(f"ineq({name},{names[index]},{-first})")
        return name
