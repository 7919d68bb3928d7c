"""The types of the `eprime` dialect, and the signature of every operator and function."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cache
from typing import TYPE_CHECKING, NamedTuple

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


def _define(result: Kind | None, *entries: tuple[str, str]) -> dict[str, Signature]:
    return {
        name: Signature(tuple(parameters.rstrip("+").split()), parameters.endswith("+"), result)
        for names, parameters in entries
        for name in names.split()
    }


SIGNATURES = {
    **_define(
        INT,
        ("+ *", "int int+"),
        ("/ % **", "int int"),
        ("neg abs", "int"),
        ("toInt", "bool"),
        ("factorial popcount", "!int"),
        ("sum product min max length", "ints"),
        ("count elementId", "ints int"),
        ("extent", "!matrix !int"),  # the size of a dimension, counted from 0, of the first row
    ),
    **_define(
        BOOLEAN,
        ("/\\ \\/", "bool bool+"),
        ("-> <->", "bool bool"),
        ("! makeTable", "bool"),
        ("= != < <= > >=", "int int"),
        ("<lex <=lex >lex >=lex inverse disjunctive", "ints ints"),
        ("in", "int !set"),
        ("subset subsetEq", "!set !set"),
        ("and or xor", "bools"),
        ("allDiff circuit", "ints"),
        ("alldifferent_except", "ints !int"),
        ("gcc", "ints !ints ints"),
        ("atleast atmost", "ints !ints !ints"),
        ("cumulative", "ints ints ints int"),
        ("diffn", "ints ints ints ints"),
        ("table", "ints !rows"),
        ("tableshort", "ints !short_rows"),
        ("print", "value"),
    ),
    **_define(
        INT_DOMAIN,
        ("range", "!int !int"),
        ("from upto single", "!int"),  # int(a..), int(..b), int(a)
        ("union", "!set !set+"),
        ("intersect minus", "!set !set"),
        ("toSet", "!ints"),
        ("indexOf", "matrix"),
    ),
    **_define(
        None,
        ("if", "!bool !int !int"),
        ("catchUndef", "int !int"),
        ("flatten", "matrix"),
        ("cat", "matrix+"),
        ("list", "value+"),
        ("matrixDomain", "!set !set+"),  # the index domains, then the base
    ),
}
"""The operators and functions of `eprime.apply`. `a - b` is `a + neg(b)`, `a xor b` is
`xor([a, b])`, `min(a, b)` is `min([a, b])`, and a quantifier is `and`, `or` or `sum` of a
comprehension."""


def result_kind(function: str, arguments: Sequence[Kind]) -> Kind:
    """The type of a call whose arguments fit the signature."""
    fixed = SIGNATURES[function].result
    if fixed is not None:
        return fixed
    if function == "matrixDomain":
        return Kind(arguments[-1].is_bool, len(arguments) - 1, True)
    if function in ("if", "catchUndef"):
        return Kind(arguments[-2].is_bool and arguments[-1].is_bool)
    rank = arguments[0].rank if function == "cat" else 1
    return Kind(all(argument.is_bool for argument in arguments), rank)
