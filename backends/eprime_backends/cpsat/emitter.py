"""The `flat` dialect as CP-SAT's `CpModelProto`, in the text form of protocol buffers."""

from __future__ import annotations

from collections.abc import Callable
from itertools import chain
from typing import Any

from eprime_backends.common.flat_model import FlatModel, halves, not_native
from eprime_backends.common.readout import Readout, Translation
from eprime_backends.cpsat.large_numbers import largest_number
from eprime_backends.cpsat.writer import Writer, numbers
from eprime_dialects import flat
from eprime_dialects.domain import Domain
from eprime_dialects.flat import HOLDS, IFF
from eprime_dialects.matrix import Rows
from eprime_dialects.scalars import Value

_ANY_SUM = Domain.interval(-(2**63), 2**63 - 1)
"""CP-SAT reads the ends of a 64-bit integer as no bound."""


def translate(model: FlatModel) -> Translation:
    out = Writer()
    for variable in model.variables:
        out.declare(variable)
    posters = _Constraints(out).by_class()
    for op in model.each_constraint():
        poster = posters.get(type(op))
        if poster is None:
            raise not_native(op, "CP-SAT")
        poster(op)
    question = model.question
    for value, allowed in question.limits.items():
        out.restrict(value, allowed)
    for key in question.excluded:
        pairs = zip(model.key, key, strict=True)
        out.clause([~out.member(value, Domain.single(number)) for value, number in pairs])

    printed = model.printed()
    columns = [str(out.variable(value)) for value in printed]
    statements = []
    if question.goal is not None:
        sign = question.goal.signed(1)
        goal = out.variable(question.goal.value)
        statements.append(f"objective{{vars:{goal} coeffs:{sign} scaling_factor:{sign}}}")
    if model.order:
        order = out.expressions(model.order)
        statements.append(f"search_strategy{{exprs:{order} {_FIRST_MIN}}}")
    if question.hint:
        hint = {out.variable(value): number for value, number in question.hint.items()}
        statements.append(f"solution_hint{{vars:{numbers(hint)} values:{numbers(hint.values())}}}")
    return Translation(
        "\n".join([*out.variables, *out.constraints, *statements, ""]),
        Readout.of(model, printed, columns),
        len(out.variables),
        len(out.constraints),
        may_repeat=True,  # it enumerates the assignments of all variables, auxiliaries too
        largest_number=largest_number(model),
    )


_FIRST_MIN = "variable_selection_strategy:CHOOSE_FIRST domain_reduction_strategy:SELECT_MIN_VALUE"


class _Constraints:
    def __init__(self, writer: Writer) -> None:
        self._out = writer
        self._tables: dict[Rows, str] = {}
        self._entries: dict[int, str] = {}

    def by_class(self) -> dict[type, Callable[[Any], None]]:
        return {
            flat.OrOp: self._disjunction,
            flat.AndOp: self._conjunction,
            flat.IffOp: self._equivalence,
            flat.LinearOp: self._linear,
            flat.MulOp: lambda op: self._function("int_prod", op),
            flat.DivOp: lambda op: self._division("int_div", op),
            flat.ModOp: lambda op: self._division("int_mod", op),
            flat.MaxOp: lambda op: self._function("lin_max", op),
            flat.MinOp: self._minimum,
            flat.AbsOp: self._absolute,
            flat.ElementOp: lambda op: self._element(op, self._out.expressions(op.args[1:-1])),
            flat.LookupOp: self._lookup,
            flat.AllDiffOp: self._alldiff,
            flat.TableOp: self._table,
            flat.CumulativeOp: self._cumulative,
            flat.CircuitOp: self._circuit,
            flat.InverseOp: self._inverse,
        }

    def _conditions(self, op: flat.ReifiableOp) -> tuple[list[int], list[int]]:
        """When a constraint must hold; and when it must not, or nothing if it always may."""
        mode = op.mode.data
        if mode == HOLDS:
            return [], []
        control = self._out.reference(op.args[-1])
        return [control], [~control] if mode == IFF else []

    def _disjunction(self, op: flat.OrOp) -> None:
        literals = [self._out.reference(item) for item in op.scope]
        holds, fails = self._conditions(op)
        self._out.clause(literals, holds)
        if fails:
            self._out.post(f"bool_and{{literals:{numbers([~item for item in literals])}}}", fails)

    def _conjunction(self, op: flat.AndOp) -> None:
        literals = [self._out.reference(item) for item in op.scope]
        holds, fails = self._conditions(op)
        self._out.post(f"bool_and{{literals:{numbers(literals)}}}", holds)
        if fails:
            self._out.clause([~item for item in literals], fails)

    def _equivalence(self, op: flat.IffOp) -> None:
        left, right = map(self._out.reference, op.scope)
        holds, fails = self._conditions(op)
        self._out.clause([~left, right], holds)
        self._out.clause([left, ~right], holds)
        if fails:
            self._out.clause([left, right], fails)
            self._out.clause([~left, ~right], fails)

    def _linear(self, op: flat.LinearOp) -> None:
        weights, constant = self._out.weights(zip(op.coeffs.data, op.args, strict=False))
        relation, bound = op.relation.data, op.bound.data - constant
        values = Domain.interval(_ANY_SUM.lo if relation == "le" else bound, bound)
        if relation == "ne":
            values = _ANY_SUM.minus(values)
        holds, fails = self._conditions(op)
        self._out.linear(weights, values, holds)
        if fails:
            self._out.linear(weights, _ANY_SUM.minus(values), fails)

    def _function(self, name: str, op: flat.FunctionOp) -> None:
        out = self._out
        target, operands = out.expression(op.args[-1]), out.expressions(op.args[:-1])
        out.post(f"{name}{{target{target} exprs:{operands}}}")

    def _division(self, name: str, op: flat.DivisionOp) -> None:
        if op.args[0].lo < 0 or op.args[1].lo < 1:
            raise not_native(op, "on such operands, CP-SAT")
        self._function(name, op)

    def _minimum(self, op: flat.MinOp) -> None:
        *items, target = [self._out.affine(-1, value, 0) for value in op.args]
        self._out.post(f"lin_max{{target{target} exprs:[{','.join(items)}]}}")

    def _absolute(self, op: flat.AbsOp) -> None:
        out, (x, z) = self._out, op.args
        both = f"{out.expression(x)},{out.affine(-1, x, 0)}"
        out.post(f"lin_max{{target{out.expression(z)} exprs:[{both}]}}")

    def _lookup(self, op: flat.LookupOp) -> None:
        entries = op.entries.data
        if id(entries) not in self._entries:
            self._entries[id(entries)] = f"[{','.join([f'{{offset:{n}}}' for n in entries])}]"
        self._element(op, self._entries[id(entries)])

    def _element(self, op: flat.ElementOp | flat.LookupOp, items: str) -> None:
        out = self._out
        index, target = out.affine(1, op.args[0], -op.first.data), out.expression(op.args[-1])
        out.post(f"element{{linear_index{index} linear_target{target} exprs:{items}}}")

    def _alldiff(self, op: flat.AllDiffOp) -> None:
        self._out.post(f"all_diff{{exprs:{self._out.expressions(_plain_scope(op))}}}")

    def _table(self, op: flat.TableOp) -> None:
        out, rows = self._out, op.rows.data
        holds, fails = self._conditions(op)
        if not rows:
            out.clause((), holds)
        elif op.scope:
            if rows not in self._tables:
                self._tables[rows] = numbers(chain.from_iterable(rows))
            table = f"exprs:{out.expressions(op.scope)} values:{self._tables[rows]}"
            out.post(f"table{{{table}}}", holds)
            if fails:
                out.post(f"table{{{table} negated:true}}", fails)
        elif fails:
            out.clause((), fails)

    def _cumulative(self, op: flat.CumulativeOp) -> None:
        out = self._out
        *operands, capacity = _plain_scope(op)
        count = len(operands) // 3
        intervals = []
        for start, duration in zip(operands[:count], operands[count : 2 * count], strict=True):
            end = self._end(start, duration)
            intervals.append(len(out.constraints))
            size = out.expression(duration)
            out.post(f"interval{{start{out.expression(start)} end{end} size{size}}}")
        demands = out.expressions(operands[2 * count :])
        fields = f"intervals:{numbers(intervals)} demands:{demands}"
        out.post(f"cumulative{{capacity{out.expression(capacity)} {fields}}}")

    def _end(self, start: Value, duration: Value) -> str:
        out = self._out
        if duration.lo == duration.hi:
            return out.affine(1, start, duration.lo)
        end = out.fresh(Domain.interval(start.lo + duration.lo, start.hi + duration.hi))
        weights, constant = out.weights([(1, start), (1, duration)])
        out.linear({**weights, end: -1}, Domain.single(-constant))
        return f"{{vars:{end} coeffs:1}}"

    def _circuit(self, op: flat.CircuitOp) -> None:
        out, nodes, first = self._out, _plain_scope(op), op.first.data
        arcs = []
        for tail, node in enumerate(nodes):
            heads = node.domain.clip(first, first + len(nodes) - 1).shift(-first)
            heads = heads.minus(Domain.single(tail))
            if not heads:
                out.clause(())  # CP-SAT would take a node without arcs for no node
                return
            for head in heads.values():
                arcs.append((tail, head, out.member(node, Domain.single(head + first))))
        tails, targets, literals = map(numbers, zip(*arcs, strict=True))
        out.post(f"circuit{{tails:{tails} heads:{targets} literals:{literals}}}")

    def _inverse(self, op: flat.InverseOp) -> None:
        out = self._out
        forward, backward = halves(_plain_scope(op))
        direct = numbers([out.variable(value, -op.second.data) for value in forward])
        inverse = numbers([out.variable(value, -op.first.data) for value in backward])
        out.post(f"inverse{{f_direct:{direct} f_inverse:{inverse}}}")


def _plain_scope(op: flat.ReifiableOp) -> tuple[Value, ...]:
    if op.control is not None:
        raise not_native(op, "CP-SAT")
    return op.args
