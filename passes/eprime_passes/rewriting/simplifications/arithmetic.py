"""Rules for the integer functions that are not linear."""

from __future__ import annotations

from collections.abc import Sequence

from eprime_dialects.semantics import bounds
from eprime_dialects.semantics.domain import Domain
from eprime_dialects.semantics.operators import operator_of
from eprime_dialects.support.base import Op, Value
from eprime_dialects.unrolled import (
    AbsOp,
    CountOp,
    DivOp,
    ElementOp,
    InOp,
    LookupOp,
    MaxOp,
    MinOp,
    ModOp,
    PowOp,
    ProductOp,
    SumOp,
)
from eprime_passes.rewriting.builder import Builder, fold
from eprime_passes.rewriting.interner import Term, high, low, terms_of

_INVERTIBLE_SIZE = 1024
_LARGEST_EXPANDED_POWER = 64


@fold(ProductOp)
def collect_factors(build: Builder, terms: list[Term]) -> Term | None:
    """(2 * x) * (y * 3) * a * b  →  6 * (x * y * (a and b))."""
    coeff = 1
    factors: list[Term] = []
    booleans: list[Term] = []
    pending = terms.copy()
    for term in pending:
        if not isinstance(term, Value):
            coeff *= term
        elif term.is_bool:
            booleans.append(term)
        elif isinstance(op := term.op, ProductOp):
            pending += op.factors
        elif isinstance(op, SumOp) and len(op.terms) == 1 and not op.constant.data:
            pending += (*op.coeffs.data, *op.terms)
        else:
            factors.append(term)
    if len(booleans) < 2 <= len(factors) + len(booleans) == len(pending):
        return None
    condition = build.and_(booleans) if booleans else True
    if isinstance(condition, Value):
        factors.append(condition)
    else:
        coeff *= condition
    if not coeff or not factors:
        return coeff
    result = factors[0] if len(factors) == 1 else build.product(factors)
    return result if coeff == 1 else build.sum(((coeff, result),))


@fold(DivOp)
def divide_by_unit(build: Builder, dividend: Term, divisor: Term) -> Term | None:
    """x / 1  →  x;  x / -1  →  -x."""
    if isinstance(divisor, int) and abs(divisor) <= 1:
        return build.sum(((divisor or 1, dividend),))
    return None


@fold(ModOp)
def mod_within_one_period(build: Builder, dividend: Term, divisor: Term) -> Term | None:
    """x % 10  →  x - 20, where x : 20..29."""
    if isinstance(divisor, int) and divisor:
        whole = low(dividend) // divisor
        if whole == high(dividend) // divisor:
            return build.sum(((1, dividend),), -whole * divisor)
    return None


@fold(PowOp)
def expand_power(build: Builder, base: Term, exponent: Term) -> Term | None:
    """x ** 3  →  x * x * x;  x ** 1001  →  x, where x : -1..1."""
    if not isinstance(exponent, int):
        return None
    if exponent > 2 and low(base) >= -1 and high(base) <= 1:
        exponent = 2 - exponent % 2
    if exponent > _LARGEST_EXPANDED_POWER:
        return None
    return build.product([base] * max(exponent, 0))


@fold(AbsOp)
def abs_of_known_sign(build: Builder, operand: Term) -> Term | None:
    """|x|  →  x, where x >= 0;  |x|  →  -x, where x <= 0."""
    if low(operand) >= 0:
        return operand
    return build.sum(((-1, operand),)) if high(operand) <= 0 else None


@fold(AbsOp)
def abs_of_negated_sum(build: Builder, operand: Term) -> Term | None:
    """|-x + y|  →  |x - y|, so that both are one op."""
    op = operand.op if isinstance(operand, Value) else None
    if isinstance(op, SumOp) and op.terms and op.coeffs.data[0] < 0:
        return build.abs(build.sum(((-1, operand),)))
    return None


@fold(MinOp, MaxOp)
def flatten_extremum(build: Builder, is_max: bool, items: list[Term]) -> Term | None:
    """max(x, max(y, x), z)  →  max(x, y), where z is never above the least value of y."""
    cls = MaxOp if is_max else MinOp
    flat: list[Term] = []
    for item in items:
        flat += item.op.args if isinstance(item, Value) and type(item.op) is cls else (item,)
    flat = terms_of(flat)
    if is_max:
        leader = max(flat, key=lambda term: (low(term), high(term)))
        rivals = [term for term in flat if high(term) > low(leader)]
    else:
        leader = min(flat, key=lambda term: (high(term), low(term)))
        rivals = [term for term in flat if low(term) < high(leader)]
    kept = list(dict.fromkeys([leader, *rivals]))
    if len(kept) == 1:
        return leader
    if flat == items and len(kept) == len(items):
        return None
    return build.max(kept) if is_max else build.min(kept)


@fold(MinOp, MaxOp)
def extremum_of_booleans(build: Builder, is_max: bool, items: list[Term]) -> Term | None:
    """max(a, b)  →  a or b;  min(a, b)  →  a and b."""
    if all(isinstance(item, Value) and item.is_bool for item in items):
        return build.or_(items) if is_max else build.and_(items)
    return None


@fold(ElementOp)
def element_at_known_index(
    build: Builder, index: Term, items: Sequence[Term], first: int
) -> Term | None:
    """[x, y, z][2]  →  y."""
    if high(index) <= first:
        return items[0]
    if low(index) >= first + len(items) - 1:
        return items[-1]
    return None if isinstance(index, Value) else items[index - first]


@fold(ElementOp)
def shift_index(build: Builder, index: Term, items: Sequence[Term], first: int) -> Term | None:
    """M[i + 1], with M indexed from 1  →  M[i], with M indexed from 0."""
    op = index.op if isinstance(index, Value) else None
    if isinstance(op, SumOp) and op.coeffs.data == (1,):
        return build.element(op.terms[0], first - op.constant.data, items)
    return None


@fold(LookupOp)
def lookup_as_sum(build: Builder, index: Term, first: int, entries: tuple[int, ...]) -> Term | None:
    """[3, 5, 7][i]  →  2 * i + 1."""
    if not isinstance(index, Value):
        return entries[index - first]
    start = entries[index.lo - first]
    step = (entries[index.hi - first] - start) // (index.hi - index.lo)
    if step and all(
        entries[at - first] == start + step * (at - index.lo) for at in index.domain.values()
    ):
        return build.sum(((step, index),), start - step * index.lo)
    return None


@fold(CountOp)
def drop_decided_items(build: Builder, items: list[Term], target: int) -> Term | None:
    """count([x, y, 3, z], 3)  →  count([x, y], 3) + 1, where z cannot be 3."""
    unknown = [item for item in items if isinstance(item, Value) and target in item.domain]
    if len(unknown) == len(items):
        return None
    certain = sum(isinstance(item, int) and item == target for item in items)
    tests = _as_tests(build, unknown, target)
    return build.sum(tests or [(1, build.count(unknown, target))], certain)


@fold(CountOp)
def count_as_sum(build: Builder, items: list[Term], target: int) -> Term | None:
    """count([x, y], 1)  →  (x = 1) + (y = 1), for one item or items of two values each."""
    tests = _as_tests(build, items, target)
    return None if tests is None else build.sum(tests)


def _as_tests(build: Builder, items: Sequence[Term], target: int) -> list[tuple[int, Term]] | None:
    if len(items) < 2 or all(high(item) - low(item) == 1 for item in items):
        return [(1, build.eq(item, target)) for item in items]
    return None


@fold(InOp, operand=[AbsOp])
def invert_abs(build: Builder, magnitude: Value, inside: Domain) -> Term:
    """|x| in {2}  →  x in {-2, 2}."""
    inside = inside.clip(0, inside.hi)
    return build.member(magnitude.op.args[0], inside.union(inside.negate()))


@fold(InOp, operand=[ProductOp, DivOp, ModOp, PowOp, MinOp, MaxOp, LookupOp])
def invert_function(build: Builder, result: Value, inside: Domain) -> Term | None:
    """x % 3 in {0}  →  x in {0, 3, 6, 9}, for any function of one unknown with few values."""
    op = result.op
    unknowns = {arg for arg in op.args if arg.lo != arg.hi}
    if len(unknowns) != 1 or bounds.is_unbounded(result.domain):
        return None
    operand = unknowns.pop()
    if operand.domain.size > _INVERTIBLE_SIZE and type(op) is not LookupOp:
        return None
    inverse = build.inverses.get(result)
    if inverse is None:
        inverse = build.inverses[result] = _invert(op, operand)
    results = (
        inside.values() if inside.size < len(inverse) else filter(inside.__contains__, inverse)
    )
    sources = [source for each in results for source in inverse.get(each, ())]
    return build.member(operand, Domain.of_values(sources))


def _invert(op: Op, operand: Value) -> dict[int, list[int]]:
    """For each result of an op with one unknown operand, the operand's values that give it."""
    operator = operator_of(op)
    assert operator is not None
    inverse: dict[int, list[int]] = {}
    for source in operand.domain.values():
        result = operator.value([source if arg is operand else arg.lo for arg in op.args])
        inverse.setdefault(result, []).append(source)
    return inverse
