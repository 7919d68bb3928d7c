"""Warning of undefined expressions: `x[i + 1]` past the end of `x`, where nothing guards it."""

from __future__ import annotations

from enum import Enum
from typing import Any, NamedTuple, TypeAlias

from xdsl.ir import Attribute

from eprime_dialects import eprime
from eprime_dialects.eprime import kind_of, operator_of
from eprime_dialects.semantics.eprime_types import BOOLEAN, Operator
from eprime_dialects.semantics.matrix import Matrix
from eprime_dialects.support.base import Op, Value
from eprime_dialects.support.context import Reporter
from eprime_dialects.support.errors import Position, position_of
from eprime_passes.unroll.decisions import Decisions


class Place(NamedTuple):
    """A partial expression in the model."""

    location: Attribute
    label: str
    """The name of the matrix that it indexes, if there is one."""
    names: tuple[str, ...]
    """The quantifiers that it depends on."""
    is_guarded: bool


Use: TypeAlias = tuple[Any, ...]
"""One evaluation of a partial expression: its `Place`, then the value of each of its `names`."""


class NotYetError(Exception):
    """Folding met an expression that needs a warning, but only if the model really reaches it."""


class UndefinedWarnings:
    def __init__(self, reporter: Reporter, of_possible: bool) -> None:
        self.reporter = reporter
        self.of_possible = of_possible
        """Whether to warn of every expression that may be undefined, as `-Wundef` asks."""
        self.is_folding = False
        self._reported: set[Position | None] = set()

    def possible(self, use: Use) -> None:
        if self.of_possible:
            message = "Expression in model may be undefined in some cases"
            self.reporter.warn(message, use[0].location)

    def reports(self, use: Use) -> bool:
        """Whether `certain` needs a cause."""
        return not use[0].is_guarded and position_of(use[0].location) not in self._reported

    def certain(self, use: Use, cause: str) -> None:
        """The expression is undefined here, whatever the decision variables are."""
        self.possible(use)
        if not self.reports(use):
            return
        if self.is_folding:
            raise NotYetError
        place, *values = use
        self._reported.add(position_of(place.location))
        if place.names:
            pairs = zip(place.names, map(_text, values), strict=True)
            cause += ", with " + ", ".join(f"{name} = {value}" for name, value in pairs)
        hint = "it is undefined, which makes the nearest Boolean expression false"
        self.reporter.warn(cause, place.location, hint)


def _text(value: object) -> str:
    return str(value.tolist() if isinstance(value, Matrix) else value).lower()


class _Context(Enum):
    REQUIRED = "a constraint that must hold, or a conjunct of one"
    EXPOSED = "any other expression that no guard protects"
    SCALED = "a factor beside a constant, which guards the Booleans in it by being 0"
    GUARDED = "an expression that the modeller may expect to be undefined"


def _indexes_empty_literal(value: Value) -> bool:
    """`[][i]` is no slip: it is how generated models spell a lookup in an empty collection."""
    source = value.op.matrix.op if isinstance(value.op, eprime.IndexOp) else None
    return isinstance(source, eprime.ConstantOp) and source.literal.data == Matrix([])


class Guards:
    """Finds the expressions that are behind a guard, so that being undefined is no mistake.

    A constant guard that is false keeps the unroller from an expression altogether, so this only
    has to find the others: `catchUndef`, and the conditions that involve decision variables.
    """

    def __init__(self, decisions: Decisions) -> None:
        self.decisions = decisions
        self.guarded: set[Value] = set()
        self._seen: set[tuple[Value, _Context]] = set()

    def add_statement(self, op: Op) -> None:
        # An undefined constant is an error, which needs no warning.
        is_constant = isinstance(op, eprime.LettingOp | eprime.FindOp)
        context = _Context.REQUIRED if isinstance(op, eprime.RequireOp) else _Context.EXPOSED
        pending = [(arg, _Context.GUARDED if is_constant else context) for arg in op.args]
        while pending:
            value, context = use = pending.pop()
            if use in self._seen or not (value.op.args or value.op.regions):
                continue
            self._seen.add(use)
            if context is _Context.SCALED and kind_of(value) == BOOLEAN:
                context = _Context.GUARDED
            if context is _Context.GUARDED or _indexes_empty_literal(value):
                self.guarded.add(value)
            if not isinstance(value.op, eprime.NamedOp):
                pending += self._operands(value, context)

    def _operands(self, value: Value, context: _Context) -> list[tuple[Value, _Context]]:
        op, operator, guarded = value.op, operator_of(value), _Context.GUARDED
        inner = _Context.EXPOSED if context is _Context.REQUIRED else context
        if isinstance(op, eprime.ComprehensionOp):
            domains = [*op.args, *[generator.domain for generator in op.generators]]
            tests = [(condition, guarded) for condition in op.conditions]
            return [*[(domain, inner) for domain in domains], *tests, (op.element, context)]
        is_conjunction = operator in (Operator.AND, Operator.FORALL)
        if context is guarded or (context is _Context.REQUIRED and is_conjunction):
            return [(arg, context) for arg in op.args]
        if operator is Operator.CATCH_UNDEF:
            return [(op.args[0], guarded), (op.args[1], inner)]
        depends = list(map(self.decisions.occur_in, op.args))
        if operator is Operator.IF_THEN_ELSE:
            test, *branches = op.args
            return [(test, inner), *[(each, guarded if depends[0] else inner) for each in branches]]
        if operator is Operator.IMPLIES:
            premise, conclusion = op.args
            return [(premise, guarded), (conclusion, guarded if depends[0] else context)]
        if (
            operator in (Operator.FORALL, Operator.EXISTS)
            and type(op.args[0].op) is eprime.MatrixOp
        ):
            op = op.args[0].op
            depends = list(map(self.decisions.occur_in, op.args))
        elif operator not in (Operator.AND, Operator.OR):
            if operator is Operator.MUL and not all(depends):
                inner = _Context.SCALED
            return [(arg, inner) for arg in op.args]
        # Any operand of a connective may guard the others, but constants are tested first.
        is_sole = depends.count(True) == 1
        return [
            (arg, inner if is_sole and has_decision else guarded)
            for arg, has_decision in zip(op.args, depends, strict=True)
        ]
