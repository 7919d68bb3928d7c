"""The types of the `eprime` dialect, and the signature of every operator and function."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from enum import StrEnum
from functools import cache
from typing import TYPE_CHECKING, NamedTuple, Self

from xdsl.ir import Data, TypeAttribute

if TYPE_CHECKING:
    from xdsl.parser import AttrParser
    from xdsl.printer import Printer


class Kind(NamedTuple):
    """A scalar (rank 0) or matrix of integers or Booleans, or a domain of such values."""

    is_bool: bool
    rank: int = 0
    is_domain: bool = False


class ExprType(Data[Kind], TypeAttribute):
    """`!eprime.t<int>`, `!eprime.t<matrix 2 bool>`, `!eprime.t<domain int>` and so on."""

    name = "eprime.t"

    @classmethod
    def parse_parameter(cls, parser: AttrParser) -> Kind:
        with parser.in_angle_brackets():
            is_domain = parser.parse_optional_keyword("domain") is not None
            rank = 0
            if parser.parse_optional_keyword("matrix"):
                rank = parser.parse_integer(allow_boolean=False, allow_negative=False)
            is_bool = parser.parse_optional_keyword("bool") is not None
            if not is_bool:
                parser.parse_keyword("int")
        return Kind(is_bool, rank, is_domain)

    def print_parameter(self, printer: Printer) -> None:
        is_bool, rank, is_domain = self.data
        words = ("domain " if is_domain else "") + (f"matrix {rank} " if rank else "")
        printer.print_string(f"<{words}{'bool' if is_bool else 'int'}>")


@cache
def type_of(kind: Kind) -> ExprType:
    return ExprType(kind)


INT, BOOLEAN = Kind(False), Kind(True)
INT_DOMAIN, BOOL_DOMAIN = Kind(False, 0, True), Kind(True, 0, True)

PARAMETER_TESTS: dict[str, Callable[[Kind], bool]] = {
    "int": lambda kind: kind.rank == 0 and not kind.is_domain,
    "bool": lambda kind: kind == BOOLEAN,
    "ints": lambda kind: kind.rank == 1 and not kind.is_domain,
    "bools": lambda kind: kind == Kind(True, 1),
    "rows": lambda kind: kind.rank == 2 and not kind.is_domain,
    "short_rows": lambda kind: kind.rank == 3 and not kind.is_domain,
    "matrix": lambda kind: kind.rank > 0 and not kind.is_domain,
    "value": lambda kind: not kind.is_domain,
    "set": lambda kind: kind.rank == 0 and kind.is_domain,
    "domain": lambda kind: kind.is_domain,
    "any": lambda kind: True,
}
"""What each word of a signature accepts. A Boolean is accepted wherever an integer is."""


class Signature(NamedTuple):
    parameters: tuple[str, ...]
    """Words of `PARAMETER_TESTS`. A leading `!` forbids decision variables."""
    repeats: bool
    """Whether the last parameter may be given again, any number of times."""
    result: Kind | None
    """None when it depends on the arguments: see `result_kind`."""
    doc: str = ""
    is_addition: bool = False
    """Whether Savile Row lacks it."""

    def words(self, count: int) -> tuple[str, ...] | None:
        """The parameter for each of `count` arguments, or None if that is the wrong number."""
        extra = count - len(self.parameters)
        if extra < 0 or (extra and not self.repeats):
            return None
        return self.parameters + self.parameters[-1:] * extra


SIGNATURES: dict[Operator, Signature] = {}


class Operator(StrEnum):
    """The operators and functions of `eprime.apply`: a spelling, the parameters and the result.

    A `+` after the last parameter lets it repeat. `a - b` is `a + neg(b)`, `a xor b` is
    `xor([a, b])`, `min(a, b)` is `min([a, b])`, and a quantifier is `forall`, `exists` or `sum` of
    a comprehension. The IR has a member's name in lower case.
    """

    def __new__(cls, spelling: str, parameters: str = "", result: Kind | None = None) -> Self:
        member = str.__new__(cls, spelling)
        member._value_ = spelling
        words = tuple(parameters.rstrip("+").split())
        SIGNATURES[member] = Signature(words, parameters.endswith("+"), result)
        return member

    ADD = "+", "int int+", INT
    MUL = "*", "int int+", INT
    DIV = "/", "int int", INT
    MOD = "%", "int int", INT
    POW = "**", "int int", INT
    NEG = "neg", "int", INT
    ABS = "abs", "int", INT
    TO_INT = "toInt", "bool", INT
    FACTORIAL = "factorial", "!int", INT
    POPCOUNT = "popcount", "!int", INT
    SUM = "sum", "ints", INT
    PRODUCT = "product", "ints", INT
    MIN = "min", "ints", INT
    MAX = "max", "ints", INT
    LENGTH = "length", "ints", INT
    COUNT = "count", "ints int", INT
    ELEMENT_ID = "elementId", "ints int", INT
    EXTENT = "extent", "!matrix !int", INT
    """The size of a dimension, counted from 0, of the first row."""

    AND = "/\\", "bool bool+", BOOLEAN
    OR = "\\/", "bool bool+", BOOLEAN
    IMPLIES = "->", "bool bool", BOOLEAN
    IFF = "<->", "bool bool", BOOLEAN
    NOT = "!", "bool", BOOLEAN
    FORALL = "and", "bools", BOOLEAN
    EXISTS = "or", "bools", BOOLEAN
    XOR = "xor", "bools", BOOLEAN
    EQ = "=", "int int", BOOLEAN
    NE = "!=", "int int", BOOLEAN
    LT = "<", "int int", BOOLEAN
    LE = "<=", "int int", BOOLEAN
    GT = ">", "int int", BOOLEAN
    GE = ">=", "int int", BOOLEAN
    LEX_LT = "<lex", "ints ints", BOOLEAN
    LEX_LE = "<=lex", "ints ints", BOOLEAN
    LEX_GT = ">lex", "ints ints", BOOLEAN
    LEX_GE = ">=lex", "ints ints", BOOLEAN
    MATRIX_EQ = "matrixEq", "matrix matrix", BOOLEAN
    """The same lengths, and equal cells by position. Index domains do not matter."""
    MATRIX_NE = "matrixNe", "matrix matrix", BOOLEAN
    IN = "in", "int !set", BOOLEAN
    SUBSET = "subset", "!set !set", BOOLEAN
    SUBSET_EQ = "subsetEq", "!set !set", BOOLEAN
    MAKE_TABLE = "makeTable", "bool", BOOLEAN
    PRINT = "print", "any", BOOLEAN

    RANGE = "range", "!int !int", INT_DOMAIN
    FROM = "from", "!int", INT_DOMAIN
    """`int(a..)`."""
    UPTO = "upto", "!int", INT_DOMAIN
    """`int(..b)`."""
    SINGLE = "single", "!int", INT_DOMAIN
    UNION = "union", "!set !set+", INT_DOMAIN
    INTERSECT = "intersect", "!set !set", INT_DOMAIN
    MINUS = "minus", "!set !set", INT_DOMAIN
    TO_SET = "toSet", "!ints", INT_DOMAIN
    INDEX_OF = "indexOf", "matrix", INT_DOMAIN

    # The result of each of these depends on its arguments: see `result_kind`.
    MATRIX_DOMAIN = "matrixDomain", "!set !set+"
    """The index domains, then the base."""
    IF = "if", "!bool !int !int"
    """`if(c, a, b)`, which is undefined if either branch is."""
    IF_THEN_ELSE = "ifThenElse", "bool value value"
    """`if c then a else b`, which is defined when the chosen branch is."""
    CATCH_UNDEF = "catchUndef", "int !int"
    FLATTEN = "flatten", "matrix"
    CAT = "cat", "matrix+"
    LIST = "list", "value+"
    SUBRANGE = "subrange", "matrix !int !set"
    """The items of a dimension, counted from 0, whose index is in a range; indexed from 1."""


class OperatorAttr(Data[Operator]):
    """`#eprime.operator<add>`."""

    name = "eprime.operator"

    @classmethod
    def parse_parameter(cls, parser: AttrParser) -> Operator:
        with parser.in_angle_brackets():
            return parse_operator(parser)

    def print_parameter(self, printer: Printer) -> None:
        printer.print_string(f"<{self.data.name.lower()}>")


def parse_operator(parser: AttrParser) -> Operator:
    start = parser.pos
    word = parser.parse_identifier()
    if not word.islower() or word.upper() not in Operator.__members__:
        parser.raise_error(f"there is no operator named {word}", start)
    return Operator[word.upper()]


def result_kind(function: Operator, arguments: Sequence[Kind]) -> Kind:
    """The type of a call whose arguments fit the signature."""
    fixed = SIGNATURES[function].result
    if fixed is not None:
        return fixed
    if function == Operator.MATRIX_DOMAIN:
        return Kind(arguments[-1].is_bool, len(arguments) - 1, True)
    if function in (Operator.IF, Operator.IF_THEN_ELSE, Operator.CATCH_UNDEF):
        return Kind(arguments[-2].is_bool and arguments[-1].is_bool, arguments[-1].rank)
    if function == Operator.SUBRANGE:
        return arguments[0]
    rank = arguments[0].rank if function == Operator.CAT else 1
    return Kind(all(argument.is_bool for argument in arguments), rank)
