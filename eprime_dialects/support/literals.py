"""The text form of the plain data that attributes hold.

Integers, `true`, `false`, `none`, strings, lists `[1, 2]`, domains `int<1 to 9, 12>` and
`bool`, and matrices `matrix<int<0 to 1>, [4, 5]>`.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

from eprime_dialects.semantics.domain import BOOL, INFINITY, Domain
from eprime_dialects.semantics.matrix import Matrix

if TYPE_CHECKING:
    from xdsl.parser import AttrParser

_WORDS = {"true": True, "false": False, "none": None, "bool": BOOL}
_LINE_WIDTH = 96
_LONGEST_LITERAL = len("-2147483647, ")


def literal_text(data: object) -> str:
    if type(data) is int:
        return str(data)
    if data is None or isinstance(data, bool):
        return str(data).lower()
    if isinstance(data, str):
        return '"' + "".join(map(_escaped, data.encode(errors="replace"))) + '"'
    if isinstance(data, Domain):
        return "bool" if data.is_bool else f"int<{ranges_text(data)}>"
    if isinstance(data, Matrix):
        parts = [data.index, data.items, *data.inner]
        return f"matrix<{', '.join(map(literal_text, parts))}>"
    assert isinstance(data, Iterable)
    return f"[{', '.join(map(literal_text, data))}]"


def clause_lines(literals: Iterable[int]) -> list[str]:
    """The items of a list of clauses, each ended by 0, in lines that break between clauses."""
    text = ", ".join(map(str, literals))
    lines, start = [], 0
    while len(text) - start > _LINE_WIDTH:
        end = text.rfind(" 0, ", start, start + _LINE_WIDTH) + 2
        if end < start + 2:  # One clause is longer than a line.
            end = text.find(", ", start + _LINE_WIDTH - _LONGEST_LITERAL)
        if end < 0:
            break
        lines.append(text[start:end])
        start = end + 2
    return [*lines, text[start:]]


def ranges_text(domain: Domain) -> str:
    return ", ".join(
        str(low) if low == high else f"{_end_text(low)} to {_end_text(high)}"
        for low, high in domain
    )


def _escaped(byte: int) -> str:
    return chr(byte) if 32 <= byte < 127 and byte not in b'"\\' else f"\\{byte:02X}"


def _end_text(end: int) -> str:
    return str(end) if abs(end) < INFINITY else "open"


def parse_literal(parser: AttrParser) -> object:
    if (number := parser.parse_optional_integer(allow_boolean=False)) is not None:
        return number
    if (text := parser.parse_optional_str_literal()) is not None:
        return text
    if (encoded := parser.parse_optional_bytes_literal()) is not None:  # xDSL's name for UTF-8
        return encoded.decode(errors="replace")
    items = parser.parse_optional_comma_separated_list(
        parser.Delimiter.SQUARE, lambda: parse_literal(parser)
    )
    if items is not None:
        return tuple(items)
    word = parser.parse_identifier()
    if word in _WORDS:
        return _WORDS[word]
    if word == "int":
        return parse_ranges(parser)
    if word == "matrix":
        match parser.parse_comma_separated_list(
            parser.Delimiter.ANGLE, lambda: parse_literal(parser)
        ):
            case [Domain() as index, tuple() as cells, *inner] if index.size == len(cells):
                if len(domains := [d for d in inner if isinstance(d, Domain)]) == len(inner):
                    return Matrix(cells, index, tuple(domains))
        parser.raise_error("expected an index domain, and as many items as it has values")
    parser.raise_error(f"expected a literal, not '{word}'")


def parse_ranges(parser: AttrParser) -> Domain:
    """Read `<1 to 9, 12>`."""

    def end(if_open: int) -> int:
        return if_open if parser.parse_optional_keyword("open") else parser.parse_integer()

    def one_range() -> tuple[int, int]:
        low = end(-INFINITY)
        return low, end(INFINITY) if parser.parse_optional_keyword("to") else low

    return Domain.of_ranges(parser.parse_comma_separated_list(parser.Delimiter.ANGLE, one_range))
