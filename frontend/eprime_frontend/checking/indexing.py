"""Checking elements and slices of matrices."""

from __future__ import annotations

from eprime_dialects import eprime
from eprime_dialects.semantics.eprime_types import Kind
from eprime_dialects.support.errors import ModelError
from eprime_frontend.checking.context import Attempt, TextContext, known
from eprime_frontend.emitter import Typed
from eprime_frontend.error_list import UnknownTypeError
from eprime_frontend.literals import scalar
from eprime_frontend.syntax import Node
from eprime_frontend.units import NO_UNITS, units_of


class IndexChecker:
    def __init__(self, context: TextContext, attempt: Attempt) -> None:
        self.context = context
        self.emitter = context.emitter
        self.attempt = attempt

    def index(self, node: Node) -> Typed:
        subject, *indices = node.parts
        self._refuse_square_domain(node)
        matrix = self.attempt(subject, "matrix", "what is indexed")
        if matrix and (error := self._missing_comma(node, matrix) or self._miscount(node, matrix)):
            self.context.errors.add(error)
            matrix = None
            if _is_written_out(subject):
                raise UnknownTypeError
        free = tuple(at for at, index in enumerate(indices) if index.kind == "range")
        attempts = [self.attempt(i, "int", "an index") for i in indices if i.kind != "range"]
        fixed_at = [at for at in range(len(indices)) if at not in free]
        for at, index in zip(fixed_at, attempts, strict=True):
            if matrix and index and (matrix.units is not NO_UNITS or index.units is not NO_UNITS):
                self.context.functions.units.check_index(index, matrix, at, indices[at])
        for at in free:
            if any(indices[at].value):
                matrix = self._subrange(node, matrix, at)
        matrix, *fixed = known([matrix, *attempts])
        kind = Kind(matrix.kind.is_bool, len(free))
        result = self.emitter.emit(eprime.IndexOp, node, kind, [matrix, *fixed], free)
        if matrix.units is not NO_UNITS:
            # A slice is indexed from 1, which leaves only a whole enum as it was.
            axes = [a if a and a.is_whole else None for a in map(matrix.units.axis, free)]
            result = result._replace(units=units_of(matrix.units.cells, axes))
        if result.decision and (free or not kind.is_bool):
            moving = next((index.decision for index in fixed if index.decision), None)
            return result._replace(unsure=result.unsure or moving)
        return result

    def _subrange(self, node: Node, matrix: Typed | None, dimension: int) -> Typed | None:
        """The matrix with only those items of one dimension that its range in `node` selects."""
        context, text = self.context, node.parts[dimension + 1]
        context.note_addition("a range in a slice", text, "write [M[i] | i : int(a..b)]")
        before = len(context.errors.errors)
        low, high = text.value
        ends = [self.attempt(end, "!int", "the end of a range") for end in text.value if end]
        hint = "a slice has a fixed length: test each index, as in sum i : D . (i <= k) * M[i]"
        context.errors.suggest(before, lambda: hint)
        if matrix is None or None in ends:
            return None
        function = "range" if low and high else "from" if low else "upto"
        span = context.functions.apply(function, text, known(ends), [text] * len(ends))
        if matrix.units is not NO_UNITS or span.units is not NO_UNITS:
            context.functions.units.check_index(span, matrix, dimension, text)
        args = [matrix, self.emitter.constant(scalar(dimension), text), span]
        args = [arg._replace(units=NO_UNITS) for arg in args]
        part = context.functions.apply("subrange", node, args, [node.parts[0], text, text])
        axes = [None if at == dimension else axis for at, axis in enumerate(matrix.units.axes)]
        return part._replace(units=units_of(matrix.units.cells, axes))

    def _refuse_square_domain(self, node: Node) -> None:
        subject = node.parts[0]
        if subject.literal_domain() is not None and self.emitter.quote(subject) == "int":
            inside = self.emitter.quote(Node("", start=node.value.end, end=node.parts[-1].end))
            message = "the values of a domain go in round brackets"
            raise self.emitter.error(message, node.value, f"write int({inside})")

    def _missing_comma(self, node: Node, matrix: Typed) -> ModelError | None:
        """Two rows with no comma between them parse as one row indexed by the other's items."""
        subject, *indices = node.parts
        if not _is_written_out(subject) or any(index.kind == "range" for index in indices):
            return None
        if len(indices) == matrix.kind.rank and not any(map(_is_written_out, indices)):
            return None
        if subject.end == node.value.start:
            return self._miscount(node, matrix, "is a comma missing between two rows?")
        hint = "rows are separated by commas: [[1, 2], [3, 4]]"
        return self.emitter.error("a comma is missing before this row", node.value, hint)

    def _miscount(self, node: Node, matrix: Typed, hint: str | None = None) -> ModelError | None:
        subject, *indices = node.parts
        rank = matrix.kind.rank
        if len(indices) == rank:
            return None
        if len(indices) < rank:
            hint = "write M[i, j] for an element and M[i, ..] for a row"
        name = subject.value if subject.kind == "NAME" else "this matrix"
        message = f"{name} takes {rank} {'indices' if rank > 1 else 'index'}, not {len(indices)}"
        return self.emitter.error(message, node, hint)


def _is_written_out(node: Node) -> bool:
    is_literal = node.kind == "literal" and node.value.kind.rank > 0
    return (is_literal or node.kind == "matrix") and not node.bracketed
