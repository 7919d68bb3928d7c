"""`allDiff` and `alldifferent_except`."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations
from typing import ClassVar

from eprime_dialects import unrolled
from eprime_dialects.semantics.domain import BOOL, EMPTY, Domain
from eprime_dialects.semantics.matrix import Matrix
from eprime_dialects.semantics.relations import EQ, LE
from eprime_dialects.support.base import Op, Value
from eprime_passes.lower.decompose.site import Site, tests_by_value
from eprime_passes.reformulate.filter.propagators.constraint import GlobalPropagator, Posting
from eprime_passes.reformulate.filter.store import (
    DOMAIN,
    MAX_WIDTH,
    ConflictError,
    Nodes,
    Propagator,
    Store,
    members,
)
from eprime_passes.rewriting.builder import Builder
from eprime_passes.rewriting.global_definition import GlobalConstraint, Roles, constants, unknowns
from eprime_passes.rewriting.interner import Term, domain_of, rank_of, terms_of

_FEW_ITEMS = 3
_VALUES_PER_ITEM = 2
"""With more values than this for each item, a sum per value outgrows the pairs of items."""
_MATCHED_ITEMS = 128
"""Finding Hall sets takes time quadratic in the number of unknown items."""


class AllDiff(GlobalConstraint):
    """allDiff(X): no two items of X are equal."""

    name = "alldiff"
    parameters: ClassVar = {"items": "ints"}
    is_addition = False
    propagates_weakly = False

    def call(self, build: Builder, items: Matrix, exempt: int | None = None) -> Term:
        return self.fold(build, items.items, exempt)

    def fold(self, build: Builder, items: Sequence[Term], exempt: int | None = None) -> Term:
        """A constant item is dropped, and its value is forbidden to the other items."""
        terms = [term for term in terms_of(items) if isinstance(term, Value) or term != exempt]
        taken, args = constants(terms), unknowns(terms)
        if len(set(taken)) < len(taken) or (exempt is None and len(set(args)) < len(args)):
            return False
        parts: list[Term] = []
        if taken and (len(args) < 3 or all(map(_is_view, args))):
            gone = Domain.of_values(taken)
            parts = [build.member(arg, arg.domain.minus(gone)) for arg in args]
        else:
            args += build.values(taken)
        args.sort(key=rank_of)
        if len(args) < 2:
            return build.and_(parts)
        if exempt is not None and any(exempt in arg.domain for arg in args):
            parts.append(build.make(unrolled.AllDiffExceptOp, tuple(args), (int(exempt),), BOOL))
        elif len(args) == 2:
            parts.append(build.ne(*args))
        elif Domain().union(*[arg.domain for arg in args]).size < len(args):
            return False
        else:
            parts.append(build.make(unrolled.AllDiffOp, tuple(args), (), BOOL))
        return build.and_(parts)

    def holds(self, items: Sequence[int], exempt: int | None = None) -> bool:
        return _differ(items, exempt)

    def decompose(self, site: Site, items: Sequence[Term], exempt: int | None = None) -> Term:
        """alldiff(x, y, z)  →  for each value v, (x = v) + (y = v) + (z = v) <= 1.

        In a permutation the sums equal 1. With few items or many values, each pair differs instead.
        """
        build = site.builder
        free = EMPTY if exempt is None else Domain.single(exempt)
        domains = [domain_of(item) for item in items]
        values = EMPTY.union(*domains).minus(free)
        count = len(items)
        permutation = not free and values.size == count
        few_values = sum(domain.size for domain in domains) <= _VALUES_PER_ITEM * count * count
        if site.settings.pairwise or not few_values or (count <= _FEW_ITEMS and not permutation):
            return build.and_(
                [
                    build.or_([build.ne(a, b), build.member(a, free)])
                    for a, b in combinations(items, 2)
                ]
            )
        relation = EQ if permutation else LE
        return build.and_(
            [
                build.compare([(1, test) for test in tests], relation, 1)
                for tests in tests_by_value(build, items, values).values()
            ]
        )

    def propagator(self, posting: Posting, items: Nodes, exempt: int | None = None) -> Propagator:
        return AllDiffPropagator(posting.store, posting.result, items, exempt)

    def roles(self, op: Op) -> Roles:
        return op.data, [(0, item) for item in op.args]


class AllDiffExcept(AllDiff):
    """alldifferent_except(X, v): no two items of X are equal, unless they equal v."""

    name = "alldiff_except"
    parameters: ClassVar = {"items": "ints", "exempt": "!int"}


def _is_view(value: Value) -> bool:
    """Whether a test on the value is a test on one variable."""
    op = value.op
    return len(op.args) <= 1 and type(op) in (unrolled.VarOp, unrolled.SumOp)


def _differ(values: Sequence[int], exempt: int | None) -> bool:
    counted = [value for value in values if value != exempt]
    return len(set(counted)) == len(counted)


class AllDiffPropagator(GlobalPropagator):
    """Removes taken values, and in a permutation assigns a value that only one item can take.

    Outside shaving it also removes every value that is in no matching.
    """

    def __init__(self, store: Store, result: int, args: Nodes, exempt: int | None = None) -> None:
        posting = Posting(store, result, args, lambda values: _differ(values, exempt), {})
        super().__init__(posting, DOMAIN, 15 + 3 * len(args))
        self.exempt = exempt
        self.origin = min(self.pick(store.lo), default=0)
        width = max(self.pick(store.hi), default=0) - self.origin
        self.by_masks = exempt is None and width < MAX_WIDTH

    def _taken(self, store: Store) -> list[int]:
        lo, bits = store.lo, store.bits
        return [lo[arg] for arg in self.args if bits[arg] == 1 and lo[arg] != self.exempt]

    def judge(self, store: Store) -> bool | None:
        return super().judge(store) if self.holds(self._taken(store)) else False

    def enforce(self, store: Store) -> None:
        if self.by_masks:
            self._enforce_by_masks(store)
            return
        taken = self._taken(store)
        if len(set(taken)) < len(taken):
            raise ConflictError
        for arg in [arg for arg in self.args if store.bits[arg] != 1]:
            store.work += 2 * len(taken)
            if store.work > store.limit:
                return
            for value in taken:
                store.remove(arg, value)

    def _enforce_by_masks(self, store: Store) -> None:
        lo, bits, origin = store.lo, store.bits, self.origin
        taken = once = twice = 0
        unknown, masks = [], []
        for arg in self.args:
            mask = bits[arg] << (lo[arg] - origin)
            if bits[arg] != 1:
                twice |= once & mask
                once |= mask
                unknown.append(arg)
                masks.append(mask)
            elif taken & mask:
                raise ConflictError
            else:
                taken |= mask
        free = once & ~taken
        spare = free.bit_count() - len(unknown)
        if spare < 0:
            raise ConflictError
        singles = 0 if spare else free & ~twice
        if once & taken or singles:
            for arg, mask in zip(unknown, masks, strict=True):
                if single := mask & singles:
                    if single & (single - 1):
                        raise ConflictError
                    store.keep(arg, single, origin)
                elif mask & taken:
                    store.keep(arg, mask & free, origin)
        elif not store.depth and len(masks) <= _MATCHED_ITEMS and _may_have_hall_set(masks):
            store.work += 40 + 2 * len(masks) ** 2
            for arg, mask in zip(unknown, _matchable(masks), strict=True):
                store.keep(arg, mask, origin)


def _may_have_hall_set(masks: list[int]) -> bool:
    """Whether some k of the items, but not all, have at most k values each."""
    sizes = sorted(map(int.bit_count, masks))
    return any(size <= k for k, size in enumerate(sizes[:-1], 1))


def _match(masks: list[int]) -> list[int]:
    """A matching: a different value for each item, as a mask of one bit."""
    matched = [0] * len(masks)
    owners: dict[int, int] = {}
    used = 0
    for start in range(len(masks)):
        # Search breadth first for an augmenting path.
        came_from = {start: start}
        frontier = [start]
        seen = 0
        for item in frontier:
            if free := masks[item] & ~used:
                break
            for position in members(masks[item] & ~seen, 0):
                came_from[owners[1 << position]] = item
                frontier.append(owners[1 << position])
            seen |= masks[item]
        else:
            raise ConflictError
        value = free & -free
        used |= value
        while value:
            owners[value] = item
            matched[item], value = value, matched[item]
            item = came_from[item]
    return matched


def _matchable(masks: list[int]) -> list[int]:
    """The values of each item that it has in some assignment of different values to all."""
    matched = _match(masks)
    unused = ~sum(matched)
    reach = masks.copy()  # the values that a chain of moves, starting at this item, can end on
    for middle, value in enumerate(matched):
        onward = reach[middle]
        reach = [mask | onward if mask & value else mask for mask in reach]
    # An item may take another's value if that one can move on to an unused value, or to its own.
    # Two items that reach each other reach the same values.
    available = unused
    cycles: dict[int, int] = {}
    for value, mask in zip(matched, reach, strict=True):
        cycles[mask] = cycles.get(mask, 0) | value
        if mask & unused:
            available |= value
    return [mask & (available | cycles[far]) for mask, far in zip(masks, reach, strict=True)]
