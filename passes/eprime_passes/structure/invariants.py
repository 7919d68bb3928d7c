"""Constraints that moves can keep true: circuits, and groups that hold a fixed bag of values."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence

from eprime_dialects import unrolled
from eprime_dialects.semantics.domain import EMPTY, Domain
from eprime_dialects.semantics.relations import EQ, LE
from eprime_dialects.support.base import Value
from eprime_passes.rewriting.interner import rank_of
from eprime_passes.structure.survey import Arguments, Structure, Survey

_MOST_SPARE_VALUES = 2
"""For each variable. With more values than that, an `alldiff` is easy to repair."""

_MOST_VALUES = 100_000
_LESS_THAN = {((1, -1), LE, -1): 1, ((-1, 1), LE, -1): -1}
"""The fields of x < y, and of x > y."""

Group = tuple[Value, ...]


def find_circuits(survey: Survey) -> None:
    """require(circuit(next))  →  a "circuit"."""
    for constraint in survey.constraints():
        op = constraint.op
        if isinstance(op, unrolled.CircuitOp):
            variables = [item for item in op.items if item.lo < item.hi]
            if _are_free(survey, variables):
                implied = _all_different_within(survey, variables)
                arguments: Arguments = {"variables": list(op.items), "first": op.first.data}
                survey.claim(Structure("circuit", arguments, variables, [constraint, *implied]))


def find_permutations(survey: Survey) -> None:
    """alldiff(x), sum(b) = k, or a fixed count of each value  →  a "permutation" of `values`.

    Where groups share a variable, as the rows and columns of a square do, the first one has it.
    """
    counts: defaultdict[Group, dict[int, tuple[int, Value]]] = defaultdict(dict)
    for constraint in survey.constraints():
        op = constraint.op
        if isinstance(op, unrolled.AllDiffOp) and _are_free(survey, op.items):
            values = _union(op.items)
            if len(op.items) <= values.size <= (1 + _MOST_SPARE_VALUES) * len(op.items):
                _claim(survey, op.items, values.values(), [constraint])
        elif counted := _fixed_count(constraint):
            group, value, count = counted
            counts[group][value] = count, constraint
    for group, by_value in counts.items():
        if not _are_free(survey, group):
            continue
        bag = [value for value, (count, _) in by_value.items() for _ in range(count)]
        others = _union(group).minus(Domain.of_values(by_value))
        bag += [others.lo] * (len(group) - len(bag)) if others.size == 1 else []
        if len(bag) == len(group):
            _claim(survey, group, bag, [constraint for _, constraint in by_value.values()])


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
        if type(constraint.op) is unrolled.AllDiffOp
        and sorted(constraint.op.args, key=rank_of) == sorted(items, key=rank_of)
    ]


def _fixed_count(constraint: Value) -> tuple[Group, int, int] | None:
    """The items, value and count, if the constraint says how many items have one value."""
    op = constraint.op
    if isinstance(op, unrolled.InOp) and isinstance(counter := op.operand.op, unrolled.CountOp):
        count = op.values.data
        return (counter.items, counter.target.data, count.lo) if count.size == 1 else None
    if not (isinstance(op, unrolled.CompareOp) and op.relation.data == EQ):
        return None
    if set(op.coeffs.data) != {1} or not 0 <= op.bound.data <= len(op.args):
        return None
    if all((term.lo, term.hi) == (0, 1) and not term.op.args for term in op.args):
        return op.args, 1, op.bound.data
    tests = [term.op for term in op.args if isinstance(term.op, unrolled.InOp)]
    values = {test.values.data for test in tests}
    if len(tests) == len(op.args) and len(values) == 1 and (only := values.pop()).size == 1:
        group = tuple(sorted((test.operand for test in tests), key=rank_of))
        return group, only.lo, op.bound.data
    return None
