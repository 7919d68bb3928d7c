"""The base class of all our ops, with their one custom syntax, and the class of their results."""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import cache
from inspect import getattr_static
from operator import attrgetter
from typing import TYPE_CHECKING, Any, ClassVar, Self, TypeVar, cast

from xdsl.dialects.builtin import StringAttr
from xdsl.ir import Attribute, Data, IRWithName, OpResult, SSAValue, SSAValues
from xdsl.irdl import BaseAttr, irdl_op_definition, var_operand_def
from xdsl.utils.exceptions import VerifyException

from eprime_dialects.semantics.domain import Domain
from eprime_dialects.support.attributes import builtin_data, parse_data, print_data
from eprime_dialects.support.internals import QuickOp, QuickResult
from eprime_dialects.support.operand_layout import Layout

if TYPE_CHECKING:
    from xdsl.dialects.builtin import LocationAttr
    from xdsl.parser import Parser
    from xdsl.printer import Printer

LEVELS = ("eprime", "unrolled", "flat", "sat")
"""The dialects, from the top down."""

Arity = tuple[int, int | None]
"""The least and the greatest number of operands."""


_NO_RESULTS = SSAValues[OpResult]()
_NOT_IN_NAMES = re.compile(r"[^A-Za-z0-9_-]+|_(?=[0-9]+$)")


class Value(QuickResult):
    """The result of one of our ops. A scalar's type is unpacked into fields for hot loops."""

    op: Op
    type: Attribute = cast("Attribute", None)  # A plain field in place of xDSL's property.
    index: int = 0
    domain: Domain
    lo: int
    hi: int
    is_bool: bool = False
    rank: int = 0
    """Orders the operands of commutative ops the same way in every run. Builders assign it."""

    def __init__(self, value_type: Attribute, op: Op, index: int = 0) -> None:
        self.op, self.index = op, index
        self.retype(value_type)

    def retype(self, new_type: Attribute) -> None:
        self.type = new_type
        if isinstance(domain := getattr(new_type, "data", None), Domain):
            self.domain = domain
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


class SharedFields(dict[str, Attribute]):
    """The properties of many equal ops, with their plain `data`. Nothing may change them."""

    __slots__ = ("data",)

    def __init__(self, properties: dict[str, Attribute]) -> None:
        super().__init__(properties)
        self.data = tuple(map(attrgetter("data"), self.values()))


def _own_properties(op: Op) -> dict[str, Attribute]:
    """Whoever asks for the dictionary may change it, so the op stops sharing it."""
    if type(op._properties) is SharedFields:
        op._properties = dict(op._properties)
    return op._properties


def _set_properties(op: Op, properties: dict[str, Attribute]) -> None:
    op._properties = properties


def _own_attributes(op: Op) -> dict[str, Attribute]:
    """Few ops have any, so the dictionary is made when it is first asked for."""
    if not hasattr(op, "_attributes"):
        op._attributes = {}
    return op._attributes


def _set_attributes(op: Op, attributes: dict[str, Attribute]) -> None:
    op._attributes = attributes


def _results(op: Op) -> SSAValues[OpResult]:
    return _NO_RESULTS if op.maybe_value is None else SSAValues((op.value, *op._surplus))


def _set_results(op: Op, results: Sequence[OpResult]) -> None:
    """Whoever sets an op's result, it becomes a `Value`."""
    if len(results) > 1 or op._surplus:
        op._surplus = tuple(results[1:])
    for result in results:
        if not isinstance(result, Value):
            # In place, since xDSL goes on to use the object that it made.
            result_type = result.type
            result.__class__ = Value
            value = cast("Value", result)
            value.retype(result_type)
            value.rank = op.value.rank if op.maybe_value else 0
    op.maybe_value = cast("Value", results[0]) if results else None


class Op(QuickOp):
    """Written `%r = dialect.op(%a, %b) field=literal ... {region} : type`, each part if present.

    An op has at most one result. Its class names its operands: see `operands`.
    """

    inputs = var_operand_def()

    ARITY: ClassVar[Arity] = (0, None)
    LAYOUT: ClassVar[Layout]
    HAS_CONTROL: ClassVar[bool] = False
    """Whether the op can have a last operand outside its `scope`."""
    DEFAULTS: ClassVar[dict[str, object]] = {}
    """Fields that the text leaves out when they have this value."""

    if TYPE_CHECKING:  # IRDL refuses plain instance fields
        value: Value
        """The result, for ops that have one."""
        maybe_value: Value | None
        """The same field, for code that also meets statements."""
        _surplus: tuple[OpResult, ...]
        """Further results that IR text gave it, which verifying then refuses at the op's line."""
        _attributes: dict[str, Attribute]

        @property
        def args(self) -> tuple[Value, ...]:
            """The operands."""

        @property
        def scope(self) -> tuple[Value, ...]:
            """The operands, less the control literal of a reified constraint."""
    else:
        scope = property(attrgetter("args"))
        results = property(_results, _set_results)
        properties = property(_own_properties, _set_properties)
        attributes = property(_own_attributes, _set_attributes)

    def __init_subclass__(cls, **settings: object) -> None:
        super().__init_subclass__(**settings)
        layout = Layout(cls)
        cls.LAYOUT = layout
        cls.__annotations__["LAYOUT"] = "ClassVar[Layout]"  # IRDL wants each constant annotated.
        for name in layout.names:
            setattr(cls, name, layout.accessor(name, getattr_static(cls, "scope"), cls.HAS_CONTROL))

    def split(self, items: Sequence[object]) -> list[Any]:
        """Group items that stand for the operands in `scope`: one entry per named operand.

        `starts, durations, demands, capacity = op.split(terms)`
        """
        return self.LAYOUT.split(self, items)

    def __post_init__(self) -> None:
        """Complete an op that generic text or PDL describes: add defaults, and convert builtin
        numbers and strings, which version 1 of the IR also used, to the fields' own classes."""
        for name, kind in _fields(type(self)):
            given = self.properties.get(name)
            if given is None and name in self.DEFAULTS:
                self.set_field(name, self.DEFAULTS[name])
            elif type(given) is not kind and (datum := builtin_data(given, kind)) is not None:
                self.set_field(name, datum)

    def set_field(self, name: str, datum: object) -> None:
        """Give one of the `fields` new plain data."""
        self.properties[name] = dict(_fields(type(self)))[name].new(datum)

    @classmethod
    def fields(cls) -> tuple[tuple[str, type[Data[object]]], ...]:
        """The name and attribute class of each property, in the order of their definition."""
        return _fields(cls)

    @property
    def data(self) -> tuple[Any, ...]:
        """The plain data of all properties, in the order of `fields`."""
        properties = self._properties
        if type(properties) is SharedFields:
            return properties.data
        if not properties:
            return ()
        if len(properties) == 1:
            (only,) = properties.values()
            return (only.data,)
        return tuple([properties[name].data for name, _ in _fields(type(self))])

    @classmethod
    def properties_of(cls, data: tuple[object, ...]) -> dict[str, Attribute]:
        properties: dict[str, Attribute] = {}
        for (name, kind), datum in zip(_fields(cls), data, strict=True):
            properties[name] = attribute = object.__new__(kind)
            object.__setattr__(attribute, "data", datum)
        return properties

    @classmethod
    def make(
        cls,
        args: Sequence[SSAValue] = (),
        *data: object,
        type: Attribute | None = None,
        location: LocationAttr | None = None,
    ) -> Self:
        """A detached op from its operands and the plain data of its `fields`."""
        return cls.create(
            operands=args,
            properties=cls.properties_of(data),
            result_types=() if type is None else (type,),
            location=location,
        )

    def verify_(self) -> None:
        least, most = self.ARITY
        count = len(self.args)
        fits = not self.LAYOUT.names or self.LAYOUT.fits(self, len(self.scope))
        check(fits, f"cannot take {count} operands: it takes {', '.join(self.LAYOUT.names)}")
        check(least <= count and (most is None or count <= most), f"cannot take {count} operands")
        check(all(isinstance(arg, Value) for arg in self.args), "has an operand of a foreign op")
        self._verify_dialect()
        self.verify_op()

    def _verify_dialect(self) -> None:
        """A module is in one of `LEVELS`. Each op compares itself with the one before it."""
        if self.dialect_name() in LEVELS:
            other = self.prev_op or self.parent_op()
            while other is not None and other.dialect_name() not in LEVELS:
                other = other.prev_op or other.parent_op()
            if other is not None and other.dialect_name() != self.dialect_name():
                raise VerifyException(f"cannot be in the same module as {other.name}")

    def verify_op(self) -> None:
        """Checks of one op class, run once the number of operands is known to be right."""

    def print(self, printer: Printer) -> None:
        if self.args:
            with printer.in_parens():
                printer.print_list(self.args, printer.print_ssa_value)
        for (name, _), datum in zip(self.fields(), self.data, strict=True):
            if name not in self.DEFAULTS or self.DEFAULTS[name] != datum:
                printer.print_string(f" {name}=")
                self.print_field(printer, datum)
        printer.print_op_attributes(self.attributes, print_keyword=True)
        for region in self.regions:
            printer.print_string(" ")
            printer.print_region(region)
        if self.maybe_value:
            printer.print_string(" : ")
            printer.print_attribute(self.value.type)

    def print_field(self, printer: Printer, datum: object) -> None:
        print_data(printer, datum)

    @classmethod
    def parse_field(cls, parser: Parser, kind: type[Data[object]]) -> Attribute:
        return kind.new(parse_data(parser, kind))

    @classmethod
    def parse(cls, parser: Parser) -> Self:
        args = parser.parse_optional_comma_separated_list(
            parser.Delimiter.PAREN, lambda: _parse_defined_operand(parser)
        )
        properties = {}
        for name, kind in cls.fields():
            if parser.parse_optional_keyword(name):
                parser.parse_punctuation("=")
                properties[name] = cls.parse_field(parser, kind)
            elif name not in cls.DEFAULTS:
                parser.raise_error(f"expected '{name}='")
        attributes = parser.parse_optional_attr_dict_with_keyword()
        definition = cls.get_irdl_definition()
        regions = [parser.parse_region() for _ in definition.regions]
        result_types = []
        if definition.results:
            parser.parse_punctuation(":")
            result_types.append(parser.parse_type())
        return cls.create(
            operands=args or (),
            properties=properties,
            attributes=attributes.data if attributes else {},
            regions=regions,
            result_types=result_types,
        )


OpT = TypeVar("OpT", bound=Op)


def op_definition(cls: type[OpT]) -> type[OpT]:
    """`irdl_op_definition`, with fields that are read without copying shared properties."""
    irdl_op_definition(cls)
    for name in cls.get_irdl_definition().properties:
        setattr(cls, name, _field(name))
    return cls


def _field(name: str) -> property:
    return property(
        lambda op: op._properties[name], lambda op, new: op.properties.update({name: new})
    )


def _parse_defined_operand(parser: Parser) -> SSAValue:
    """Values are defined before they are used, so the text need not repeat their types."""
    operand = parser.parse_unresolved_operand()
    defined = parser.ssa_values.get(operand.operand_name)
    if not defined:
        parser.raise_error("this value is not defined before its use", operand.span)
    return parser.resolve_operand(operand, defined[0].type)


@cache
def _fields(cls: type[Op]) -> tuple[tuple[str, type[Data[object]]], ...]:
    properties = cls.get_irdl_definition().properties
    # IRDL lists a subclass's own properties first. Inherited ones read better first, and
    # optional ones last.
    declared = dict.fromkeys(name for base in reversed(cls.__mro__) for name in vars(base))
    names = sorted(filter(properties.__contains__, declared), key=cls.DEFAULTS.__contains__)
    kinds = [cast("BaseAttr[Data[object]]", properties[name].constr).attr for name in names]
    return tuple(zip(names, kinds, strict=True))


def check(condition: object, complaint: str) -> None:
    if not condition:
        raise VerifyException(complaint)


def check_booleans(values: tuple[Value, ...]) -> None:
    """Boolean operands are Booleans, or the constants 0 and 1."""
    for value in values:
        check(value.is_bool or value.lo == value.hi in (0, 1), "expected a Boolean operand")


def check_positions(index: Domain, first: int, count: int) -> None:
    check(first <= index.lo and index.hi < first + count, "the index can be out of range")
