"""Adding up order-encoded terms in pairs (Bailleux and Boufkhad 2003)."""

from __future__ import annotations

from bisect import bisect_left
from collections import deque
from collections.abc import Iterable, Sequence
from functools import lru_cache

from eprime_dialects.cnf.clauses import Cnf, Template, negated
from eprime_dialects.cnf.ladders import ZERO, Ladder, at_most, pairwise_sums
from eprime_dialects.sat import FALSE

_LARGEST_TEMPLATE = 200


def sum_node(
    cnf: Cnf,
    left: Ladder,
    right: Ladder,
    values: Sequence[int],
    holds: bool = False,
    exact: bool = False,
    both_ways: bool = False,
) -> Ladder:
    """A term with these values that is at least left + right, and if `both_ways` no more.

    Sums beyond its ends count as those ends, unless they are ruled out: the large ones when the
    constraint `holds`, and the small too if it is `exact`.
    """
    node = Ladder(values, [FALSE, *negated(cnf.fresh_many(len(values) - 1))])
    how = holds, exact, both_ways
    pairs = len(left.values) * len(right.values)
    # With weights that vary, few of the larger shapes ever recur.
    if pairs <= _LARGEST_TEMPLATE and (pairs <= 4 or len(values) < pairs - 1):
        template = _node_template(tuple(left.values), tuple(right.values), tuple(values), *how)
        template.instantiate(cnf, [*left.below[1:], *right.below[1:], *node.below[1:]])
    else:
        _define(cnf, left, right, node, *how)
    return node


@lru_cache(maxsize=512)
def _node_template(
    left: tuple[int, ...], right: tuple[int, ...], node: tuple[int, ...], *how: bool
) -> Template:
    """Most nodes are small, and of a few shapes."""
    scratch = Cnf()
    a, b, c = (Ladder(x, [FALSE, *scratch.fresh_many(len(x) - 1)]) for x in (left, right, node))
    _define(scratch, a, b, c, *how)
    return Template(scratch, scratch.variables - 1)


def _define(
    cnf: Cnf, left: Ladder, right: Ladder, node: Ladder, holds: bool, exact: bool, both_ways: bool
) -> None:
    values, below = node
    if not 0 < left.step == right.step:
        # With uneven steps, a sum may skip a value of the node.
        cnf.add_each(negated(below[1:-1]), below[2:])
    top = values[-1] if holds else left.values[-1] + right.values[-1]
    at_most(cnf, (left, right, Ladder([*values[:-1], top], below).negate()), 0)
    if both_ways:
        bottom = values[0] if holds and exact else 0
        at_most(cnf, (left.negate(), right.negate(), Ladder([bottom, *values[1:]], below)), 0)


def total_of(cnf: Cnf, terms: Iterable[Ladder], cap: int) -> Ladder:
    """At least the lesser of `cap` and the sum of terms that start at 0."""
    numbers = deque(term.capped(cap) for term in terms if len(term.values) > 1)
    while len(numbers) > 1:
        left, right = numbers.popleft(), numbers.popleft()
        sums = pairwise_sums(left.values, right.values)
        numbers.append(sum_node(cnf, left, right, sums[: bisect_left(sums, cap) + 1]).capped(cap))
    return numbers[0] if numbers else ZERO


def divide(cnf: Cnf, number: Ladder, base: int) -> tuple[Ladder, Ladder]:
    """The quotient, and a term that is at least the remainder."""
    if number.values[-1] < base:
        return ZERO, number
    quotients = sorted({value // base for value in number.values})
    quotient = Ladder(quotients, [-number.reaches(base * each) for each in quotients])
    remainders = sorted({value % base for value in number.values})
    remainder = Ladder.of(remainders[1:], cnf.fresh_many(len(remainders) - 1))
    cnf.add_each(negated(remainder.below[1:-1]), remainder.below[2:])
    for value, below in zip(*number, strict=True):
        high, low = divmod(value, base)
        cnf.add(below, quotient.reaches(high + 1), remainder.reaches(low))
    return quotient, remainder
