"""The types of the `unrolled` and `flat` dialects."""

from __future__ import annotations

from typing import TYPE_CHECKING, Final

from xdsl.ir import Data, TypeAttribute

from eprime_dialects.semantics.domain import BOOL, Domain
from eprime_dialects.support.literals import parse_ranges, ranges_text

if TYPE_CHECKING:
    from xdsl.parser import AttrParser
    from xdsl.printer import Printer


class ScalarType(Data[Domain], TypeAttribute):
    """A type that is a finite, non-empty domain."""


class IntType(ScalarType):
    """`!unrolled.int<1 to 9, 12>`. A variable ranges over it; any other value never leaves it."""

    name = "unrolled.int"

    @classmethod
    def parse_parameter(cls, parser: AttrParser) -> Domain:
        domain = parse_ranges(parser)
        if not domain or not domain.is_finite:
            parser.raise_error("the domain of an integer must be finite and not empty")
        return domain

    def print_parameter(self, printer: Printer) -> None:
        printer.print_string(f"<{ranges_text(self.data)}>")


class BoolType(ScalarType):
    """`!unrolled.bool`. It stands for 0 or 1 wherever an integer is expected."""

    name = "unrolled.bool"

    @classmethod
    def parse_parameter(cls, parser: AttrParser) -> Domain:
        return BOOL

    def print_parameter(self, printer: Printer) -> None:
        pass


BOOL_TYPE: Final = BoolType(BOOL)
