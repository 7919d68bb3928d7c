"""Which ops are equal or opposite, and a quick search for those that CSE need look at."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from functools import lru_cache
from itertools import compress
from operator import attrgetter

from xdsl.traits import Commutative

from eprime_dialects import unrolled
from eprime_dialects.semantics.relations import LE, NE, Relation
from eprime_dialects.support.base import Op, Value

_COMMUTATIVE = frozenset(cls for cls in unrolled.Unrolled.operations if cls.has_trait(Commutative))
_args_of = attrgetter("args")


def identity(op: Op) -> Hashable:
    """What equal expressions have in common."""
    cls = type(op)
    if cls is unrolled.ConstOp:
        return op.value.lo
    if cls in _COMMUTATIVE:
        return cls, op.data, *sorted(op.args, key=id)
    return cls, op.data, op.args


@lru_cache(maxsize=4096)
def positive_form(coeffs: tuple[int, ...], relation: Relation, bound: int) -> tuple[Hashable, bool]:
    """What the fields of a comparison share with those of its negation, and which one it is."""
    negated = relation == NE or (relation == LE and bool(coeffs) and coeffs[0] < 0)
    if negated and relation == LE:
        coeffs, bound = tuple([-coeff for coeff in coeffs]), -bound - 1
    return (coeffs, relation == LE, bound), negated


def _recurring(ops: Sequence[Op], keys: Iterable[Hashable]) -> list[Op]:
    """The ops whose key may be that of another. Most models have none, and pay little for it."""
    hashes = list(map(hash, keys))
    if len(set(hashes)) == len(hashes):
        return []
    repeated = {each for each, count in Counter(hashes).items() if count > 1}
    return list(compress(ops, map(repeated.__contains__, hashes)))


def has_duplicates(ops: Sequence[Op]) -> bool:
    """Whether two expressions are equal. The builder seldom leaves any."""
    expressions = [op for op in ops if isinstance(op, unrolled.ExpressionOp)]
    alike = _recurring(expressions, map(frozenset, map(_args_of, expressions)))
    return len(set(map(identity, alike))) < len(alike)


def may_have_opposites(ops: Sequence[Op]) -> list[Op]:
    """The sums, and the nested comparisons and connectives that may negate another."""
    comparisons = [op for op in ops if type(op) is unrolled.CompareOp]
    alike = _recurring(comparisons, map(_args_of, comparisons))
    forms = [(op.args, positive_form(*op.data)[0]) for op in alike]
    negatable = {op.value for op in _recurring(alike, forms)}
    required: Counter[Value] = Counter()
    for op in ops:
        if type(op) is unrolled.RequireOp:
            required[op.condition] += 1
        elif type(op) is unrolled.NotOp:
            negatable.update((op.value, op.operand))
        elif type(op) is unrolled.InOp:
            negatable.add(op.value)
    candidates = []
    lengths: dict[type[Op], set[int]] = {unrolled.AndOp: set(), unrolled.OrOp: set()}
    for op in ops:
        cls = type(op)
        if cls in lengths:
            if negatable.issuperset(op.args):
                negatable.add(op.value)
                lengths[cls].add(len(op.args))
                candidates.append(op)
        elif cls is unrolled.SumOp or (cls is unrolled.CompareOp and op.value in negatable):
            candidates.append(op)
    common = lengths[unrolled.AndOp] & lengths[unrolled.OrOp]
    nested = [op for op in candidates if op.value.use_count > required.get(op.value, 0)]
    return [op for op in nested if type(op) not in lengths or len(op.args) in common]
