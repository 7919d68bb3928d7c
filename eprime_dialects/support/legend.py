"""A model's `Legend`, as an attribute of its module and as plain data for files."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING

from xdsl.dialects.builtin import ModuleOp
from xdsl.ir import Data

from eprime_dialects.semantics.notation import (
    NO_LEGEND,
    Decimals,
    Enumeration,
    Legend,
    Notation,
    Quantifiers,
    Unit,
)
from eprime_dialects.support.literals import literal_text, parse_literal

if TYPE_CHECKING:
    from xdsl.parser import AttrParser
    from xdsl.printer import Printer


class LegendAttr(Data[Legend]):
    """`#eprime.legend<[enums, notations, levels, constraints]>`, as `legend_data` has them."""

    name = "eprime.legend"

    @classmethod
    def parse_parameter(cls, parser: AttrParser) -> Legend:
        with parser.in_angle_brackets():
            start = parser.pos
            try:
                return legend_from(parse_literal(parser))
            except ValueError:
                parser.raise_error(f"this is not valid data for {cls.name}", start)

    def print_parameter(self, printer: Printer) -> None:
        printer.print_string(f"<{literal_text(legend_data(self.data))}>")


def legend_of(module: ModuleOp) -> Legend:
    """It stays with the module through every pass."""
    attribute = module.attributes.get(LegendAttr.name)
    return attribute.data if isinstance(attribute, LegendAttr) else NO_LEGEND


def with_legend(module: ModuleOp, legend: Legend) -> ModuleOp:
    if legend:
        module.attributes[LegendAttr.name] = LegendAttr(legend)
    return module


def legend_data(legend: Legend) -> list[object]:
    """Nested lists, in which a unit is the name of an enum, a number of places, or None."""

    def notations(named: Mapping[str, Notation]) -> list[object]:
        return [
            [name, *(unit and unit[0] for unit in (cells, *indices))]
            for name, (cells, indices) in named.items()
        ]

    return [
        [[name, *members] for name, members in legend.enums.values()],
        notations(legend.notations),
        [unit and unit[0] for unit in legend.levels],
        [[*start, *end, notations(named)] for start, end, named in legend.constraints],
    ]


def legend_from(data: object) -> Legend:
    """The inverse of `legend_data`. Raises `ValueError` for anything else."""
    enum_rows, notation_rows, levels, constraint_rows = _items(data)
    enums = {}
    for row in _items(enum_rows):
        name, *members = map(str, _items(row))
        enums[name] = Enumeration(name, tuple(members))

    def axis(word: object) -> Enumeration | None:
        if word is not None and str(word) not in enums:
            raise ValueError
        return None if word is None else enums[str(word)]

    def unit(word: object) -> Unit:
        return Decimals(word) if isinstance(word, int) and word >= 0 else axis(word)

    def notations(rows: object) -> dict[str, Notation]:
        return {
            str(name): Notation(unit(cells), tuple(map(axis, indices)))
            for name, cells, *indices in map(_items, _items(rows))
        }

    constraints = []
    for *span, named in map(_items, _items(constraint_rows)):
        line, column, end_line, end_column = (int(str(number)) for number in span)
        constraints.append(Quantifiers((line, column), (end_line, end_column), notations(named)))
    return Legend(enums, notations(notation_rows), tuple(map(unit, _items(levels))), constraints)


def _items(data: object) -> list[object]:
    if not isinstance(data, list | tuple):
        raise ValueError
    return list(data)
