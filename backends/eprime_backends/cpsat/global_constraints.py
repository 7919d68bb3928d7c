"""Global constraints as those of a `CpModelProto`: on intervals, on arcs, and on tuples."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import chain

from eprime_backends.cpsat.primitives import conditions
from eprime_backends.cpsat.writer import Writer, numbers
from eprime_dialects import flat
from eprime_dialects.semantics.domain import Domain
from eprime_dialects.semantics.matrix import Rows
from eprime_dialects.support.base import Value


class GlobalConstraints:
    """Each public method posts the constraint that it is named after."""

    def __init__(self, writer: Writer) -> None:
        self._out = writer
        self._tables: dict[Rows, str] = {}
        self._entries: dict[int, str] = {}
        self._intervals: dict[tuple[Value, Value, tuple[int, ...]], int] = {}

    def element(self, op: flat.ElementOp) -> None:
        self._select(op, self._out.expressions(op.items))

    def lookup(self, op: flat.LookupOp) -> None:
        entries = op.entries.data
        if id(entries) not in self._entries:
            self._entries[id(entries)] = f"[{','.join([f'{{offset:{n}}}' for n in entries])}]"
        self._select(op, self._entries[id(entries)])

    def _select(self, op: flat.ElementOp | flat.LookupOp, items: str) -> None:
        out = self._out
        index, target = out.affine(1, op.index, -op.first.data), out.expression(op.output)
        out.post(f"element{{linear_index{index} linear_target{target} exprs:{items}}}")

    def alldiff(self, op: flat.AllDiffOp) -> None:
        self._out.post(f"all_diff{{exprs:{self._out.expressions(op.items)}}}")

    def table(self, op: flat.TableOp) -> None:
        out, rows = self._out, op.rows.data
        holds, fails = conditions(op, out)
        if not rows:
            out.clause((), holds)
        elif op.items:
            if rows not in self._tables:
                self._tables[rows] = numbers(chain.from_iterable(rows))
            table = f"exprs:{out.expressions(op.items)} values:{self._tables[rows]}"
            out.post(f"table{{{table}}}", holds)
            if fails:
                out.post(f"table{{{table} negated:true}}", fails)
        elif fails:
            out.clause((), fails)

    def regular(self, op: flat.GlobalOp) -> None:
        out, given = self._out, op.arguments
        moves = [
            (state, following, symbol)
            for state, row in enumerate(given["transitions"], 1)
            for symbol, following in enumerate(row, given["first"])
            if following
        ]
        if not moves or not given["accepting"]:
            out.clause(())
            return
        tails, heads, labels = map(numbers, zip(*moves, strict=True))
        out.post(
            f"automaton{{starting_state:{given['start']} "
            f"final_states:{numbers(given['accepting'])} "
            f"transition_tail:{tails} transition_head:{heads} transition_label:{labels} "
            f"exprs:{out.expressions(given['items'])}}}"
        )

    def cumulative(self, op: flat.CumulativeOp) -> None:
        """A task whose demand can be 0 is an optional interval."""
        out, capacity = self._out, op.capacity
        tasks = list(zip(op.starts, op.durations, op.demands, strict=True))
        uses = [demand.domain.clip(1, demand.hi) or demand.domain for demand in op.demands]
        if 2 * min(use.lo for use in uses) > capacity.hi and max(x.hi for x in uses) <= capacity.lo:
            # Only one task runs at a time. One that takes no time would still be in the way.
            intervals = [self._interval(start, size, size, demand) for start, size, demand in tasks]
            out.post(f"no_overlap{{intervals:{numbers(intervals)}}}")
            return
        intervals = [self._interval(*task) for task in tasks]
        demands = [
            f"{{offset:{use.lo}}}" if use.size == 1 else out.expression(demand)
            for use, demand in zip(uses, op.demands, strict=True)
        ]
        fields = f"intervals:{numbers(intervals)} demands:[{','.join(demands)}]"
        out.post(f"cumulative{{capacity{out.expression(capacity)} {fields}}}")

    def diffn(self, op: flat.GlobalOp) -> None:
        given = op.arguments
        across = numbers(map(self._interval, given["x"], given["widths"]))
        upwards = numbers(map(self._interval, given["y"], given["heights"]))
        self._out.post(f"no_overlap_2d{{x_intervals:{across} y_intervals:{upwards}}}")

    def _interval(self, start: Value, size: Value, *amounts: Value) -> int:
        """The position of its constraint. It is absent if one of the `amounts` is 0.

        Resources that share a task share its interval.
        """
        out = self._out
        literals = [out.member(x, Domain.interval(1, x.hi)) for x in amounts if x.lo == 0]
        if len(literals) > 1:
            both = out.fresh()
            out.post(f"bool_and{{literals:{numbers(literals)}}}", [both])
            out.clause([both], literals)
            literals = [both]
        condition = tuple(literals)
        key = start, size, condition
        if key not in self._intervals:
            ends = f"start{out.expression(start)} end{self._end(start, size)}"
            self._intervals[key] = len(out.constraints)
            out.post(f"interval{{{ends} size{out.expression(size)}}}", condition)
        return self._intervals[key]

    def _end(self, start: Value, duration: Value) -> str:
        out = self._out
        if duration.lo == duration.hi:
            return out.affine(1, start, duration.lo)
        end = out.fresh(Domain.interval(start.lo + duration.lo, start.hi + duration.hi))
        weights, constant = out.weights([(1, start), (1, duration)])
        out.linear({**weights, end: -1}, Domain.single(-constant))
        return f"{{vars:{end} coeffs:1}}"

    def circuit(self, op: flat.CircuitOp) -> None:
        self._arcs(op.items, op.first.data, has_loops=False)

    def subcircuit(self, op: flat.GlobalOp) -> None:
        self._arcs(op.arguments["successors"], op.arguments["first"], has_loops=True)

    def _arcs(self, successors: Sequence[Value], first: int, has_loops: bool) -> None:
        """A circuit on a literal for each arc. A node whose loop is true is outside it."""
        out, nodes = self._out, Domain.interval(first, first + len(successors) - 1)
        arcs = []
        for tail, successor in enumerate(successors):
            heads = successor.domain.intersect(nodes)
            if not has_loops:
                heads = heads.minus(Domain.single(tail + first))
            if not heads:
                out.clause(())  # CP-SAT would take a node without arcs for no node
                return
            for head in heads.values():
                arcs.append((tail, head - first, out.member(successor, Domain.single(head))))
        tails, targets, literals = map(numbers, zip(*arcs, strict=True))
        out.post(f"circuit{{tails:{tails} heads:{targets} literals:{literals}}}")

    def inverse(self, op: flat.InverseOp) -> None:
        out = self._out
        direct = numbers([out.variable(value, -op.second.data) for value in op.lhs])
        inverse = numbers([out.variable(value, -op.first.data) for value in op.rhs])
        out.post(f"inverse{{f_direct:{direct} f_inverse:{inverse}}}")
