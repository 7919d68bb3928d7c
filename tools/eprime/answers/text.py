"""Solutions as text: Essence Prime as Savile Row lays it out, JSON or CSV."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import chain, product

from eprime.solving.interface import plain_values
from eprime_dialects.semantics.domain import Domain
from eprime_dialects.semantics.matrix import Constant, Matrix, Shape


def solution_text(
    assignment: Mapping[str, Constant], finds: Mapping[str, Shape], comments: Sequence[str] = ()
) -> str:
    lines = ["language ESSENCE' 1.0", *[f"$ {comment}" for comment in comments]]
    for name in sorted(assignment):
        lines.append(f"letting {name} be {value_text(assignment[name], finds[name].base)}")
    return "\n".join(lines) + "\n"


def json_text(assignment: Mapping[str, Constant]) -> str:
    """One object on one line, in the form of a JSON parameter file."""
    import json

    return json.dumps(plain_values(assignment)) + "\n"


def csv_header(finds: Mapping[str, Shape]) -> str:
    """A column for each cell, as in `x,"M[1,1]","M[1,2]"`."""
    columns = [
        f"{name}[{','.join(labels)}]" if labels else name
        for name, shape in finds.items()
        for labels in product(*map(index_labels, shape.indices))
    ]
    return ",".join(f'"{column}"' if "," in column else column for column in columns) + "\n"


def csv_row(assignment: Mapping[str, Constant]) -> str:
    values = (each.cells() if isinstance(each, Matrix) else [each] for each in assignment.values())
    return ",".join(map(str, chain.from_iterable(values))).lower() + "\n"


def value_text(value: Constant, base: Domain | None = None) -> str:
    """A literal. `base` is the domain of the cells, which an empty matrix must spell out."""
    if not isinstance(value, Matrix):
        return str(value).lower()
    items, index = value.items, value.index
    if not items:
        indices = ",".join(map(str, (index, *value.inner)))
        return "[]" if base is None else f"([] : `matrix indexed by [{indices}] of {base}`)"
    if isinstance(items[0], Matrix):
        body = ", \n".join([value_text(row, base) for row in items])
    else:
        body = ", ".join(map(str, items)).lower()
    return f"[{body}]" if index == ((1, len(items)),) else f"[{body};{index}]"


def index_labels(index: Domain) -> list[str]:
    return ["false", "true"] if index.is_bool else list(map(str, index.values()))
