"""Rules for the `flat` dialect, and the builder that they make constraints with."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Iterable, Sequence
from typing import ClassVar

from typing_extensions import TypeVar
from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp
from xdsl.ir import Operation
from xdsl.pattern_rewriter import PatternRewriter, RewritePattern

from eprime_dialects import flat
from eprime_dialects.semantics.domain import BOOL, Domain
from eprime_dialects.support.base import Op, Value
from eprime_dialects.support.blocks import Inserter, erase, ops_of, remove
from eprime_passes.rewriting.patterns import Pattern, apply_patterns, check_dialect

OpT = TypeVar("OpT", bound=Op, default=Op)


class FlatBuilder:
    """Makes values and constraints in front of an op, with its location. It simplifies nothing."""

    def __init__(self, op: Operation, rewriter: PatternRewriter) -> None:
        self._inserter = Inserter.through(rewriter, op)

    def variable(self, domain: Domain, label: str = "") -> Value:
        """A new variable; a Boolean one if the domain is `BOOL`."""
        return self._inserter.emit(flat.VarOp, (), (label,), domain).value

    def constant(self, number: int) -> Value:
        return self._inserter.emit(flat.ConstOp, (), (), Domain.single(int(number))).value

    def member(self, variable: Value, values: Domain) -> Value:
        """The literal "this integer variable is one of the values"."""
        literal = self._inserter.emit(flat.InOp, (variable,), (values,), BOOL)
        literal.verify()
        return literal.value

    def negate(self, literal: Value) -> Value:
        op = literal.op
        if isinstance(op, flat.NotOp):
            return op.operand
        if isinstance(op, flat.InOp):
            return self.member(op.operand, op.operand.domain.minus(op.values.data))
        if isinstance(op, flat.ConstOp):
            return self.constant(not literal.lo)
        negation = self._inserter.emit(flat.NotOp, (literal,), (), BOOL)
        negation.verify()
        return negation.value

    def post(
        self,
        cls: type[Op],
        operands: Iterable[Value | int],
        *,
        implied_by: Value | None = None,
        iff: Value | None = None,
        **fields: object,
    ) -> None:
        """A constraint C: `implied_by` → C, or `iff` ↔ C, or with neither C itself."""
        args = [each if isinstance(each, Value) else self.constant(each) for each in operands]
        controls = {flat.IMPLIES: implied_by, flat.IFF: iff}
        for mode, control in controls.items():
            if control is not None:
                if "mode" in fields or not issubclass(cls, flat.ReifiableOp):
                    raise ValueError(f"{cls.name} cannot take this control literal")
                fields["mode"] = mode
                args.append(control)
        fields = {**cls.DEFAULTS, **fields}
        names = [name for name, _ in cls.fields()]
        if set(fields) != set(names):
            raise ValueError(f"the fields of {cls.name} are: {', '.join(names)}")
        data = tuple(_frozen(fields[name]) for name in names)
        self._inserter.emit_with(cls, args, cls.properties_of(data)).verify()


def _frozen(datum: object) -> object:
    return tuple(map(_frozen, datum)) if isinstance(datum, list) else datum


class ConstraintPattern(Pattern[OpT]):
    """A pattern that replaces a constraint of the `flat` dialect by others."""

    MATCHES: ClassVar[tuple[type[Operation], ...]] = (flat.ReifiableOp, flat.FunctionOp)

    @abstractmethod
    def rewrite(self, op: OpT, build: FlatBuilder) -> bool | None:
        """True if what it posted replaces the op. Otherwise the op stays, beside any additions."""

    def apply(self, op: OpT, rewriter: PatternRewriter) -> None:
        # xDSL's walker comes back to an op that is kept, and must not add its constraints again.
        seen: set[Op] = vars(self).setdefault("_seen", set())
        if op not in seen:
            seen.add(op)
            if self.rewrite(op, FlatBuilder(op, rewriter)):
                erase(op, rewriter)


def apply_flat_rewrites(ctx: Context, module: ModuleOp, patterns: Sequence[RewritePattern]) -> bool:
    """Offer each op to the patterns once, and drop the values that are then unused."""
    check_dialect(module, "flat", "this pass")
    changed = apply_patterns(ctx, module, patterns)
    if changed:
        for op in reversed(ops_of(module)):
            if op.maybe_value and not op.value.use_count:
                remove(op)
    return changed
