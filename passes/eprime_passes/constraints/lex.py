"""Lexicographic order: the operators `<lex`, `<=lex`, `>lex` and `>=lex`."""

from __future__ import annotations

from collections.abc import Sequence
from typing import ClassVar

from eprime_dialects import unrolled
from eprime_dialects.semantics.domain import BOOL
from eprime_passes.lower.decompose.site import Site
from eprime_passes.reformulate.filter.propagators.constraint import Ordering, Posting
from eprime_passes.reformulate.filter.store import BOUNDS, ConflictError, Nodes, Propagator, Store
from eprime_passes.rewriting.builder import Builder
from eprime_passes.rewriting.global_definition import GlobalConstraint
from eprime_passes.rewriting.interner import Term, high, low, terms_of

_LONGEST_CHAIN = 32


class Lex(GlobalConstraint):
    """The left vector comes before the right one in a dictionary, or equals it unless strict."""

    name = "lex"
    parameters: ClassVar = {"left": "ints", "right": "ints", "strict": "!bool"}
    is_addition = False
    propagates_weakly = False

    def fold(
        self, build: Builder, left: Sequence[Term], right: Sequence[Term], strict: bool
    ) -> Term:
        """Pairs that the domains decide are dropped. The vectors may differ in length."""
        if len(left) != len(right):
            strict = len(left) > len(right)
        parts: list[Term] = []
        pairs: list[tuple[Term, Term]] = []
        for a, b in zip(terms_of(left), terms_of(right), strict=False):
            if high(a) < low(b) or low(a) > high(b):
                strict = low(a) > high(b)
                break
            if not pairs and low(a) == high(b):
                parts.append(build.eq(a, b))
            elif a != b:
                pairs.append((a, b))
        if not pairs:
            parts.append(not strict)
        elif len(pairs) == 1:
            parts.append((build.lt if strict else build.le)(*pairs[0]))
        else:
            args = build.values([a for a, _ in pairs] + [b for _, b in pairs])
            parts.append(build.make(unrolled.LexOp, args, (strict,), BOOL))
        return build.and_(parts)

    def holds(self, left: Sequence[int], right: Sequence[int], strict: bool) -> bool:
        return tuple(left) < tuple(right) if strict else tuple(left) <= tuple(right)

    def decompose(
        self, site: Site, left: Sequence[Term], right: Sequence[Term], strict: bool
    ) -> Term:
        """[a, rest...] <= [b, others...]  →  a <= b and (a < b or rest <= others)."""
        return _precedes(site.builder, list(zip(left, right, strict=True)), not strict)

    def propagator(self, posting: Posting, left: Nodes, right: Nodes, strict: bool) -> Propagator:
        return _LexPropagator(posting, left, right, strict)


def _precedes(build: Builder, pairs: Sequence[tuple[Term, Term]], if_equal: Term) -> Term:
    # A long vector is a chain of blocks, so that the depth of the result is logarithmic. A block
    # that is in order decides the comparison as soon as any of its pairs is in strict order.
    step = 1
    while step * _LONGEST_CHAIN < len(pairs):
        step *= _LONGEST_CHAIN
    result = if_equal
    for start in reversed(range(0, len(pairs), step)):
        block = pairs[start : start + step]
        in_order = build.le(*block[0]) if step == 1 else _precedes(build, block, True)
        decided = [build.lt(*pair) for pair in block]
        if result is False and step == 1:
            result = decided[0]
        else:
            result = build.and_([in_order, build.or_([*decided, result])])
    return result


class _LexPropagator(Ordering):
    """Orders the first pair that is not known to be equal, strictly if the rest demands it."""

    def __init__(self, posting: Posting, left: Nodes, right: Nodes, strict: bool) -> None:
        self.result, self.left, self.right, self.strict = posting.result, left, right, strict
        posting.store.post(self, (posting.result, *posting.nodes), BOUNDS, 12)

    def head(self, store: Store) -> Nodes:
        bits = store.bits
        for pair in zip(self.left, self.right, strict=True):
            store.work += 2
            if bits[pair[0]] != 1 or bits[pair[1]] != 1:
                return pair
            if store.lo[pair[0]] != store.lo[pair[1]]:
                break
        return ()

    def propagate(self, store: Store) -> None:
        left, right, strict = self.left, self.right, self.strict
        if store.lo[self.result]:
            _order(store, left, right, strict)
        elif not store.hi[self.result]:
            _order(store, right, left, not strict)
        elif not _can_precede(store, left, right, strict, 0):
            store.fix(self.result, 0)
        elif not _can_precede(store, right, left, not strict, 0):
            store.fix(self.result, 1)


def _can_precede(store: Store, left: Nodes, right: Nodes, strict: bool, start: int) -> bool:
    lo, hi = store.lo, store.hi
    for at in range(start, len(left)):
        if lo[left[at]] != hi[right[at]] and left[at] != right[at]:
            store.work += at - start
            return lo[left[at]] < hi[right[at]]
    store.work += len(left) - start
    return not strict


def _order(store: Store, left: Nodes, right: Nodes, strict: bool) -> None:
    lo, hi = store.lo, store.hi
    for at, a in enumerate(left):
        b = right[at]
        if a == b or lo[a] == hi[b] == hi[a] == lo[b]:
            continue
        store.work += 2 * at
        gap = 0 if _can_precede(store, left, right, strict, at + 1) else 1
        store.narrow(a, lo[a], hi[b] - gap)
        store.narrow(b, lo[a] + gap, hi[b])
        return
    store.work += 2 * len(left)
    if strict:
        raise ConflictError
