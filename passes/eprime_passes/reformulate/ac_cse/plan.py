"""X-CSE (Nightingale et al., CP 2014) on numbered terms, with no knowledge of the IR.

The pair of terms that is in the most expressions is found without a map of all pairs: a lazy
heap holds, for each term, a bound on how often it occurs with any one other term.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Container, Hashable, Iterable, Iterator
from heapq import heapify, heappop, heappush
from itertools import chain
from math import gcd
from typing import TypeAlias

Terms: TypeAlias = dict[int, int]
"""The coefficient of each term; always 1 under an operator other than +."""

_FREE_STEPS = 2_000_000
_STEPS_PER_TERM = 60
_STEPS_PER_VISIT = 8
"""What one turn of a Python loop costs, where a step is one term counted inside `Counter`."""


class Plan:
    """Add expressions, then `extract`: each is rewritten in place to use the new `parts`.

    A part matches any integer multiple of itself, but only a positive one in a `signed`
    expression. Terms are numbered below `first_part`, and parts from there on.
    """

    def __init__(self) -> None:
        self.expressions: list[Terms] = []
        self.parts: dict[int, Terms] = {}
        """The definition of each new term, which may itself use other parts."""
        self.changed: set[int] = set()
        self._signed: set[int] = set()
        self._holders: defaultdict[int, set[int]] = defaultdict(set)
        self._views: defaultdict[int, dict[int, set[Hashable]]] = defaultdict(dict)
        self._steps = _FREE_STEPS

    def add(self, terms: Terms, signed: bool = False) -> int:
        number = len(self.expressions)
        self.expressions.append(terms)
        if signed:
            self._signed.add(number)
        for term in terms:
            self._holders[term].add(number)
        return number

    def count_holders(self, terms: Iterable[int]) -> int:
        """How many expressions have all of these terms."""
        return len(set.intersection(*[self._holders[term] for term in terms]))

    def parts_under(self, terms: Iterable[int], done: Container[int]) -> Iterator[int]:
        """The parts under these terms, inner ones first. The caller adds each one to `done`."""
        parts = self.parts
        stack = [term for term in terms if term in parts]
        while stack:
            if stack[-1] in done:
                stack.pop()
            elif inner := [term for term in parts[stack[-1]] if term in parts and term not in done]:
                stack += inner
            else:
                yield stack.pop()

    def extract(self, first_part: int) -> None:
        self._steps += _STEPS_PER_TERM * sum(map(len, self.expressions))
        heap = [(-len(held), term) for term, held in self._holders.items() if len(held) > 1]
        heapify(heap)
        while heap and self._steps > 0:
            bound, pivot = heappop(heap)
            held = len(self._holders[pivot])
            if held < -bound:
                if held > 1:
                    heappush(heap, (-held, pivot))
                continue
            sharers = self._best_sharers(pivot)
            if len(sharers) < 2:
                continue
            if len(sharers) >= -bound or not heap or len(sharers) >= -heap[0][0]:
                part = first_part + len(self.parts)
                self._share(pivot, sharers, part)
                heappush(heap, (-len(sharers), part))
            heappush(heap, (-len(sharers), pivot))

    def _view(self, number: int, pivot: int) -> set[Hashable]:
        """The terms with their coefficients relative to the pivot's, so that multiples match."""
        terms = self.expressions[number]
        scale = terms[pivot]
        view = self._views[number].get(scale)
        if view is None:
            view = self._views[number][scale] = {_key(t, c, scale) for t, c in terms.items()}
            self._steps -= _STEPS_PER_VISIT * len(terms)
        return view

    def _compatible(self, pivot: int) -> list[list[int]]:
        """The holders of a term, as lists within which any two may share it."""
        holders = sorted(self._holders[pivot])
        signs = {n: self.expressions[n][pivot] > 0 for n in holders if n in self._signed}
        if len(set(signs.values())) < 2:
            return [holders]
        return [[n for n in holders if signs.get(n, side) == side] for side in (True, False)]

    def _best_sharers(self, pivot: int) -> list[int]:
        """The most expressions that have the pivot and one other term in the same ratio."""
        best: list[int] = []
        for holders in self._compatible(pivot):
            if len(holders) < 2:
                continue
            views = [self._view(number, pivot) for number in holders]
            # A term that only the longest holder has is of no use, so that one is not read.
            *others, longest = sorted(views, key=len)
            if len(others[0].intersection(*others[1:], longest)) > 1 and len(holders) > len(best):
                best = holders
                self._steps -= _STEPS_PER_VISIT * len(views)
                continue
            counts = Counter(chain.from_iterable(others))
            counts.update(longest.intersection(counts))
            del counts[pivot]
            self._steps -= sum(map(len, others)) + _STEPS_PER_VISIT * (len(views) + 8)
            most = max(counts.values(), default=0)
            if most > max(len(best), 1):
                partner = min([key for key, n in counts.items() if n == most], key=_order)
                best = [n for n, view in zip(holders, views, strict=True) if partner in view]
        return best

    def _share(self, pivot: int, sharers: list[int], part: int) -> None:
        views = sorted([self._view(number, pivot) for number in sharers], key=len)
        common = sorted(map(_term_of, views[0].intersection(*views[1:])))
        model = self.expressions[next((n for n in sharers if n in self._signed), sharers[0])]
        divisor = gcd(*[model[term] for term in common])
        if self._signed.isdisjoint(sharers) and model[common[0]] < 0:
            divisor = -divisor
        definition = {term: model[term] // divisor for term in common}
        for number in sharers:
            self._substitute(
                number, common, part, self.expressions[number][pivot] // definition[pivot]
            )
        self._steps -= len(sharers) * (len(views[0]) + _STEPS_PER_VISIT * len(common))
        self.changed.update(sharers)
        self.parts[part] = definition
        self.add(definition)

    def _substitute(self, number: int, gone: Iterable[int], part: int, coeff: int) -> None:
        terms, views = self.expressions[number], self._views[number]
        if len(views) > 2:
            views.clear()
        for term in gone:
            self._holders[term].remove(number)
            old = terms.pop(term)
            for scale, view in views.items():
                view.remove(_key(term, old, scale))
        terms[part] = coeff
        self._holders[part].add(number)
        for scale, view in views.items():
            view.add(_key(part, coeff, scale))


def _key(term: int, coeff: int, scale: int) -> Hashable:
    if coeff == scale:
        return term
    divisor = gcd(coeff, scale) if scale > 0 else -gcd(coeff, scale)
    return term, coeff // divisor, scale // divisor


def _order(key: Hashable) -> tuple[int, ...]:
    if isinstance(key, int):
        return (key,)
    assert isinstance(key, tuple)
    return key


def _term_of(key: Hashable) -> int:
    return _order(key)[0]
