"""Linear constraints on two integers, which need no auxiliary variable."""

from __future__ import annotations

from functools import lru_cache

from eprime_dialects.cnf import ladders
from eprime_dialects.cnf.adders import post_sum
from eprime_dialects.cnf.clauses import Cnf, Template, negated
from eprime_dialects.sat import FALSE, TRUE
from eprime_dialects.semantics.relations import EQ, LE, Relation
from eprime_passes.sat.from_flat.integers import Integer
from eprime_passes.sat.from_flat.translation import Translation

Term = tuple[int, Integer]
"""A coefficient and what it multiplies."""

_LOPSIDED = 4
"""An integer with this many times the values of the other is not asked for all its literals."""
_WORTH_A_LADDER = 10
"""Up to this many values, a loop is quicker than cutting clauses from two whole ladders."""
_LARGEST_TEMPLATE = 200


def post_pair(
    state: Translation,
    left: Term,
    right: Term,
    relation: Relation,
    bound: int,
    when: int = TRUE,
    unless: int = FALSE,
) -> None:
    """The two terms add up to something `relation` (le or eq) `bound`."""
    (a, x), (b, y) = left, right
    if relation == EQ and x.is_in_bits and y.is_in_bits and not (x.is_unary and y.is_unary):
        is_unary = False  # One of them would get a second encoding for this alone.
    else:
        is_unary = max(x.size, y.size) <= state.budget.small or affords_pairs(state, [x], y)
    if is_unary:
        post_unary_pair(state.cnf, left, right, relation, bound, when, unless)
    else:
        post_sum(state.gates, x.bits(a) + y.bits(b), relation, bound, when, unless)


def post_unary_pair(
    cnf: Cnf,
    left: Term,
    right: Term,
    relation: Relation,
    bound: int,
    when: int,
    unless: int = FALSE,
) -> None:
    if left[1].size > right[1].size:
        left, right = right, left
    (a, x), (b, y) = left, right
    if relation == LE:
        pair_at_most(cnf, left, right, bound, when)
        pair_at_most(cnf, (-a, x), (-b, y), -bound - 1, unless)
    elif unless == FALSE and _prefers_order(x, y):
        pair_at_most(cnf, left, right, bound, when)
        pair_at_most(cnf, (-a, x), (-b, y), -bound, when)
    else:
        _pair_equals(cnf, left, right, bound, when, unless)


def affords_pairs(
    state: Translation, items: list[Integer], other: Integer, copies: int = 1
) -> bool:
    """Whether each item can be compared with the other integer value by value."""
    unary = binary = 0
    for item in items:
        fewer, more = sorted((item.size, other.size))
        width = max(item.width, other.width)
        # A literal of a variable that is held in binary costs a clause per bit.
        unary += 2 * fewer * (width if more > state.budget.threshold else 1)
        binary += 6 * width
    return state.budget.affords_pairs(unary, binary, copies)


def _prefers_order(x: Integer, y: Integer) -> bool:
    """Whether order literals add fewer kinds of literal than direct ones would."""
    direct = x.root.wants_direct + y.root.wants_direct
    return not direct or x.root.wants_order + y.root.wants_order > direct


def pair_at_most(
    cnf: Cnf, left: Term, right: Term, bound: int, guard: int, second_guard: int = TRUE
) -> None:
    """Both guards -> left + right <= bound, on order literals."""
    if guard == FALSE:
        return
    if left[1].size > right[1].size:
        left, right = right, left
    (a, x), (b, y) = left, right
    if x.size > _WORTH_A_LADDER and y.size <= _LOPSIDED * x.size and second_guard == TRUE:
        ladders.at_most(cnf, (x.ladder(a), y.ladder(b)), bound, guard)
        return
    escape = [-literal for literal in (guard, second_guard) if literal != TRUE]
    latest = TRUE
    for value, below in zip(*x.ladder(a), strict=True):
        room = bound - value
        fits = -y.at_least(room // b + 1) if b > 0 else y.at_least(-(room // -b))
        if fits != latest:
            cnf.add(*escape, below, fits)
            if fits == FALSE:
                break
            latest = fits


def _pair_equals(cnf: Cnf, left: Term, right: Term, bound: int, when: int, unless: int) -> None:
    """The support encoding."""
    (a, x), (b, y) = left, right
    if a == -b and not bound and x.domain == y.domain and 2 < x.size <= _LARGEST_TEMPLATE:
        guards = [literal for literal in (when, unless) if abs(literal) != TRUE]
        template = _equality(x.size, *[g if abs(g) == TRUE else None for g in (when, unless)])
        inputs = [*x.direct(), *y.direct(), *guards]
        if TRUE not in inputs and FALSE not in inputs:
            template.instantiate(cnf, inputs)
            return
    absent = negated(x.direct())
    partners = _partners(left, right, bound)
    if when != FALSE:
        cnf.add_each(-when, absent, partners)
        if x.size > 2 and y.size <= _LOPSIDED * x.size:
            cnf.add_each(-when, negated(y.direct()), _partners(right, left, bound))
        elif x.size > 2:
            cnf.add_each(-when, negated(partners), x.direct())
    if unless != FALSE:
        cnf.add_each(-unless, absent, negated(partners))


@lru_cache(maxsize=256)
def _equality(size: int, when: int | None, unless: int | None) -> Template:
    """The support encoding of x = y over one domain. A guard that is None is a last input."""
    cnf = Cnf()
    xs, ys = cnf.fresh_many(size), cnf.fresh_many(size)
    when, unless = when or cnf.fresh(), unless or cnf.fresh()
    cnf.add_each(-when, negated(xs), ys)
    cnf.add_each(-when, negated(ys), xs)
    cnf.add_each(-unless, negated(xs), negated(ys))
    return Template(cnf, cnf.variables - 1)


def _partners(left: Term, right: Term, bound: int) -> list[int]:
    """For each value on the left, the literal of the value on the right that makes up the bound."""
    (a, x), (b, y) = left, right
    if a == -b and not bound and x.domain == y.domain:
        return y.direct()
    if abs(b) == 1:
        return [y.equals(b * (bound - a * value)) for value in x.values]
    rests = [bound - a * value for value in x.values]
    return [FALSE if rest % b else y.equals(rest // b) for rest in rests]
