"""`tableshort`, which is written as a disjunction and has no op."""

from __future__ import annotations

from collections.abc import Sequence
from typing import ClassVar

from eprime_dialects.support.errors import ModelError
from eprime_passes.rewriting.builder import Builder
from eprime_passes.rewriting.global_definition import GlobalConstraint
from eprime_passes.rewriting.interner import Term


class ShortTable(GlobalConstraint):
    """tableshort(X, T): some row of T holds, a row being a list of [position, value] pairs."""

    name = "short_table"
    parameters: ClassVar = {"items": "ints", "rows": "!short_rows"}
    is_addition = False

    def fold(
        self, build: Builder, items: Sequence[Term], rows: Sequence[Sequence[Sequence[int]]]
    ) -> Term:
        def holds(pair: Sequence[int]) -> Term:
            if len(pair) != 2 or not 1 <= pair[0] <= len(items):
                raise ModelError(
                    f"tableshort takes [position, value] pairs with a position from 1 to "
                    f"{len(items)}, not {list(pair)}"
                )
            return build.eq(items[pair[0] - 1], +pair[1])

        return build.or_([build.and_(list(map(holds, row))) for row in rows])
