"""Attributes that hold plain Python data whole, so that a long list costs one object."""

from __future__ import annotations

from array import array
from collections.abc import Callable, Iterable, Sequence
from itertools import starmap
from types import UnionType
from typing import TYPE_CHECKING, ClassVar, Generic, NamedTuple, TypeVar, cast

from xdsl.dialects.builtin import IntAttr, IntegerAttr, StringAttr
from xdsl.ir import Attribute, Data
from xdsl.irdl import prop_def

from eprime_dialects.semantics.domain import Domain
from eprime_dialects.semantics.matrix import Constant, Matrix, Rows, Shape
from eprime_dialects.semantics.relations import Word
from eprime_dialects.support.literals import clause_lines, literal_text, parse_literal

if TYPE_CHECKING:
    from xdsl.parser import AttrParser
    from xdsl.printer import Printer

T = TypeVar("T")
WordT = TypeVar("WordT", bound=Word)


class OneOf:
    """A pattern that is met by meeting any of these."""

    def __init__(self, *patterns: object) -> None:
        self.patterns = patterns


def fits(data: object, pattern: object) -> bool:
    """Whether data matches a pattern: a class, `[p]` for any number of p, or `(p, q, ...)`."""
    if isinstance(pattern, OneOf):
        return any(fits(data, each) for each in pattern.patterns)
    if isinstance(pattern, list):
        return isinstance(data, tuple) and all(fits(item, pattern[0]) for item in data)
    if isinstance(pattern, tuple) and isinstance(data, tuple):
        return len(data) == len(pattern) and all(map(fits, data, pattern))
    return isinstance(pattern, type | UnionType) and isinstance(data, pattern)


def records(record: Callable[..., T]) -> Callable[[Iterable[Sequence[object]]], tuple[T, ...]]:
    """The `CONVERT` of a list of named tuples."""
    return lambda parsed: tuple(starmap(record, parsed))


class LiteralAttr(Data[T], Generic[T]):
    """Data written in the syntax of `literals`."""

    PATTERN: ClassVar[object]
    """What parsed text must look like: see `fits`."""
    CONVERT: ClassVar[Callable[..., object] | None] = None
    """Makes the data from what was parsed, if that is not the data already."""

    @classmethod
    def convert(cls, parsed: object) -> object:
        return cls.CONVERT(parsed) if cls.CONVERT else parsed

    @classmethod
    def parse_parameter(cls, parser: AttrParser) -> T:
        with parser.in_angle_brackets():
            return cast("T", parse_data(parser, cls))

    def print_parameter(self, printer: Printer) -> None:
        with printer.in_angle_brackets():
            print_data(printer, self.data)


def print_data(printer: Printer, data: object) -> None:
    """Write the data of an attribute, without its name. A long block of clauses is wrapped."""
    lines = clause_lines(data) if isinstance(data, array) else ()
    if len(lines) < 2:
        printer.print_string(literal_text(data))
        return
    with printer.indented():
        printer.print_string("[\n" + ",\n".join(lines))
    printer.print_string("\n]")


def builtin_data(attribute: Attribute | None, kind: type[Attribute]) -> object:
    """The data of a builtin number or string as an attribute of this class holds it, or None."""
    if isinstance(attribute, IntegerAttr):
        attribute = attribute.value
    if isinstance(attribute, IntAttr | StringAttr) and issubclass(kind, LiteralAttr):
        datum = bool(attribute.data) if kind is FlagAttr else attribute.data
        if fits(datum, kind.PATTERN):
            return kind.convert(datum)
    return None


def parse_data(parser: AttrParser, kind: type[Attribute]) -> object:
    """Read the data of an attribute of this class, without the attribute's name."""
    start = parser.pos
    parsed = parse_literal(parser)
    if issubclass(kind, LiteralAttr):
        if fits(parsed, kind.PATTERN):
            return kind.convert(parsed)
    elif (kind, type(parsed)) in ((IntAttr, int), (StringAttr, str)):
        return parsed
    parser.raise_error(f"this is not valid data for {kind.name}", start)


def word_def(words: type[WordT]) -> Data[WordT]:
    """A field that holds a member of an enum. To xDSL, and in text, it is a string."""
    return cast("Data[WordT]", prop_def(StringAttr))


class FlagAttr(LiteralAttr[bool]):
    name = "eprime.flag"
    PATTERN = bool


class IntFieldAttr(LiteralAttr[int]):
    """An integer of any size. MLIR cannot read xDSL's `IntAttr`, and `IntegerAttr` is slow."""

    name = "eprime.int"
    PATTERN = int
    CONVERT = int


class IntsAttr(LiteralAttr[tuple[int, ...]]):
    name = "eprime.ints"
    PATTERN: ClassVar[object] = [int]


class DomainAttr(LiteralAttr[Domain]):
    name = "eprime.set"
    PATTERN = Domain


class ConstantAttr(LiteralAttr[Constant]):
    name = "eprime.value"
    PATTERN = int | Matrix


class RowsAttr(LiteralAttr[Rows]):
    name = "eprime.rows"
    PATTERN: ClassVar[object] = [[int]]
    CONVERT = Rows


class ShapeAttr(LiteralAttr[Shape]):
    name = "eprime.shape"
    PATTERN: ClassVar[object] = ([Domain], Domain)
    CONVERT = Shape._make


class Origin(NamedTuple):
    """The values that the enclosing quantifiers had when a constraint was made."""

    names: tuple[str, ...] = ()
    values: tuple[Constant, ...] = ()


class OriginAttr(LiteralAttr[Origin]):
    name = "eprime.origin"
    PATTERN: ClassVar[object] = ([str], [int | Matrix])
    CONVERT = Origin._make


ATTRIBUTES: list[type[Attribute]] = [
    FlagAttr,
    IntFieldAttr,
    IntsAttr,
    DomainAttr,
    ConstantAttr,
    RowsAttr,
    ShapeAttr,
    OriginAttr,
]
