"""What generated code calls for global constraints: checks of their arguments, then the builder."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations

from xdsl.ir import Attribute

from eprime_dialects.domain import INFINITY, Domain
from eprime_dialects.errors import ModelError
from eprime_dialects.matrix import Matrix, Rows
from eprime_passes.rewriting.interner import Term
from eprime_passes.unroll.matrices import MatrixRuntime


def _same_length(where: Attribute, what: str, *vectors: Matrix) -> None:
    lengths = [len(vector.items) for vector in vectors]
    if len(set(lengths)) > 1:
        listed = ", ".join(map(str, lengths[:-1]))
        raise ModelError(f"{what} must have one length, not {listed} and {lengths[-1]}", where)


class ConstraintRuntime(MatrixRuntime):
    """Each method has the name of a function of the language, in lower case."""

    _last_table: tuple[Matrix, Rows, set[int]] | None = None

    def alldiff(self, items: Matrix, where: Attribute) -> Term:
        return self.builder.alldiff(items.items)

    def alldifferent_except(self, items: Matrix, exempt: int, where: Attribute) -> Term:
        return self.builder.alldiff(items.items, exempt)

    def xor(self, items: Matrix, where: Attribute) -> Term:
        return self.builder.xor(items.items)

    def gcc(self, items: Matrix, targets: Matrix, counts: Matrix, where: Attribute) -> Term:
        _same_length(where, "the values and counts of gcc", targets, counts)
        return self.builder.gcc(items.items, targets.items, counts.items)

    def atleast(self, items: Matrix, counts: Matrix, targets: Matrix, where: Attribute) -> Term:
        _same_length(where, "the counts and values of atleast", counts, targets)
        return self._counts(items, targets, [(+count, INFINITY) for count in counts.items])

    def atmost(self, items: Matrix, counts: Matrix, targets: Matrix, where: Attribute) -> Term:
        _same_length(where, "the counts and values of atmost", counts, targets)
        return self._counts(items, targets, [(0, +count) for count in counts.items])

    def _counts(self, items: Matrix, targets: Matrix, spans: Sequence[tuple[int, int]]) -> Term:
        builder = self.builder
        return builder.and_(
            [
                builder.member(builder.count(items.items, target), Domain.interval(*span))
                for target, span in zip(targets.items, spans, strict=True)
            ]
        )

    def cumulative(
        self, starts: Matrix, durations: Matrix, demands: Matrix, bound: Term, where: Attribute
    ) -> Term:
        _same_length(where, "the vectors of cumulative", starts, durations, demands)
        return self.builder.cumulative(starts.items, durations.items, demands.items, bound)

    def disjunctive(self, starts: Matrix, durations: Matrix, where: Attribute) -> Term:
        _same_length(where, "the vectors of disjunctive", starts, durations)
        return self.builder.cumulative(starts.items, durations.items, [1] * len(starts.items), 1)

    def diffn(self, x: Matrix, y: Matrix, width: Matrix, height: Matrix, where: Attribute) -> Term:
        _same_length(where, "the vectors of diffn", x, y, width, height)
        builder = self.builder
        axes = ((x.items, width.items), (y.items, height.items))

        def apart(i: int, j: int) -> Term:
            return builder.or_(
                [
                    builder.compare(((1, start[a]), (1, size[a]), (-1, start[b])), "le")
                    for start, size in axes
                    for a, b in ((i, j), (j, i))
                ]
            )

        return builder.and_([apart(i, j) for i, j in combinations(range(len(x.items)), 2)])

    def circuit(self, successors: Matrix, where: Attribute) -> Term:
        nodes = successors.index
        if len(nodes) > 1:
            raise ModelError(f"the indices of a circuit must be one range, not {nodes}", where)
        return self.builder.circuit(successors.items, nodes.lo if nodes else 1)

    def inverse(self, left: Matrix, right: Matrix, where: Attribute) -> Term:
        return self.builder.inverse(left.items, left.index, right.items, right.index)

    def table(self, items: Matrix, tuples: Matrix, where: Attribute) -> Term:
        if self._last_table is None or self._last_table[0] is not tuples:
            rows = Rows(dict.fromkeys([tuple(map(int, row.items)) for row in tuples.items]))
            self._last_table = (tuples, self.tables.setdefault(rows, rows), set(map(len, rows)))
        _, rows, widths = self._last_table
        if wrong := widths - {len(items.items)}:
            raise ModelError(
                f"the table has a row of {min(wrong)} values for {len(items.items)} variables",
                where,
            )
        return self.builder.table(items.items, rows)

    def tableshort(self, items: Matrix, tuples: Matrix, where: Attribute) -> Term:
        builder = self.builder

        def holds(pair: Matrix) -> Term:
            if len(pair.items) != 2 or not 1 <= pair.items[0] <= len(items.items):
                raise ModelError(
                    f"tableshort takes [position, value] pairs with a position from 1 to "
                    f"{len(items.items)}, not {pair.tolist()}",
                    where,
                )
            return builder.eq(items.items[pair.items[0] - 1], +pair.items[1])

        return builder.or_([builder.and_(list(map(holds, row.items))) for row in tuples.items])
