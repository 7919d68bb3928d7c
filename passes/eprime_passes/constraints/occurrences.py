"""`atleast` and `atmost`, which are written as counts and have no op."""

from __future__ import annotations

from collections.abc import Sequence
from typing import ClassVar

from eprime_dialects.semantics.domain import INFINITY, Domain
from eprime_dialects.semantics.matrix import Matrix
from eprime_passes.rewriting.builder import Builder
from eprime_passes.rewriting.global_definition import GlobalConstraint, check_lengths
from eprime_passes.rewriting.interner import Term


class AtLeast(GlobalConstraint):
    """atleast(X, Counts, Values): each of the values occurs in X at least as often as its count."""

    name = "atleast"
    parameters: ClassVar = {"items": "ints", "counts": "!ints", "targets": "!ints"}
    is_addition = False

    def call(self, build: Builder, items: Matrix, counts: Matrix, targets: Matrix) -> Term:
        check_lengths(f"the counts and values of {self.name}", counts, targets)
        return self.fold(build, items.items, counts.items, targets.items)

    def fold(
        self, build: Builder, items: Sequence[Term], counts: Sequence[int], targets: Sequence[int]
    ) -> Term:
        return build.and_(
            [
                build.member(build.count(items, target), self.allowed(int(count)))
                for target, count in zip(targets, counts, strict=True)
            ]
        )

    def allowed(self, count: int) -> Domain:
        return Domain.interval(count, INFINITY)


class AtMost(AtLeast):
    """atmost(X, Counts, Values): each of the values occurs in X at most as often as its count."""

    name = "atmost"

    def allowed(self, count: int) -> Domain:
        return Domain.interval(0, count)
