"""The pass from the `flat` dialect to the `sat` dialect."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from xdsl.context import Context
from xdsl.dialects.builtin import IntAttr, ModuleOp
from xdsl.passes import ModulePass

from eprime_dialects import flat, sat
from eprime_dialects.blocks import take_ops
from eprime_dialects.errors import UsageError
from eprime_dialects.sat import Number
from eprime_dialects.scalars import Value
from eprime_passes.sat.from_flat.budget import DEFAULT_THRESHOLD
from eprime_passes.sat.from_flat.channel import channel
from eprime_passes.sat.from_flat.constraints import HANDLERS, refuse
from eprime_passes.sat.from_flat.differences import gather_differences
from eprime_passes.sat.from_flat.objective import cost_of, value_of
from eprime_passes.sat.from_flat.shared_sums import share_sums
from eprime_passes.sat.from_flat.state import Encoder
from eprime_passes.sat.from_flat.survey import note_demands, share_equivalents, share_views

_VALUES = frozenset({flat.VarOp, flat.ConstOp, flat.InOp, flat.NotOp})
_STATEMENTS = frozenset({flat.FindOp, flat.ObjectiveOp, flat.SearchOp, flat.GoalOp})


@dataclass(frozen=True)
class FlatToSatPass(ModulePass):
    """Variables → literals; constraints → sat.clauses, sat.amo, sat.pb and sat.table.

    A variable gets direct literals, order literals or bits as its constraints need them. A
    constraint whose unary encoding is estimated at over `binary_threshold` clauses is encoded
    in binary; 0 makes that the rule. Without `functional`, auxiliaries may be bounded from one
    side only. The `objective` is "bounded" for a SAT solver and "soft" for a MaxSAT solver.
    A `clause_limit` above 0 stops the pass when it has made more clauses.
    Keeps the solution set.
    """

    name = "flat-to-sat"

    binary_threshold: int = DEFAULT_THRESHOLD
    functional: bool = True
    objective: str = "bounded"
    clause_limit: int = 0

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        if self.objective not in ("bounded", "soft"):
            raise UsageError(f"the objective must be bounded or soft, not '{self.objective}'")
        if self.binary_threshold < 0:
            raise UsageError("the binary threshold cannot be negative")
        ops = take_ops(op)
        encoder = Encoder(op.body.block, self.binary_threshold, self.functional, self.clause_limit)
        problem = encoder.inserter.emit(sat.ProblemOp, (), (1,))
        ops = share_sums(gather_differences(ops, self.binary_threshold), self.binary_threshold)
        ops = share_views(encoder, ops)
        note_demands(encoder, ops)
        ops = share_equivalents(encoder, ops)
        statements = _encode_constraints(encoder, ops)
        costs = [self._prepare(encoder, statement) for statement in statements]
        for variable in encoder.variables:
            encoder.move_to(variable.location)
            channel(encoder, variable)
        encoder.flush()
        for statement, cost in zip(statements, costs, strict=True):
            _emit_statement(encoder, statement, cost)
        problem.properties["variables"] = IntAttr(encoder.cnf.variables)

    def _prepare(self, encoder: Encoder, op: Any) -> tuple[str, Number] | None:
        """Give literals to all that a statement mentions. An objective also gets its cost."""
        encoder.move_to(op.location)
        if type(op) is not flat.ObjectiveOp:
            for arg in op.args:
                (encoder.literals if arg.is_bool else encoder.integers)[arg]
            return None
        sign = -1 if op.maximise.data else 1
        scales = [sign * coefficient for coefficient in op.coeffs.data]
        terms = list(zip(scales, encoder.integers_of(op.args), strict=True))
        return cost_of(encoder, terms, sign * op.constant.data, self.objective == "soft")


def _encode_constraints(encoder: Encoder, ops: list[Any]) -> list[Any]:
    """Returns the statements."""
    statements = []
    inserter = encoder.inserter
    for op in ops:
        kind = type(op)
        if kind in _VALUES:
            continue
        if kind in _STATEMENTS:
            statements.append(op)
            continue
        if op.location is not inserter.location:
            encoder.move_to(op.location)
        HANDLERS.get(kind, refuse)(encoder, op)
    return statements


def _emit_statement(encoder: Encoder, op: Any, cost: tuple[str, Number] | None) -> None:
    encoder.inserter.location = op.location
    if type(op) is flat.FindOp:
        encoder.emit(sat.FindOp, op.label.data, op.shape.data, _numbers_of(encoder, op.args))
    elif type(op) is flat.SearchOp and op.distinct.data:
        encoder.emit(sat.DistinctOp, _numbers_of(encoder, op.args))
    elif cost is not None:
        terms = list(zip(op.coeffs.data, encoder.integers_of(op.args), strict=True))
        value = value_of(terms, op.constant.data)
        encoder.emit(sat.ObjectiveOp, op.maximise.data, cost[0], (value, cost[1]))


def _numbers_of(encoder: Encoder, values: tuple[Value, ...]) -> tuple[Number, ...]:
    literals, integers = encoder.literals, encoder.integers
    return tuple(
        Number(0, (1,), (literals[value],)) if value.is_bool else integers[value].number()
        for value in values
    )
