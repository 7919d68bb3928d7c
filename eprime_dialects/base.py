"""What all our ops share: one custom syntax, arity checks, and quick access to operands."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from typing import TYPE_CHECKING, Any, ClassVar, Self, cast

from xdsl.ir import Attribute, Data, SSAValue
from xdsl.irdl import var_operand_def
from xdsl.utils.exceptions import VerifyException

from eprime_dialects.attributes import builtin_data, parse_data, print_data
from eprime_dialects.blocks import QuickOp
from eprime_dialects.blocks import Values as Values
from eprime_dialects.domain import Domain
from eprime_dialects.operands import Layout
from eprime_dialects.scalars import Value

if TYPE_CHECKING:
    from xdsl.dialects.builtin import LocationAttr
    from xdsl.parser import Parser
    from xdsl.printer import Printer

LEVELS = ("eprime", "unrolled", "flat", "sat")
"""The dialects, from the top down."""

Arity = tuple[int, int | None]
"""The least and the greatest number of operands."""


class Op(QuickOp):
    """Written `%r = dialect.op(%a, %b) field=literal ... {region} : type`, each part if present.

    An op has at most one result. Its class names its operands: see `operands`.
    """

    inputs = var_operand_def()

    ARITY: ClassVar[Arity] = (0, None)
    LAYOUT: ClassVar[Layout]
    HAS_CONTROL: ClassVar[bool] = False
    """Whether the op can have a last operand outside its `scope`."""
    DEFAULTS: ClassVar[dict[str, Any]] = {}
    """Fields that the text leaves out when they have this value."""

    if TYPE_CHECKING:

        @property
        def scope(self) -> tuple[Value, ...]:
            """The operands, less the control literal of a reified constraint."""
    else:
        scope = QuickOp.args

    def __init_subclass__(cls, **settings: Any) -> None:
        super().__init_subclass__(**settings)
        layout = Layout(cls)
        cls.LAYOUT = layout
        cls.__annotations__["LAYOUT"] = "ClassVar[Layout]"  # IRDL wants each constant annotated.
        for name in layout.names:
            setattr(cls, name, layout.accessor(name, cast(Any, cls).scope, cls.HAS_CONTROL))

    def split(self, items: Sequence[Any]) -> list[Any]:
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

    def set_field(self, name: str, datum: Any) -> None:
        """Give one of the `fields` new plain data."""
        self.properties[name] = dict(_fields(type(self)))[name].new(datum)

    @classmethod
    def fields(cls) -> tuple[tuple[str, type[Data[Any]]], ...]:
        """The name and attribute class of each property, in the order of their definition."""
        return _fields(cls)

    @property
    def data(self) -> tuple[Any, ...]:
        """The plain data of all properties, in the order of `fields`."""
        properties: dict[str, Any] = self.properties
        if not properties:
            return ()
        if len(properties) == 1:
            (only,) = properties.values()
            return (only.data,)
        return tuple([properties[name].data for name, _ in _fields(type(self))])

    @classmethod
    def properties_of(cls, data: tuple[Any, ...]) -> dict[str, Attribute]:
        properties: dict[str, Attribute] = {}
        for (name, kind), datum in zip(_fields(cls), data, strict=True):
            properties[name] = attribute = object.__new__(kind)
            object.__setattr__(attribute, "data", datum)
        return properties

    @classmethod
    def make(
        cls,
        args: Any = (),
        *data: Any,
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
                print_data(printer, datum)
        printer.print_op_attributes(self.attributes, print_keyword=True)
        for region in self.regions:
            printer.print_string(" ")
            printer.print_region(region)
        if self.results:
            printer.print_string(" : ")
            printer.print_attribute(self.value.type)

    @classmethod
    def parse(cls, parser: Parser) -> Self:
        args = parser.parse_optional_comma_separated_list(
            parser.Delimiter.PAREN, lambda: _parse_operand(parser)
        )
        data = []
        for name, kind in cls.fields():
            if parser.parse_optional_keyword(name):
                parser.parse_punctuation("=")
                data.append(parse_data(parser, kind))
            elif name in cls.DEFAULTS:
                data.append(cls.DEFAULTS[name])
            else:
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
            properties=cls.properties_of(tuple(data)),
            attributes=attributes.data if attributes else {},
            regions=regions,
            result_types=result_types,
        )


def _parse_operand(parser: Parser) -> SSAValue:
    """Values are defined before they are used, so the text need not repeat their types."""
    operand = parser.parse_unresolved_operand()
    defined = parser.ssa_values.get(operand.operand_name)
    if not defined:
        parser.raise_error("this value is not defined before its use", operand.span)
    return parser.resolve_operand(operand, defined[0].type)


@cache
def _fields(cls: type[Op]) -> tuple[tuple[str, type[Data[Any]]], ...]:
    properties = cls.get_irdl_definition().properties
    # IRDL lists a subclass's own properties first. Inherited ones read better first, and
    # optional ones last.
    declared = dict.fromkeys(name for base in reversed(cls.__mro__) for name in vars(base))
    names = sorted(filter(properties.__contains__, declared), key=cls.DEFAULTS.__contains__)
    return tuple((name, cast(Any, properties[name].constr).attr) for name in names)


def check(condition: object, complaint: str) -> None:
    if not condition:
        raise VerifyException(complaint)


def check_booleans(values: tuple[Value, ...]) -> None:
    """Boolean operands are Booleans, or the constants 0 and 1."""
    for value in values:
        check(value.is_bool or value.lo == value.hi in (0, 1), "expected a Boolean operand")


def check_positions(index: Domain, first: int, count: int) -> None:
    check(first <= index.lo and index.hi < first + count, "the index can be out of range")
