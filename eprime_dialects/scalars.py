"""The types and values of the `unrolled` and `flat` dialects."""

from __future__ import annotations

import re
from abc import ABCMeta
from typing import TYPE_CHECKING, Final

from xdsl.dialects.builtin import StringAttr
from xdsl.ir import Attribute, Data, IRWithName, OpResult, TypeAttribute

from eprime_dialects.domain import BOOL, Domain
from eprime_dialects.literals import parse_ranges, ranges_text

if TYPE_CHECKING:
    from xdsl.parser import AttrParser
    from xdsl.printer import Printer

    from eprime_dialects.base import Op


class Concrete(ABCMeta):
    """For classes with no virtual subclasses: `isinstance` skips the slow search for them."""

    __instancecheck__ = type.__instancecheck__


class ScalarType(Data[Domain], TypeAttribute, metaclass=Concrete):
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
_NOT_IN_NAMES = re.compile(r"[^A-Za-z0-9_-]+|_(?=[0-9]+$)")


class Value(OpResult, metaclass=Concrete):
    """The result of one of our ops. A scalar's type is unpacked into fields for hot loops."""

    op: Op
    type: Attribute = BOOL_TYPE  # A plain field in place of xDSL's read-only property.
    domain: Domain
    lo: int
    hi: int
    is_bool: bool = False
    rank: int = 0
    """Orders the operands of commutative ops the same way in every run. Builders assign it."""

    __hash__ = object.__hash__
    __eq__ = object.__eq__

    def __init__(self, value_type: Attribute, op: Op, index: int = 0) -> None:
        self.op, self.index, self.first_use = op, index, None
        self.retype(value_type)

    def retype(self, new_type: Attribute) -> None:
        self.type = new_type
        if isinstance(new_type, ScalarType):
            self.domain = domain = new_type.data
            self.lo = domain[0][0]
            self.hi = domain[-1][1]
            self.is_bool = domain.is_bool

    @property
    def name_hint(self) -> str | None:
        """The name that IR text gave it, or else the op's label: `M[1,-7]` prints as `%M.1.-7`."""
        given = super().name_hint
        label = None if given else self.op.properties.get("label")
        if not isinstance(label, StringAttr):
            return given
        # xDSL keeps a last `_` with digits to itself, for telling equal names apart.
        name = _NOT_IN_NAMES.sub(".", label.data).rstrip(".")
        return name if name and self.is_valid_name(name) else None

    @name_hint.setter
    def name_hint(self, name: str | None) -> None:
        vars(IRWithName)["name_hint"].fset(self, name)
