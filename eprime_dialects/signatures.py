"""Fields and checks that an `unrolled` op shares with its `flat` counterpart."""

from __future__ import annotations

from typing import Any, ClassVar

from xdsl.dialects.builtin import IntAttr, StringAttr
from xdsl.irdl import prop_def, var_operand_def

from eprime_dialects.attributes import FlagAttr, IntsAttr, RowsAttr, ShapeAttr
from eprime_dialects.base import Arity, Op, check
from eprime_dialects.scalars import ScalarType, Value

HEURISTICS = ("static", "sdf", "ldf", "srf", "conflict", "wdeg", "domoverwdeg")


class ScalarOp(Op):
    """An op over integers and Booleans."""

    inputs = var_operand_def(ScalarType)

    @property
    def scope(self) -> tuple[Value, ...]:
        """The operands, less the control literal of a reified constraint."""
        return self.args


class Variable(ScalarOp):
    ARITY: ClassVar[Arity] = (0, 0)
    DEFAULTS: ClassVar[dict[str, Any]] = {"label": ""}
    label = prop_def(StringAttr)
    """The user's name for it, as in `M[1,-7]`."""


class Weighted(ScalarOp):
    coeffs = prop_def(IntsAttr)

    def verify_op(self) -> None:
        check(len(self.coeffs.data) == len(self.scope), "expected one coefficient per term")


class LinearForm(Weighted):
    constant = prop_def(IntAttr)


class Comparison(Weighted):
    relation = prop_def(StringAttr)
    bound = prop_def(IntAttr)

    def verify_op(self) -> None:
        super().verify_op()
        check(self.relation.data in ("eq", "ne", "le"), "the relation must be eq, ne or le")


class Gcc(ScalarOp):
    targets = prop_def(IntsAttr)

    def verify_op(self) -> None:
        targets = self.targets.data
        check(len(set(targets)) == len(targets), "a target is repeated")
        check(0 < len(targets) < len(self.scope), "expected items, then one count per target")


class Table(ScalarOp):
    rows = prop_def(RowsAttr)

    def verify_op(self) -> None:
        check(set(map(len, self.rows.data)) <= {len(self.scope)}, "a row has the wrong width")


class Halves(ScalarOp):
    def verify_op(self) -> None:
        check(self.scope and len(self.scope) % 2 == 0, "expected two lists of the same length")


class Lex(Halves):
    strict = prop_def(FlagAttr)


class Inverse(Halves):
    first = prop_def(IntAttr)
    second = prop_def(IntAttr)


class Cumulative(ScalarOp):
    def verify_op(self) -> None:
        tasks, extra = divmod(len(self.scope), 3)
        check(tasks and extra == 1, "expected three lists of the same length, then a capacity")
        check(all(arg.lo >= 0 for arg in self.scope[tasks:]), "only starts can be negative")


class Circuit(ScalarOp):
    first = prop_def(IntAttr)

    def verify_op(self) -> None:
        check(len(self.scope) >= 2, "expected two nodes or more")


class Find(ScalarOp):
    label = prop_def(StringAttr)
    shape = prop_def(ShapeAttr)

    def verify_op(self) -> None:
        check(self.shape.data.size == len(self.args), "expected one operand per cell")


class Directed(ScalarOp):
    maximise = prop_def(FlagAttr)


class Search(ScalarOp):
    heuristic = prop_def(StringAttr)
    distinct = prop_def(FlagAttr)
    """True for `branching on`; false when the model only has a `heuristic`."""

    def verify_op(self) -> None:
        check(self.heuristic.data in HEURISTICS, "unknown heuristic")
