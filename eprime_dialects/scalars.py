"""The types and values of the `unrolled` and `flat` dialects."""

from __future__ import annotations

from abc import ABCMeta
from typing import TYPE_CHECKING, Final

from xdsl.ir import Data, OpResult, TypeAttribute

from eprime_dialects.domain import BOOL, Domain
from eprime_dialects.literals import parse_ranges, ranges_text

if TYPE_CHECKING:
    from xdsl.parser import AttrParser
    from xdsl.printer import Printer

    from eprime_dialects.base import Op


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
    """`!unrolled.bool`. It stands for 0 or 1 wherever an integer is due."""

    name = "unrolled.bool"

    @classmethod
    def parse_parameter(cls, parser: AttrParser) -> Domain:
        return BOOL

    def print_parameter(self, printer: Printer) -> None:
        pass


BOOL_TYPE: Final = BoolType(BOOL)


class Concrete(ABCMeta):
    """For classes with no virtual subclasses: `isinstance` skips the slow search for them."""

    __instancecheck__ = type.__instancecheck__


class Value(OpResult, metaclass=Concrete):
    """The result of one of our ops. A scalar's type is unpacked into fields for hot loops."""

    op: Op
    domain: Domain
    lo: int
    hi: int
    is_bool: bool = False
    rank: int = 0
    """Orders the operands of commutative ops the same way in every run. Builders assign it."""

    __hash__ = object.__hash__
    __eq__ = object.__eq__

    def retype(self, new_type: ScalarType) -> None:
        self._type = new_type
        self.domain = domain = new_type.data
        self.lo = domain[0][0]
        self.hi = domain[-1][1]
        self.is_bool = domain.is_bool
