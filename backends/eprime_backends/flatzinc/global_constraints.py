"""Global constraints in a solver's own predicates, with operands in a form that is safe for it."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import chain, combinations
from typing import Any

from eprime_backends.common.flat_model import halves, not_native, span
from eprime_backends.flatzinc.primitives import Primitives, control_of
from eprime_backends.flatzinc.writer import WIDE, Writer, negated
from eprime_dialects import flat
from eprime_dialects.domain import Domain
from eprime_dialects.scalars import Value


class GlobalConstraints:
    """Each public method posts the op that it is named after."""

    def __init__(self, writer: Writer, primitives: Primitives) -> None:
        self._out = writer
        self._compare = primitives.compare
        self._positions: dict[tuple[Value, int, int], str] = {}

    def element(self, op: flat.ElementOp) -> None:
        out, items, result = self._out, op.args[1:-1], op.args[-1]
        index = self._position(op.args[0], op.first.data, len(items))
        if result.is_bool and all(item.is_bool or item.lo == item.hi in (0, 1) for item in items):
            *cells, cell = [out.boolean(out.literal(value)) for value in op.args[1:]]
            out.post(f"array_var_bool_element({index},[{','.join(cells)}],{cell})")
        else:
            out.post(f"array_var_int_element({index},{out.integers(items)},{out.integer(result)})")

    def lookup(self, op: flat.LookupOp) -> None:
        out, first, entries = self._out, op.first.data, op.entries.data
        index, result = op.args
        if self._maps_by_table(op.args):
            pairs = out.array((id(entries), first), chain.from_iterable(enumerate(entries, first)))
            self._call(op, "table", self._unshared(op.args)[0], pairs)
        else:
            position = self._position(index, first, len(entries))
            self._entry(position, out.array(id(entries), entries), result)

    def _maps_by_table(self, values: Sequence[Value]) -> bool:
        flavour = self._out.flavour
        return flavour.eager and "table" in flavour.calls and _are_narrow(values)

    def _entry(self, position: str, array: str, result: Value) -> None:
        # Chuffed crashes on an `array_int_element` that it finds impossible as it reads it.
        name = "array_var_int_element" if self._out.flavour.eager else "array_int_element"
        self._out.post(f"{name}({position},{array},{self._out.integer(result)})")

    def _position(self, index: Value, first: int, count: int) -> str:
        """The index counted from 1. It must be one of the `count` numbers from `first`."""
        out = self._out
        last = first + count - 1
        if first == 1 and index.lo >= 1 and index.hi <= last:
            return out.integer(index)
        name = self._positions.get((index, first, count))
        if name is None:
            domain = index.domain.clip(first, last).shift(1 - first)
            name = out.fresh_integer(domain or Domain.single(1))
            self._positions[index, first, count] = name
            original = out.integer(index)
            if index.lo == index.hi:
                out.clause(["true" if domain else "false"])
            elif self._maps_by_table([index]):  # unlike a plain sum, it passes holes on
                pairs = chain.from_iterable(enumerate(range(1, count + 1), first))
                array = out.array(("shift", first, count), pairs)
                out.post(out.flavour.calls["table"].format(_listed([original, name]), array))
            else:
                out.post(f"int_lin_eq([1,-1],[{original},{name}],{first - 1}){out.flavour.domain}")
        return name

    def count(self, op: flat.CountOp) -> None:
        out, items, target = self._out, op.args[:-1], op.target.data
        if "count" in out.flavour.calls and not any(item.is_bool for item in items):
            self._call(op, "count", out.integers(items), target, out.integer(op.args[-1]))
        else:
            self._sum_of_hits(items, target, op.args[-1])

    def _sum_of_hits(self, items: Sequence[Value], target: int, count: Value) -> None:
        hits = [(1, self._out.member(item, Domain.single(target))) for item in items]
        self._compare([*hits, (-1, count)], "eq", 0)

    def alldiff(self, op: flat.AllDiffOp) -> None:
        out, items = self._out, self._scope(op)
        if len(set(items)) < len(items):
            out.clause([])
        elif len(items) <= 2 or (out.flavour.eager and span(items) > WIDE):
            for x, y in combinations(items, 2):
                self._compare([(1, x), (-1, y)], "ne", 0)
        else:
            self._call(op, "alldiff", self._unshared(items)[0], strong=span(items) <= WIDE)

    def gcc(self, op: flat.GccOp) -> None:
        scope, targets = self._scope(op), op.targets.data
        items, counts = scope[: -len(targets)], scope[-len(targets) :]
        if span(items) <= WIDE:
            listed, totals = self._unshared(items, counts)
            self._call(op, "gcc", listed, f"[{','.join(map(str, targets))}]", totals, strong=True)
        else:
            for target, count in zip(targets, counts, strict=True):
                self._sum_of_hits(items, target, count)

    def table(self, op: flat.TableOp) -> None:
        out, items, rows = self._out, op.scope, op.rows.data
        control, both_ways = control_of(op, out)
        if len(items) < 2 or not rows:
            holds = "true" if rows else "false"
            if items:
                holds = out.member(items[0], Domain.of_values(row[0] for row in rows))
            out.clause([holds, negated(control)])
            if both_ways:
                out.clause([negated(holds), control])
        elif control == "true" and out.flavour.eager and not _are_narrow(items):
            row = out.fresh_integer(Domain.interval(1, len(rows)))
            for place, item in enumerate(items):
                column = out.array((rows, place), (cells[place] for cells in rows))
                self._entry(row, column, item)
        else:
            name = "table" if control == "true" else "table_iff" if both_ways else "table_implies"
            array = out.array(rows, chain.from_iterable(rows))
            shape = f"1..{len(rows)},1..{len(items)}"
            self._call(op, name, self._unshared(items)[0], array, out.boolean(control), shape)

    def lex(self, op: flat.LexOp) -> None:
        left, right = halves(self._scope(op))
        if len(left) == 1:
            self._compare([(1, left[0]), (-1, right[0])], "le", -1 if op.strict.data else 0)
        else:
            lists = map(self._out.integers, (left, right))
            self._call(op, "lex_strict" if op.strict.data else "lex", *lists)

    def circuit(self, op: flat.CircuitOp) -> None:
        nodes = self._scope(op)
        if len(set(nodes)) < len(nodes):
            self._out.clause([])
        else:
            successors = [self._position(node, op.first.data, len(nodes)) for node in nodes]
            self._call(op, "circuit", _listed(successors), strong=True)

    def inverse(self, op: flat.InverseOp) -> None:
        out = self._out
        forward, backward = halves(self._scope(op))
        count = len(forward)
        names = [self._position(value, op.second.data, count) for value in forward]
        names += [self._position(value, op.first.data, count) for value in backward]
        seen: set[str] = set()
        for place, name in enumerate(names):
            if name in seen:
                names[place] = out.fresh_integer(Domain.interval(1, count))
                out.equate(name, names[place])
            seen.add(name)
        self._call(op, "inverse", _listed(names[:count]), _listed(names[count:]), strong=True)

    def cumulative(self, op: flat.CumulativeOp) -> None:
        *operands, capacity = self._scope(op)
        count = len(operands) // 3
        tasks = [operands[task::count] for task in range(count)]
        tasks = [task for task in tasks if task[1].hi > 0 and task[2].hi > 0]
        if not tasks:
            return
        starts, durations, demands = zip(*tasks, strict=True)
        usage = [self._lasting(*task) for task in zip(durations, demands, strict=True)]
        fixed = all(value.lo == value.hi for value in (*durations, *demands, capacity))
        name = "cumulative_fixed"
        if not fixed or name not in self._out.flavour.calls:
            name = "cumulative"
        names, limit = self._separate(starts)[0], self._out.integer(capacity)
        first, last = min(x.lo for x in starts), max(x.hi + y.hi for x, y, _ in tasks)
        is_long = self._out.flavour.unrolls_time and len(tasks) * (last - first) > WIDE
        if is_long and capacity.lo != capacity.hi and any(u in self._out.types for _, u in usage):
            # The capacity is fixed at its most, and one more task takes what is not there.
            names.append(str(first))
            usage.append((str(last - first), self._shortfall(capacity)))
            limit = str(capacity.hi)
        self._call(op, name, _listed(names), *map(_listed, zip(*usage, strict=True)), limit)

    def _shortfall(self, value: Value) -> str:
        out = self._out
        name = out.fresh_integer(Domain.interval(0, value.hi - value.lo))
        out.post(f"int_lin_eq([1,1],[{out.integer(value)},{name}],{value.hi})")
        return name

    def _lasting(self, duration: Value, demand: Value) -> tuple[str, str]:
        """Solvers disagree on a task that takes no time, so it takes one step and uses nothing."""
        out = self._out
        if duration.lo > 0:
            return out.integer(duration), out.integer(demand)
        length = out.fresh_integer(Domain.interval(1, duration.hi))
        out.post(f"int_max({out.integer(duration)},1,{length})")
        runs = out.integer_of(negated(out.member(duration, Domain.single(0))))
        usage = out.fresh_integer(Domain.interval(0, demand.hi))
        out.post(f"int_times({runs},{out.integer(demand)},{usage})")
        return length, usage

    def _unshared(self, *groups: Sequence[Value]) -> list[str]:
        return list(map(_listed, self._separate(*groups)))

    def _separate(self, *groups: Sequence[Value]) -> list[list[str]]:
        """The names in each group, with a copy in place of any variable that came before."""
        out = self._out
        seen: set[str] = set()
        lists = []
        for group in groups:
            names = []
            for value in group:
                name = out.integer(value)
                if name in seen and name in out.types:
                    original, name = name, out.fresh_integer(value.domain)
                    out.equate(original, name)
                seen.add(name)
                names.append(name)
            lists.append(names)
        return lists

    def _scope(self, op: flat.ReifiableOp) -> tuple[Value, ...]:
        if op.control is not None:
            raise not_native(op, self._out.flavour.solver)
        return op.args

    def _call(self, op: Any, name: str, *arguments: object, strong: bool = False) -> None:
        flavour = self._out.flavour
        if name not in flavour.calls:
            raise not_native(op, flavour.solver)
        self._out.post(flavour.calls[name].format(*arguments) + (flavour.domain if strong else ""))


def _listed(names: Iterable[str]) -> str:
    return f"[{','.join(names)}]"


def _are_narrow(values: Sequence[Value]) -> bool:
    return all(value.hi - value.lo < WIDE for value in values)
