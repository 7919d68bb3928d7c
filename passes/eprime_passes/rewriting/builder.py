"""The one way to make `unrolled` expressions: folded, in normal form, and each of them once.

Constructors take and return terms: Python constants or IR values. Each tries the named rules of
`simplifications` before it makes an op, so it may return a constant, an operand, or another kind
of op than its name says. Constructors trust the types of their operands, and may leave unused ops
behind: finish with `sweep.remove_dead_ops`.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from itertools import product
from math import gcd
from typing import TypeVar

from xdsl.dialects.builtin import ModuleOp
from xdsl.ir import Block, Operation
from xdsl.pattern_rewriter import PatternRewriter

from eprime_dialects import unrolled
from eprime_dialects.semantics import bounds
from eprime_dialects.semantics.domain import BOOL, INFINITY, Domain
from eprime_dialects.semantics.operators import OPERATORS
from eprime_dialects.semantics.relations import EQ, LE, NE, Relation
from eprime_dialects.support.attributes import Origin
from eprime_dialects.support.base import Op, Value
from eprime_dialects.support.blocks import ops_of
from eprime_dialects.support.context import current_reporter
from eprime_dialects.support.errors import ModelError
from eprime_dialects.unrolled import AndOp, CompareOp, InOp, NotOp, OrOp, SumOp, VarOp
from eprime_passes.rewriting import normal_form
from eprime_passes.rewriting.global_constraints import GLOBAL_OPS, GlobalBuilder
from eprime_passes.rewriting.interner import Interner, Term, domain_of, fixed, rank_of, terms_of
from eprime_passes.rewriting.normal_form import Pairs, collect, flatten

NO_ORIGIN = Origin()

Fold = Callable[..., Term | None]
FoldT = TypeVar("FoldT", bound=Fold)
_FoldKey = type[Op] | tuple[type[Op], type[Op]]
FOLDS: defaultdict[_FoldKey, list[Fold]] = defaultdict(list)
"""The folds for a class of op, or for a class of op and the class of its operand."""


def fold(*classes: type[Op], operand: Sequence[type[Op]] = ()) -> Callable[[FoldT], FoldT]:
    """Mark an identity that the builder tries on the parts of an op, so that the op is never made.

    The function gives a simpler term, or None. With `operand`, it is only tried if an op of one
    of those classes made the one operand. Folds are tried in the order of their definition.
    """

    def register(function: FoldT) -> FoldT:
        for key in product(classes, operand) if operand else classes:
            FOLDS[key].append(function)
        return function

    return register


class Builder(GlobalBuilder, Interner):
    """Makes expressions and constraints. `GlobalBuilder` has the constructors of the globals."""

    def __init__(self, block: Block, anchor: Operation | None = None, share: bool = True) -> None:
        super().__init__(block, anchor)
        self.share = share
        self.keeps_repeats = False
        self.required: set[Value] = set()
        self.posted: list[Value] = []
        """The constraints that `require` added."""
        self.inverses: dict[Value, dict[int, list[int]]] = {}
        """For a function of one unknown, the values of the unknown that give each result."""
        reporter = current_reporter()
        self.reporter = reporter if reporter and reporter.follows_builders else None
        self.definitions: set[Value] = set()
        """The constraints that `define` added."""
        self.replaced: dict[Value, Term] = {}
        """In a sweep: the replacements that later ops have yet to hear of."""

    @classmethod
    def over(cls, module: ModuleOp) -> Builder:
        """A builder that appends to a module, and reuses the expressions already in it."""
        builder = cls(module.body.block)
        for op in ops_of(module):
            if op.maybe_value:
                builder.adopt(op)
        return builder

    @classmethod
    def after(cls, block: Block, ops: Iterable[Operation]) -> Builder:
        """A builder that ranks its values after those of the block's ops, by their positions.

        Unlike `over` it does not index them, so it is cheap; a later CSE merges any duplicates.
        """
        builder = cls(block)
        for op in ops:
            builder.rank += 1
            if isinstance(op, Op) and op.maybe_value:
                op.value.rank = builder.rank
        return builder

    def before(self, op: Operation) -> Builder:
        """Insert in front of this op from now on, with its location. For rewrite patterns."""
        self.anchor, self.location = op, op.location
        self.required.clear()
        self.forget()
        return self

    def appending_for(self, op: Operation, rewriter: PatternRewriter) -> Builder:
        """For a pattern whose new constraints go last, where all that they use is defined."""
        self.rewriter, self.location = rewriter, op.location
        return self

    def operands(self, op: Op) -> list[Term]:
        """The operands of an op as rewritten so far. `op.split` groups them by name."""
        return list(map(self.replaced.get, op.args, op.args))

    def _fold(self, key: _FoldKey, *arguments: object) -> Term | None:
        """What the first rule that applies gives."""
        for rule in FOLDS[key]:
            result = rule(self, *arguments)
            if result is not None:
                self._took(rule.__name__)
                return result
        return None

    def _took(self, step: str) -> None:
        """Report a fold or a step of the normal form, in CamelCase as patterns are."""
        if self.reporter:
            self.reporter.fire(step.title().replace("_", ""), self.location)

    # Connectives

    def negate(self, term: Term) -> Term:
        if not isinstance(term, Value):
            return not term
        result = self._results.get(term)
        if result is None:
            result = self._fold((NotOp, type(term.op)), term)
            if result is None:
                result = self.make(NotOp, (term,), (), BOOL) if term.is_bool else not term.lo
            self._results[term] = result
        return result

    def and_(self, terms: Iterable[Term]) -> Term:
        return self._connect(AndOp, terms, False)

    def or_(self, terms: Iterable[Term]) -> Term:
        return self._connect(OrOp, terms, True)

    def implies(self, premise: Term, conclusion: Term) -> Term:
        return self._connect(OrOp, (self.negate(premise), conclusion), True)

    def _connect(self, cls: type[AndOp | OrOp], terms: Iterable[Term], is_or: bool) -> Term:
        if self.reporter and not normal_form.is_flat(cls, terms := list(terms)):
            self._took("flatten_connective")
        operands = flatten(cls, terms)
        if operands is None:
            return is_or
        if len(operands) < 2:
            return operands.pop() if operands else not is_or
        args = sorted(operands, key=rank_of)
        for rule in FOLDS[cls]:  # As `_fold`, whose call would show in this hot loop.
            result = rule(self, is_or, args, operands)
            if result is not None:
                self._took(rule.__name__)
                return result
        return self.make(cls, tuple(args), (), BOOL)

    def iff(self, left: Term, right: Term) -> Term:
        result = self._fold(unrolled.IffOp, left, right)
        if result is not None:
            return result
        sides = sorted(self.values((left, right)), key=rank_of)
        return self.make(unrolled.IffOp, tuple(sides), (), BOOL)

    def xor(self, terms: Sequence[Term]) -> Term:
        """An odd number of the terms are true."""
        if len(terms) < 2:
            return terms[0] if terms else False
        half = len(terms) // 2
        return self.negate(self.iff(self.xor(terms[:half]), self.xor(terms[half:])))

    def make_table(self, term: Term) -> Term:
        if not isinstance(term, Value) or type(term.op) is unrolled.MakeTableOp:
            return term
        return self.make(unrolled.MakeTableOp, (term,), (), BOOL)

    # Sums and tests

    def sum(self, pairs: Pairs, constant: int = 0) -> Term:
        if self.reporter and not normal_form.is_collected(pairs := list(pairs)):
            self._took("collect_terms")
        args, coeffs, offset = collect(pairs)
        offset += constant
        if not args:
            return offset
        if len(args) > 1:
            least, most = bounds.linear_span(coeffs, args)
            domain = Domain(((least + offset, most + offset),))
        elif coeffs[0] == 1 and not offset:
            return args[0]
        else:
            domain = bounds.affine(args[0].domain, coeffs[0], offset)
        return self.make(SumOp, tuple(args), (tuple(coeffs), offset), domain)

    def add(self, terms: Iterable[Term]) -> Term:
        return self.sum([(1, term) for term in terms])

    def eq(self, left: Term, right: Term) -> Term:
        return self._relate(left, EQ, right, 0)

    def ne(self, left: Term, right: Term) -> Term:
        return self._relate(left, NE, right, 0)

    def le(self, left: Term, right: Term) -> Term:
        return self._relate(left, LE, right, 0)

    def lt(self, left: Term, right: Term) -> Term:
        return self._relate(left, LE, right, -1)

    def at_least(self, term: Term, least: int) -> Term:
        return self.member(term, Domain.interval(least, INFINITY))

    def _relate(self, left: Term, relation: Relation, right: Term, bound: int) -> Term:
        key = (left, relation, right, bound)
        result = self._results.get(key)
        if result is None:
            if type(left) is Value and type(right) is int:
                result = self._test(left, 1, relation, right + bound)
            else:
                result = self.compare(((1, left), (-1, right)), relation, bound)
            self._results[key] = result
        return result

    def _test(self, value: Value, sign: int, relation: Relation, bound: int) -> Term:
        if relation == LE:
            span = (value.lo, bound) if sign > 0 else (-bound, value.hi)
            return self.member(value, Domain.interval(*span))
        only = Domain(((bound, bound),))
        return self.member(value, only if relation == EQ else value.domain.minus(only))

    def compare(self, pairs: Pairs, relation: Relation, bound: int = 0) -> Term:
        """The sum is `relation` (EQ, NE or LE) the bound."""
        if self.reporter and not normal_form.is_collected(pairs := list(pairs)):
            self._took("collect_terms")
        args, coeffs, constant = collect(pairs)
        bound -= constant
        if not args:
            return bound >= 0 if relation == LE else (bound == 0) == (relation == EQ)
        divisor = gcd(*coeffs)
        if divisor > 1:
            self._took("divide_comparison")
        if relation != LE:
            if bound % divisor:
                return relation == NE
            if coeffs[0] < 0:
                divisor = -divisor
        if divisor != 1:
            bound //= divisor
            coeffs = [coeff // divisor for coeff in coeffs]
        if len(args) == 1:
            self._took("compare_one_term")
            return self._test(args[0], coeffs[0], relation, bound)
        span = bounds.linear_span(coeffs, args)
        for rule in FOLDS[CompareOp]:  # As `_fold`, whose call would show in this hot loop.
            result = rule(self, args, coeffs, relation, bound, span)
            if result is not None:
                self._took(rule.__name__)
                return result
        return self.make(CompareOp, tuple(args), (tuple(coeffs), relation, bound), BOOL)

    def member(self, term: Term, values: Domain) -> Term:
        """The term is one of the values, which may include open ranges."""
        if not isinstance(term, Value):
            return term in values
        inside = term.domain.intersect(values)
        if not inside or inside == term.domain:
            self._took("decide_membership")
            return bool(inside)
        if term.is_bool:
            self._took("decide_membership")
            return term if inside[0][0] else self.negate(term)
        cls = type(term.op)
        if cls is not VarOp and (result := self._fold((InOp, cls), term, inside)) is not None:
            return result
        return self.make(InOp, (term,), (inside,), BOOL)

    # Functions that are not linear. All are total, as their ops define them.

    def _function(self, cls: type[Op], args: Iterable[Term], domain: Domain, *data: object) -> Term:
        if domain.lo == domain.hi:
            self._took("fold_constant")
            return domain.lo
        return self.make(cls, self.values(args), data, domain)

    def _operator(self, cls: type[Op], *args: Term) -> Term:
        """A function with no fields, on operands whose order matters."""
        args = tuple(terms_of(args))
        result = self._fold(cls, *args)
        return self._function(cls, args, _result_domain(cls, args)) if result is None else result

    def product(self, terms: Iterable[Term]) -> Term:
        """Constants move out to a `sum`, and Boolean factors are joined by `and`."""
        terms = terms_of(terms)
        result = self._fold(unrolled.ProductOp, terms)
        if result is not None:
            return result
        factors = sorted(self.values(terms), key=rank_of)
        domain = bounds.product([(factor, factor.domain) for factor in factors])
        return self._function(unrolled.ProductOp, factors, domain)

    def div(self, dividend: Term, divisor: Term) -> Term:
        return self._operator(unrolled.DivOp, dividend, divisor)

    def mod(self, dividend: Term, divisor: Term) -> Term:
        return self._operator(unrolled.ModOp, dividend, divisor)

    def pow(self, base: Term, exponent: Term) -> Term:
        return self._operator(unrolled.PowOp, base, exponent)

    def abs(self, term: Term) -> Term:
        return self._operator(unrolled.AbsOp, term)

    def min(self, terms: Iterable[Term]) -> Term:
        return self._extremum(unrolled.MinOp, terms_of(terms))

    def max(self, terms: Iterable[Term]) -> Term:
        return self._extremum(unrolled.MaxOp, terms_of(terms))

    def _extremum(self, cls: type[Op], items: list[Term]) -> Term:
        result = self._fold(cls, cls is unrolled.MaxOp, items)
        if result is not None:
            return result
        args = sorted(self.values(items), key=rank_of)
        return self._function(cls, args, _result_domain(cls, args))

    def element(self, index: Term, first: int, items: Sequence[Term]) -> Term:
        """The item at the index, counted from `first`. Past either end, the item at that end."""
        index = fixed(index)
        result = self._fold(unrolled.ElementOp, index, items, first)
        if result is not None:
            return result
        assert isinstance(index, Value)
        last = first + len(items) - 1
        if max(first - index.lo, 0) + max(index.hi - last, 0) > len(items) + 8:
            return self.element(self.max([self.min([index, last]), first]), first, items)
        reached = normal_form.reached_items(index, first, items)
        distinct = set(reached)
        entries = [item for item in distinct if not isinstance(item, Value)]
        is_lookup = len(entries) == len(distinct)
        if is_lookup or len(distinct) == 1 or len(reached) < len(items):
            self._took("trim_items")
        if len(distinct) == 1:
            return reached[0]
        if not is_lookup:
            domain = Domain().union(*[domain_of(item) for item in distinct])
            return self._function(unrolled.ElementOp, (index, *reached), domain, index.lo)
        data = (index.lo, tuple(reached))
        result = self._fold(unrolled.LookupOp, index, *data)
        if result is not None:
            return result
        return self._function(unrolled.LookupOp, (index,), Domain.of_values(entries), *data)

    def count(self, items: Iterable[Term], target: Term) -> Term:
        target = fixed(target)
        if isinstance(target, Value):
            return self.add([self.eq(item, target) for item in items])
        items = terms_of(items)
        result = self._fold(unrolled.CountOp, items, target)
        if result is not None:
            return result
        args = sorted(self.values(items), key=rank_of)
        return self._function(unrolled.CountOp, args, Domain.interval(0, len(args)), int(target))

    # Statements

    def require(self, term: Term, origin: Origin = NO_ORIGIN) -> None:
        """Post a constraint: each operand of an `and` on its own, and none of them twice."""
        if isinstance(term, Value) and term.is_bool:
            parts = term.op.args if type(term.op) is unrolled.AndOp else (term,)
        elif term.lo if isinstance(term, Value) else term:
            return
        else:
            parts = (self.value(0),)
        for part in parts:
            if part not in self.required or self.keeps_repeats:
                self.required.add(part)
                self.posted.append(part)
                properties = unrolled.RequireOp.properties_of((origin,))
                self.emit_with(unrolled.RequireOp, (part,), properties)
        if not self.share:
            self.forget()

    def define(self, term: Term) -> None:
        """`require`, with the promise that it only gives values to new variables."""
        before = len(self.posted)
        self.require(term)
        self.definitions.update(self.posted[before:])

    def hint(self, term: Term, values: Domain) -> None:
        """Note that the constraints keep an integer expression within these values."""
        if isinstance(term, Value) and term.op.args and not term.is_bool:
            inside = term.domain.intersect(values)
            if inside and inside != term.domain:
                self.emit(unrolled.HintOp, (term,), (inside,))

    def remake(self, op: Op, args: Sequence[Term]) -> Term:
        """An op like this one on other operands: the term for an expression, else `True`."""
        if type(op) in GLOBAL_OPS:
            return self.remake_global(op, args)
        remake = _REMAKE.get(type(op))
        if remake is None:
            raise ModelError(f"{op.name} is not an op of the unrolled dialect", op.location)
        result = remake(self, args, *op.data)
        return True if result is None else result


def _result_domain(cls: type[Op], args: Sequence[Term]) -> Domain:
    return OPERATORS[cls.name.partition(".")[2]]().domain([domain_of(arg) for arg in args])


def _statement(cls: type[Op]) -> Callable[..., None]:
    def remake(builder: Builder, args: Sequence[Term], *data: object) -> None:
        builder.emit_with(cls, builder.values(args), cls.properties_of(data))

    return remake


_REMAKE: dict[type[Op], Callable[..., Term | None]] = {
    unrolled.NotOp: lambda b, args: b.negate(args[0]),
    unrolled.AndOp: Builder.and_,
    unrolled.OrOp: Builder.or_,
    unrolled.IffOp: lambda b, args: b.iff(*args),
    unrolled.MakeTableOp: lambda b, args: b.make_table(args[0]),
    unrolled.InOp: lambda b, args, values: b.member(args[0], values),
    unrolled.CompareOp: lambda b, args, coeffs, relation, bound: b.compare(
        zip(coeffs, args, strict=True), relation, bound
    ),
    unrolled.SumOp: lambda b, args, coeffs, offset: b.sum(zip(coeffs, args, strict=True), offset),
    unrolled.ProductOp: Builder.product,
    unrolled.DivOp: lambda b, args: b.div(*args),
    unrolled.ModOp: lambda b, args: b.mod(*args),
    unrolled.PowOp: lambda b, args: b.pow(*args),
    unrolled.AbsOp: lambda b, args: b.abs(args[0]),
    unrolled.MinOp: Builder.min,
    unrolled.MaxOp: Builder.max,
    unrolled.ElementOp: lambda b, args, first: b.element(args[0], first, args[1:]),
    unrolled.LookupOp: lambda b, args, first, entries: b.element(args[0], first, entries),
    unrolled.CountOp: Builder.count,
    unrolled.RequireOp: lambda b, args, origin: b.require(args[0], origin),
    unrolled.HintOp: lambda b, args, values: b.hint(args[0], values),
    unrolled.StructureOp: lambda *_: None,
    unrolled.FindOp: _statement(unrolled.FindOp),
    unrolled.ObjectiveOp: _statement(unrolled.ObjectiveOp),
    unrolled.SearchOp: _statement(unrolled.SearchOp),
}
