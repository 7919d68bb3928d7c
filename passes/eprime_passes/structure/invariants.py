"""Constraints that moves can keep true: circuits, and groups that hold a fixed bag of values."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from eprime_dialects import unrolled
from eprime_dialects.semantics.domain import EMPTY, Domain
from eprime_dialects.semantics.relations import EQ, LE
from eprime_dialects.support.base import Value
from eprime_dialects.support.blocks import users_of
from eprime_passes.rewriting.interner import rank_of
from eprime_passes.structure.survey import Arguments, Structure, Survey

_MOST_SPARE_VALUES = 2
"""For each variable. With more values than that, an `alldiff` is easy to repair."""

_MOST_VALUES = 100_000
_LESS_THAN = {((1, -1), LE, -1): 1, ((-1, 1), LE, -1): -1}
"""The fields of x < y, and of x > y."""

Group = tuple[Value, ...]


class Count(NamedTuple):
    """A constraint that a value occurs in a group so many times, exactly or at least."""

    group: Group
    value: int
    times: int
    is_exact: bool
    constraint: Value


def find_circuits(survey: Survey) -> None:
    """require(circuit(next))  →  a "circuit", unless another one's successors index it.

    It is then likely to be the same tour backwards, and so to follow from that one.
    """
    claimed: set[Value] = set()
    for constraint in survey.constraints():
        op = constraint.op
        if isinstance(op, unrolled.CircuitOp):
            variables = [item for item in op.items if item.lo < item.hi]
            if _are_free(survey, variables) and claimed.isdisjoint(_indices_of(variables[0])):
                implied = _all_different_within(survey, variables)
                arguments: Arguments = {"variables": list(op.items), "first": op.first.data}
                survey.claim(Structure("circuit", arguments, variables, [constraint, *implied]))
                claimed.update(variables)


def _indices_of(item: Value) -> list[Value]:
    return [user.index for user in users_of(item) if isinstance(user, unrolled.ElementOp)]


def find_permutations(survey: Survey) -> None:
    """alldiff(x), sum(b) = k, or counts that leave no choice  →  a "permutation" of `values`.

    Where groups share a variable, as the rows and columns of a square do, the first one has it.
    """
    counts: defaultdict[Group, dict[int, Count]] = defaultdict(dict)
    padded: dict[Group, tuple[int, Value]] = {}
    for constraint in survey.constraints():
        op = constraint.op
        if isinstance(op, unrolled.AllDiffOp) and _are_free(survey, op.items):
            values = _union(op.items)
            if len(op.items) <= values.size <= (1 + _MOST_SPARE_VALUES) * len(op.items):
                _claim(survey, op.items, values.values(), [constraint])
        elif isinstance(op, unrolled.AllDiffExceptOp):
            padded[_group(op.items)] = op.exempt.data, constraint
        elif count := _count_in(constraint):
            counts[count.group][count.value] = count
    for group, by_value in counts.items():
        if not _are_free(survey, group):
            continue
        bag = [value for value, count in by_value.items() for _ in range(count.times)]
        keeps = [count.constraint for count in by_value.values()]
        others = _union(group).minus(Domain.of_values(by_value))
        padding, distinct = padded.get(group, (None, None))
        if padding in by_value and len(bag) + others.size == len(group):
            bag += others.values()
        elif others.size == 1 and (
            others.lo == padding or all(c.is_exact for c in by_value.values())
        ):
            bag += [others.lo] * (len(group) - len(bag))
        repeats = len(bag) - len(set(bag)) - max(bag.count(padding or 0) - 1, 0)
        if len(bag) == len(group):
            _claim(survey, group, bag, keeps + ([distinct] if distinct and not repeats else []))


def find_increasing(survey: Survey) -> None:
    """x < y, y < z, over one domain and with no other order among them  →  a "subset" of it."""
    following: defaultdict[Value, list[tuple[Value, Value]]] = defaultdict(list)
    for constraint in survey.constraints():
        op = constraint.op
        is_less = isinstance(op, unrolled.CompareOp) and op.data in _LESS_THAN
        if is_less and _are_free(survey, op.args):
            less, more = op.args[:: _LESS_THAN[op.data]]
            following[less].append((more, constraint))
    later = {more for links in following.values() for more, _ in links}
    for first in [less for less in following if less not in later]:
        chain, keeps = [first], []
        while len(following[chain[-1]]) == 1 and len(chain) <= len(following):
            ((more, constraint),) = following[chain[-1]]
            chain.append(more)
            keeps.append(constraint)
        values = _union(chain)
        is_alike = all(each.domain.size > values.size - len(chain) for each in chain)
        if is_alike and 2 < len(chain) < values.size <= _MOST_VALUES and _are_free(survey, chain):
            arguments: Arguments = {"variables": list(chain), "values": tuple(values.values())}
            survey.claim(Structure("subset", arguments, chain, keeps))


def _claim(survey: Survey, group: Group, values: Sequence[int], keeps: list[Value]) -> None:
    arguments: Arguments = {"variables": list(group), "values": tuple(sorted(values))}
    survey.claim(Structure("permutation", arguments, group, keeps))


def _are_free(survey: Survey, items: Sequence[Value]) -> bool:
    return len(set(items)) == len(items) > 1 and all(map(survey.is_free, items))


def _union(items: Sequence[Value]) -> Domain:
    return EMPTY.union(*[item.domain for item in items])


def _all_different_within(survey: Survey, items: Sequence[Value]) -> list[Value]:
    return [
        constraint
        for constraint in survey.constraints()
        if type(constraint.op) is unrolled.AllDiffOp and _group(constraint.op.args) == _group(items)
    ]


def _group(items: Iterable[Value]) -> Group:
    return tuple(sorted(items, key=rank_of))


def _count_in(constraint: Value) -> Count | None:
    op = constraint.op
    if isinstance(op, unrolled.InOp) and isinstance(counter := op.operand.op, unrolled.CountOp):
        allowed = op.values.data
        return Count(
            _group(counter.items), counter.target.data, allowed.lo, allowed.size == 1, constraint
        )
    is_sum = isinstance(op, unrolled.CompareOp) and op.data[:2] == ((1,) * len(op.args), EQ)
    if not (is_sum or isinstance(op, unrolled.OrOp)):
        return None
    times = op.bound.data if isinstance(op, unrolled.CompareOp) else 1
    if not 0 <= times <= len(op.args):
        return None
    if is_sum and all((term.lo, term.hi) == (0, 1) and not term.op.args for term in op.args):
        return Count(op.args, 1, times, True, constraint)
    tests = []
    for term in op.args:
        if not isinstance(term.op, unrolled.InOp) or term.op.operand.domain.size < 3:
            return None
        tests.append((term.op.operand, term.op.values.data))
    group = _group(item for item, _ in tests)
    if only := _common([values for _, values in tests]):
        return Count(group, only.lo, times, is_sum, constraint)
    if is_sum and (only := _common([item.domain.minus(values) for item, values in tests])):
        return Count(group, only.lo, len(group) - times, True, constraint)
    return None


def _common(domains: Sequence[Domain]) -> Domain | None:
    """The one value that each of them is."""
    return domains[0] if len(set(domains)) == 1 == domains[0].size else None
