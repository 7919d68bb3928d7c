"""Global constraints in a solver's own predicates, with operands in a form that is safe for it."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import chain, combinations

from eprime_backends.common.flat_model import span
from eprime_backends.flatzinc.operands import Operands, are_narrow, listed
from eprime_backends.flatzinc.primitives import Primitives, control_of
from eprime_backends.flatzinc.writer import WIDE, Writer, negated
from eprime_dialects import flat
from eprime_dialects.semantics.domain import Domain
from eprime_dialects.semantics.relations import EQ, LE, NE
from eprime_dialects.support.base import Value


class GlobalConstraints:
    """Each public method posts the op that it is named after."""

    def __init__(self, writer: Writer, primitives: Primitives, operands: Operands) -> None:
        self._out = writer
        self._compare = primitives.compare
        self._operands = operands

    def element(self, op: flat.ElementOp) -> None:
        out, items, result = self._out, op.items, op.output
        index = self._operands.position(op.index, op.first.data, len(items))
        if result.is_bool and all(item.is_bool or item.lo == item.hi in (0, 1) for item in items):
            *cells, cell = [out.boolean(out.literal(value)) for value in (*items, result)]
            out.post(f"array_var_bool_element({index},[{','.join(cells)}],{cell})")
        else:
            out.post(f"array_var_int_element({index},{out.integers(items)},{out.integer(result)})")

    def lookup(self, op: flat.LookupOp) -> None:
        out, first, entries = self._out, op.first.data, op.entries.data
        index, result = op.index, op.output
        if self._operands.maps_by_table(op.args):
            pairs = out.array((id(entries), first), chain.from_iterable(enumerate(entries, first)))
            self._operands.call(op, "table", self._operands.unshared(op.args)[0], pairs)
        else:
            position = self._operands.position(index, first, len(entries))
            self._entry(position, out.array(id(entries), entries), result)

    def _entry(self, position: str, array: str, result: Value) -> None:
        # Chuffed crashes on an `array_int_element` that it finds impossible as it reads it.
        name = "array_var_int_element" if self._out.flavour.eager else "array_int_element"
        self._out.post(f"{name}({position},{array},{self._out.integer(result)})")

    def count(self, op: flat.CountOp) -> None:
        out, items, target = self._out, op.items, op.target.data
        if "count" in out.flavour.calls and not any(item.is_bool for item in items):
            self._operands.call(op, "count", out.integers(items), target, out.integer(op.output))
        else:
            self._sum_of_hits(items, target, op.output)

    def _sum_of_hits(self, items: Sequence[Value], target: int, count: Value) -> None:
        hits = [(1, self._out.member(item, Domain.single(target))) for item in items]
        self._compare([*hits, (-1, count)], EQ, 0)

    def alldiff(self, op: flat.AllDiffOp) -> None:
        out, items = self._out, op.items
        makes_holes = out.flavour.lists_holes and any(item.lo == item.hi for item in items)
        if len(set(items)) < len(items):
            out.clause([])
        elif len(items) <= 2 or (span(items) > WIDE and (out.flavour.eager or makes_holes)):
            for x, y in combinations(sorted(items, key=lambda item: item.lo == item.hi), 2):
                if makes_holes and y.lo == y.hi:
                    out.clause([negated(out.member(x, y.domain))])
                else:
                    self._compare([(1, x), (-1, y)], NE, 0)
        else:
            self._operands.call(
                op, "alldiff", self._operands.unshared(items)[0], strong=span(items) <= WIDE
            )

    def gcc(self, op: flat.GccOp) -> None:
        items, counts, targets = op.items, op.counts, op.targets.data
        if span(items) <= WIDE:
            names, totals = self._operands.unshared(items, counts)
            self._operands.call(op, "gcc", names, listed(targets), totals, strong=True)
        else:
            for target, count in zip(targets, counts, strict=True):
                self._sum_of_hits(items, target, count)

    def table(self, op: flat.TableOp) -> None:
        out, items, rows = self._out, op.items, op.rows.data
        control, both_ways = control_of(op, out)
        if len(items) < 2 or not rows:
            holds = "true" if rows else "false"
            if items:
                holds = out.member(items[0], Domain.of_values(row[0] for row in rows))
            out.clause([holds, negated(control)])
            if both_ways:
                out.clause([negated(holds), control])
        elif control == "true" and out.flavour.eager and not are_narrow(items):
            row = out.fresh_integer(Domain.interval(1, len(rows)))
            for place, item in enumerate(items):
                column = out.array((rows, place), (cells[place] for cells in rows))
                self._entry(row, column, item)
        else:
            name = "table" if control == "true" else "table_iff" if both_ways else "table_implies"
            array = out.array(rows, chain.from_iterable(rows))
            shape = f"1..{len(rows)},1..{len(items)}"
            self._operands.call(
                op, name, self._operands.unshared(items)[0], array, out.boolean(control), shape
            )

    def lex(self, op: flat.LexOp) -> None:
        left, right = op.lhs, op.rhs
        if len(left) == 1:
            self._compare([(1, left[0]), (-1, right[0])], LE, -1 if op.strict.data else 0)
        else:
            lists = map(self._out.integers, (left, right))
            self._operands.call(op, "lex_strict" if op.strict.data else "lex", *lists)

    def circuit(self, op: flat.CircuitOp) -> None:
        nodes = op.items
        if len(set(nodes)) < len(nodes):
            self._out.clause([])
        else:
            successors = [
                self._operands.position(node, op.first.data, len(nodes)) for node in nodes
            ]
            self._operands.call(op, "circuit", listed(successors), strong=True)

    def subcircuit(self, op: flat.GlobalOp) -> None:
        nodes, first = op.arguments["successors"], op.arguments["first"]
        successors = self._operands.positions(nodes, first, len(nodes))
        self._operands.call(op, "subcircuit", listed(successors))

    def inverse(self, op: flat.InverseOp) -> None:
        operands, count = self._operands, len(op.lhs)
        names = [operands.position(value, op.second.data, count) for value in op.lhs]
        names += [operands.position(value, op.first.data, count) for value in op.rhs]
        names = operands.apart(names, count)
        operands.call(op, "inverse", listed(names[:count]), listed(names[count:]), strong=True)

    def nvalue(self, op: flat.GlobalOp) -> None:
        items, (count,) = self._operands.separate(op.arguments["items"], [op.arguments["count"]])
        self._operands.call(op, "nvalue", count, listed(items))

    def regular(self, op: flat.GlobalOp) -> None:
        given, transitions = op.arguments, op.arguments["transitions"]
        states, symbols = len(transitions), len(transitions[0])
        word = listed(self._operands.positions(given["items"], given["first"], symbols))
        table = self._out.array(("regular", transitions), chain.from_iterable(transitions))
        accepting = f"{{{','.join(map(str, given['accepting']))}}}"
        self._operands.call(op, "regular", word, states, symbols, table, given["start"], accepting)
