"""Limits on how often each value is taken, as `alldiff` and `gcc`."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

from eprime_dialects.semantics.domain import EMPTY
from eprime_dialects.semantics.relations import EQ, NE
from eprime_dialects.support.base import Value
from eprime_dialects.unrolled import CompareOp, InOp, OrOp, RequireOp
from eprime_passes.reformulate.recognise.model import Model, Recogniser, components
from eprime_passes.reformulate.recognise.readings import (
    WIDEST_CHOICE,
    as_test,
    is_binary,
    is_integer_variable,
)


class Column(NamedTuple):
    """The number of `takers` that equal `value`, plus any `extra` term, is at most `limit`."""

    constraint: RequireOp
    takers: tuple[Value, ...]
    value: int
    limit: int
    is_exact: bool
    extra: tuple[int, Value] | None


def _test_for(model: Model, term: Value) -> InOp | None:
    """The test of an integer variable that a term is, or is about to be replaced by."""
    meaning = model.definitions.get(term, term)
    op = meaning.op if isinstance(meaning, Value) else None
    return op if type(op) is InOp and is_integer_variable(op.args[0]) else None


def columns(model: Model) -> Iterator[Column]:
    """The top-level sums of tests for one value, with at most one other term, which is 0 or 1."""
    for constraint, op in model.required(CompareOp):
        coeffs, relation, bound = op.data
        takers, extra, values = [], None, None
        for coeff, term in zip(coeffs, op.args, strict=True):
            test = _test_for(model, term) if coeff == 1 else None
            if test:
                if test.values.data != (values := values or test.values.data):
                    break
                takers.append(test.args[0])
            elif extra is None and is_binary(term):
                extra = coeff, term
            else:
                break
        else:
            if values and values.size == 1 and relation != NE and len(set(takers)) == len(takers):
                yield Column(constraint, tuple(takers), values.lo, bound, relation == EQ, extra)


def _exclusions(model: Model) -> Iterator[Column]:
    """x != v or y != v, which is what a column of two is simplified to."""

    @cache
    def barred(item: Value) -> tuple[Value, int] | None:
        if not (test := as_test(item)):
            return None
        variable, values = test.negated()
        if values == ((1, 1),) and (cell := _test_for(model, variable)):
            variable, values = cell.args[0], cell.values.data
        return (variable, values.lo) if values.size == 1 and not is_binary(variable) else None

    for constraint, op in model.required(OrOp):
        left, right = map(barred, op.args) if len(op.args) == 2 else (None, None)
        if left and right and left[1] == right[1] and left[0] is not right[0]:
            yield Column(constraint, (left[0], right[0]), left[1], 1, False, None)


@dataclass
class ColumnsToAllDiff(Recogniser):
    """require((x = v) + (y = v) + (z = v) <= 1), for each v  →  require(alldiff(x, y, z)).

    With `everywhere`, two variables give x != y, and other exact counts give a `gcc`. A column
    of at most `used[v]` is one of at most 1, in which each test implies `used[v]`.
    """

    everywhere: bool = True

    def recognise(self, model: Model) -> None:
        found = [each for each in columns(model) if not each.extra or _is_flagged(each)]
        if self.everywhere:
            found += _exclusions(model)
        by_takers: defaultdict[frozenset[Value], list[Column]] = defaultdict(list)
        for column in found:
            by_takers[frozenset(column.takers)].append(column)
        self._implied: dict[tuple[Value, int, tuple[int, Value] | None], RequireOp] = {}
        left = [c for each in by_takers.values() if not self._collect(model, each) for c in each]
        # A variable that cannot take some value is missing from its column.
        for family in components(left, lambda column: column.takers):
            self._collect(model, family)
        for (taker, value, flag), like in self._implied.items():
            if flag:
                model.require(model.build.le(model.build.eq(taker, value), flag[1]), like)

    def _collect(self, model: Model, family: Sequence[Column]) -> bool:
        by_value = {column.value: column for column in family}
        items = list(dict.fromkeys([taker for column in family for taker in column.takers]))
        if len(by_value) < max(len(family), 2):
            return False
        if any(item.hi - item.lo >= WIDEST_CHOICE for item in items):
            return False
        takers = Counter([value for item in items for value in item.domain.values()])
        if any(len(column.takers) < takers[column.value] for column in family):
            return False
        free = [value for value, count in takers.items() if count > 1 and value not in by_value]
        if not free and all(column.limit == 1 or column.extra for column in family):
            build, is_full = model.build, len(takers) == len(items)
            model.require(build.alldiff(items), family[0].constraint)
            model.erase(each.constraint for each in family if is_full or not each.is_exact)
            for column in family:
                for taker in column.takers if column.extra else ():
                    self._implied.setdefault((taker, column.value, column.extra), column.constraint)
            return True
        rest = takers.keys() - by_value.keys()
        if self.everywhere and len(rest) < 2 and all(column.is_exact for column in family):
            counts = {column.value: column.limit for column in family}
            counts |= dict.fromkeys(rest, len(items) - sum(counts.values()))
            gcc = model.build.gcc(items, list(counts), list(counts.values()))
            model.replace([column.constraint for column in family], gcc)
            return True
        return False


class PairsToPermutation(Recogniser):
    """require(x != y), for all pairs of n variables with n values  →  require(alldiff(...))."""

    def recognise(self, model: Model) -> None:
        pairs = [each for each in model.required(CompareOp) if each[1].data == ((1, -1), NE, 0)]
        for group in components(pairs, lambda pair: pair[1].args):
            items = list(dict.fromkeys([item for _, op in group for item in op.args]))
            size = EMPTY.union(*[item.domain for item in items]).size
            distinct = {frozenset(op.args) for _, op in group}
            if 2 < size == len(items) and 2 * len(distinct) == size * (size - 1):
                model.replace([constraint for constraint, _ in group], model.build.alldiff(items))


def _is_flagged(column: Column) -> bool:
    weight = column.extra[0] if column.extra else 0
    return (weight, column.limit, column.is_exact) == (-1, 0, False)
