"""Rules for the connectives. They leave `not` only on variables, `iff` and globals."""

from __future__ import annotations

from collections.abc import Sequence

from eprime_dialects.semantics.domain import BOOL, Domain
from eprime_dialects.semantics.relations import opposite
from eprime_dialects.support.base import Value
from eprime_dialects.unrolled import AndOp, CompareOp, ConstOp, IffOp, InOp, NotOp, OrOp
from eprime_passes.rewriting.builder import Builder, fold
from eprime_passes.rewriting.interner import Term


@fold(NotOp, operand=[ConstOp])
def negate_constant(build: Builder, constant: Value) -> Term:
    """not true  →  false."""
    return not constant.lo


@fold(NotOp, operand=[NotOp])
def negate_twice(build: Builder, negation: Value) -> Term:
    """not not a  →  a."""
    return negation.op.args[0]


@fold(NotOp, operand=[InOp])
def negate_membership(build: Builder, test: Value) -> Term:
    """not (x in A)  →  x in (the domain of x, less A)."""
    (tested,), (values,) = test.op.args, test.op.data
    return build.member(tested, tested.domain.minus(values))


@fold(NotOp, operand=[CompareOp])
def negate_comparison(build: Builder, comparison: Value) -> Term:
    """not (s <= k)  →  -s <= -k - 1;  not (s = k)  →  s != k."""
    return build.make(CompareOp, comparison.op.args, opposite(*comparison.op.data), BOOL)


@fold(NotOp, operand=[AndOp, OrOp])
def de_morgan(build: Builder, connective: Value) -> Term:
    """not (a and b)  →  not a or not b;  not (a or b)  →  not a and not b."""
    negations = [build.negate(item) for item in connective.op.args]
    return build.or_(negations) if type(connective.op) is AndOp else build.and_(negations)


@fold(AndOp, OrOp)
def combine_literals(
    build: Builder, is_or: bool, items: Sequence[Value], among: set[Value]
) -> Term | None:
    """a or not a  →  true;  x in A or x in B  →  x in (A union B); likewise for `and`."""
    tested = []
    for item in items:
        op = item.op
        if type(op) is InOp:
            tested.append(op.operand)
        elif type(op) is NotOp and op.operand in among:
            return is_or
    if len(tested) < 2 or len(set(tested)) == len(tested):
        return None
    merged = _merge_tests(build, items, is_or)
    return build.or_(merged) if is_or else build.and_(merged)


def _merge_tests(build: Builder, items: Sequence[Value], unite: bool) -> list[Term]:
    """The items, with one `in` for each value that several of them test."""
    merged: list[Term] = []
    tests: dict[Value, list[Domain]] = {}
    for item in items:
        if isinstance(op := item.op, InOp):
            tests.setdefault(op.operand, []).append(op.values.data)
        else:
            merged.append(item)
    for tested, (values, *others) in tests.items():
        if unite:
            values = values.union(*others)
        else:
            for other in others:
                values = values.intersect(other)
        merged.append(build.member(tested, values))
    return merged


@fold(IffOp)
def reduce_iff(build: Builder, lhs: Term, rhs: Term) -> Term | None:
    """a <-> true  →  a;  a <-> a  →  true;  not a <-> b  →  not (a <-> b)."""
    same, reduced = True, lhs is rhs
    sides = []
    for side in (lhs, rhs):
        if not isinstance(side, Value):
            same ^= not side
        elif not side.is_bool:
            same ^= not side.lo
        elif type(side.op) is NotOp:
            same, reduced = not same, True
            sides.append(side.op.operand)
        else:
            sides.append(side)
    if len(sides) == 2 and not reduced:
        return None
    if not sides or (len(sides) == 2 and sides[0] is sides[1]):
        return same
    result = sides[0] if len(sides) == 1 else build.iff(*sides)
    return result if same else build.negate(result)
