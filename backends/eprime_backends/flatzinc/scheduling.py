"""Scheduling and packing constraints in a solver's own predicates."""

from __future__ import annotations

from eprime_backends.flatzinc.operands import Operands, listed
from eprime_backends.flatzinc.writer import WIDE, Writer, negated
from eprime_dialects import flat
from eprime_dialects.semantics.domain import Domain
from eprime_dialects.support.base import Value


class Scheduling:
    """Each public method posts the constraint that it is named after."""

    def __init__(self, writer: Writer, operands: Operands) -> None:
        self._out = writer
        self._operands = operands

    def bin_packing(self, op: flat.GlobalOp) -> None:
        given, operands = op.arguments, self._operands
        bins = operands.positions(given["bins"], given["first"], len(given["loads"]))
        # An index from 1 is its own position, and may be a load as well.
        _, loads = operands.unshared(given["bins"], given["loads"])
        operands.call(op, "bin_packing", loads, listed(bins), listed(given["weights"]))

    def diffn(self, op: flat.GlobalOp) -> None:
        groups = [op.arguments[name] for name in ("x", "y", "widths", "heights")]
        self._operands.call(op, "diffn", *self._operands.unshared(*groups))

    def cumulative(self, op: flat.CumulativeOp) -> None:
        capacity, every = op.capacity, zip(op.starts, op.durations, op.demands, strict=True)
        tasks = [task for task in every if task[1].hi > 0 and task[2].hi > 0]
        if not tasks:
            return
        starts, durations, demands = zip(*tasks, strict=True)
        usage = [self._lasting(*task) for task in zip(durations, demands, strict=True)]
        fixed = all(value.lo == value.hi for value in (*durations, *demands, capacity))
        name = "cumulative_fixed"
        if not fixed or name not in self._out.flavour.calls:
            name = "cumulative"
        names, limit = self._operands.separate(starts)[0], self._out.integer(capacity)
        first, last = min(x.lo for x in starts), max(x.hi + y.hi for x, y, _ in tasks)
        is_long = self._out.flavour.unrolls_time and len(tasks) * (last - first) > WIDE
        if is_long and capacity.lo != capacity.hi and any(u in self._out.types for _, u in usage):
            # The capacity is fixed at its most, and one more task takes what is not there.
            names.append(str(first))
            usage.append((str(last - first), self._shortfall(capacity)))
            limit = str(capacity.hi)
        self._operands.call(op, name, listed(names), *map(listed, zip(*usage, strict=True)), limit)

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
