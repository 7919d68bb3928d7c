"""Counting Booleans up to a small number with connectives, which propagate better than sums."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations

from eprime_backends.smt.script import Script, all_of, any_of, negation
from eprime_dialects.semantics.relations import EQ, LE, NE, Relation

LARGEST_COUNT = 8
"""The size of a counter is the number of literals times the count."""
_GROUP = 4


def counted(script: Script, literals: Sequence[str], relation: Relation, bound: int) -> str | None:
    """The number of true literals is `relation` the bound; None if that needs a large counter."""
    size = len(literals)
    if min(bound, size - bound) > LARGEST_COUNT:
        return None
    if relation == NE:
        equal = counted(script, literals, EQ, bound)
        return equal and negation(equal)
    if bound < 0 or bound > size:
        return "true" if relation == LE and bound > size else "false"
    if 2 * bound > size:
        opposites = [negation(literal) for literal in literals]
        if relation == EQ:
            return _at_most(script, opposites, size - bound, exactly=True)
        if bound == size:
            return "true"
        return negation(_at_most(script, opposites, size - bound - 1, exactly=False))
    return _at_most(script, literals, bound, exactly=relation == EQ)


def _at_most(script: Script, literals: Sequence[str], bound: int, exactly: bool) -> str:
    if bound == 0:
        return negation(any_of(literals))
    if bound == 1:
        return all_of(_at_most_one(script, literals) + ([any_of(literals)] if exactly else []))
    reached = _totals(script, literals, bound + 1)
    return all_of([negation(reached[bound])] + ([reached[bound - 1]] if exactly else []))


def _at_most_one(script: Script, literals: Sequence[str]) -> list[str]:
    """Klieber and Kwon's commander encoding: at most one in each group, and at most one group."""
    if len(literals) <= _GROUP + 1:
        return [f"(not (and {a} {b}))" for a, b in combinations(literals, 2)]
    groups = [literals[at : at + _GROUP] for at in range(0, len(literals), _GROUP)]
    parts = [part for group in groups for part in _at_most_one(script, group)]
    return parts + _at_most_one(script, [script.define(any_of(group)) for group in groups])


def _totals(script: Script, literals: Sequence[str], limit: int) -> Sequence[str]:
    """Bailleux and Boufkhad's totalizer: whether at least 1, 2, ... `limit` literals are true."""
    if len(literals) == 1:
        return literals
    half = len(literals) // 2
    left, right = _totals(script, literals[:half], limit), _totals(script, literals[half:], limit)
    totals = []
    for total in range(min(len(literals), limit)):
        ways = [*left[total : total + 1], *right[total : total + 1]]
        for at in range(max(total - len(right), 0), min(total, len(left))):
            ways.append(f"(and {left[at]} {right[total - 1 - at]})")
        totals.append(script.define(any_of(ways)))
    return totals
