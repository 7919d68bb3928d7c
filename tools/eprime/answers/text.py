"""Solutions as text: Essence Prime as Savile Row lays it out, JSON or CSV."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from decimal import Decimal
from itertools import product

from eprime.solving.interface import Interface
from eprime_dialects.semantics.domain import Domain
from eprime_dialects.semantics.matrix import Constant, Matrix
from eprime_dialects.semantics.notation import (
    PLAIN,
    Enumeration,
    Notation,
    cell_literal,
    cell_of,
    cell_text,
)


def solution_text(
    assignment: Mapping[str, Constant], interface: Interface, comments: Sequence[str] = ()
) -> str:
    lines = ["language ESSENCE' 1.0", *[f"$ {comment}" for comment in comments]]
    for name in sorted(assignment):
        text = value_text(assignment[name], interface.finds[name].base, interface.legend.of(name))
        lines.append(f"letting {name} be {text}")
    return "\n".join(lines) + "\n"


def json_text(data: object) -> str:
    """As `json.dumps`, which cannot write a `Decimal` as a number with all its digits."""
    import json

    try:
        return json.dumps(data)
    except TypeError:
        if isinstance(data, Decimal):
            return cell_text(data)
        if isinstance(data, Mapping):
            members = (f"{json.dumps(key)}: {json_text(item)}" for key, item in data.items())
            return f"{{{', '.join(members)}}}"
        if isinstance(data, list | tuple):
            return f"[{', '.join(map(json_text, data))}]"
        raise


def csv_header(interface: Interface) -> str:
    """A column for each cell, as in `x,"M[1,1]","M[1,2]"`."""
    columns = []
    for name, shape in interface.finds.items():
        enums = interface.legend.of(name).indices or [None] * len(shape.indices)
        axes = [
            [cell_literal(cell_of(at, enum)) for at in index.values()]
            if enum
            else PLAIN.labels(index)
            for index, enum in zip(shape.indices, enums, strict=True)
        ]
        columns += [f"{name}[{','.join(labels)}]" if labels else name for labels in product(*axes)]
    return ",".join(map(_csv_cell, columns)) + "\n"


def csv_row(assignment: Mapping[str, Constant], interface: Interface) -> str:
    texts: list[str] = []
    for name, value in assignment.items():
        cells, unit = (
            value.cells() if isinstance(value, Matrix) else [value],
            interface.legend.of(name).cells,
        )
        if isinstance(unit, Enumeration):
            texts += [_csv_cell(str(cell_of(cell, unit))) for cell in cells]
        else:
            texts += [cell_text(cell_of(cell, unit)) for cell in cells]
    return ",".join(texts) + "\n"


def _csv_cell(text: str) -> str:
    """An apostrophe keeps a spreadsheet from taking a name for a formula."""
    text = "'" + text if text.startswith(("=", "+", "-", "@")) else text
    return '"' + text.replace('"', '""') + '"' if any(mark in text for mark in ',;"|') else text


def value_text(value: Constant, base: Domain | None = None, notation: Notation = PLAIN) -> str:
    """A literal. `base` is the domain of the cells, which an empty matrix must spell out."""
    if not isinstance(value, Matrix):
        return cell_literal(cell_of(value, notation.cells))
    items, index = value.items, value.index
    if not items:
        indices = ",".join(map(str, (index, *value.inner)))
        is_typed = base is not None and notation == PLAIN
        return f"([] : `matrix indexed by [{indices}] of {base}`)" if is_typed else "[]"
    has_rows = isinstance(items[0], Matrix)
    if has_rows or notation != PLAIN:
        texts = [value_text(item, base, notation.item) for item in items]
    else:
        texts = [", ".join(map(str, items)).lower()]
    if notation.axis:  # With labels, it stays right when the data is sorted in another way.
        labels = map(cell_literal, notation.labels(index))
        texts = [f"{label}: {text}" for label, text in zip(labels, texts, strict=True)]
    body = (", \n" if has_rows else ", ").join(texts)
    return f"[{body}]" if notation.axis or index == ((1, len(items)),) else f"[{body};{index}]"
