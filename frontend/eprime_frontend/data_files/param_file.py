"""The lettings of a parameter file that are written out, as the raw data of other formats."""

from __future__ import annotations

from collections.abc import Container

from eprime_dialects.semantics.domain import Domain
from eprime_dialects.semantics.matrix import Matrix
from eprime_dialects.semantics.notation import Decimals, Unit, cell_of
from eprime_frontend.data_files.raw import Datum, Indexed, Keyed, Word
from eprime_frontend.syntax import Node


class _ComputedError(Exception):
    """The value needs the checker of expressions."""


def written_out(statement: Node, lettings: Container[str]) -> Datum | None:
    """A name that is not among the `lettings` is taken for a member of an enum."""

    def raw(node: Node) -> object:
        if node.kind == "QUOTED" or (node.kind == "NAME" and node.value not in lettings):
            return Word(node.value, node.start)
        if node.kind == "enum" or (node.kind == "matrix" and not node.value):
            return list(map(raw, node.parts))
        if node.kind == "labelled":
            labels = [Word(label.value, label.start) for label in node.value]
            return Keyed(labels, list(map(raw, node.parts)))
        if node.kind == "literal":
            cells = node.value.units.cells
            return _plain(node.value.value, cells if isinstance(cells, Decimals) else None)
        raise _ComputedError

    try:
        [text] = statement.parts
        return Datum(statement.value, raw(text), text)
    except (_ComputedError, ValueError):
        return None


def _plain(value: int | Matrix | Domain, cells: Unit) -> object:
    if isinstance(value, int):
        return cell_of(value, cells)
    if isinstance(value, Domain):
        raise _ComputedError
    items = [_plain(item, cells) for item in value.items]
    return items if value.index == Domain.interval(1, len(items)) else Indexed(value.index, items)
