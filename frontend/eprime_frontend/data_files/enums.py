"""The members of the `given` enums: as the data lists them, or else as its tables have them."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress

from eprime_dialects.semantics.notation import Enumeration, cell_literal
from eprime_frontend.data_files.joining import Joiner
from eprime_frontend.data_files.raw import DataError, Datum, Key, Word, label_text
from eprime_frontend.data_files.wanted import Wanted
from eprime_frontend.members import Members


def listed_enum(name: str, data: object) -> Enumeration:
    """From a list of names."""
    if isinstance(data, Key):
        data = [data.word(row) for row, label in enumerate(data.labels) if label]
    elif isinstance(data, set | frozenset):
        data = sorted(data, key=label_text)
    elif hasattr(data, "tolist"):
        data = data.tolist()
    if not isinstance(data, list | tuple | range):
        raise DataError("is not a list of names", 'write ["Ann", "Bo"], in the order that you want')
    members: dict[str, None] = {}
    for label in data:
        text = label_text(label)
        if not text or (not isinstance(label, str | Word | int) and hasattr(label, "__len__")):
            raise DataError(f"holds {repr(label)[:40]}, which is not a name")
        if text in members:
            raise DataError(f"has {cell_literal(text)} twice", None, label, label)
        members[text] = None
    return Enumeration(name, tuple(members))


def find_members(
    data: Sequence[tuple[Datum, str]], wanted: Mapping[str, Wanted], enums: dict[str, Members]
) -> None:
    """Add to `enums` what it lacks. `data` has each value, with the name of its file.

    The first vector that an enum indexes comes before any larger matrix, since a table of two
    dimensions is easier to read once one of its edges is known. Last come the enum's own column,
    and the values in cells.
    """
    values = [
        (datum, file, wanted[datum.name.value])
        for datum, file in data
        if datum.name.value in wanted and not datum.is_implied
    ]
    values.sort(key=lambda each: each[2].kind.rank)

    def sources() -> Iterator[tuple[str, str, Iterable[object]]]:
        for datum, file, own in values:
            joiner = Joiner(datum.name.value, own, enums)
            for dimension, index in enumerate(own.indices):
                if index.enum and index.is_whole:
                    yield index.enum, file, joiner.names_in(datum.value, dimension)
        for datum, file in data:
            if datum.is_implied and isinstance(datum.value, Key):
                yield datum.name.value, file, datum.value.labels
        for datum, file, own in values:
            if isinstance(own.cells, str) and not own.is_enum:
                yield (
                    own.cells,
                    file,
                    Joiner(datum.name.value, own, enums).names_in(datum.value, None),
                )

    for name, file, labels in sources():
        if name not in enums and name in wanted:
            with suppress(DataError):  # It comes again when the value is read.
                if members := tuple(dict.fromkeys(filter(None, map(label_text, labels)))):
                    enums[name] = Members(Enumeration(name, members), file)
