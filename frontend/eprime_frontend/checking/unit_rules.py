"""What each operator and global constraint asks of names and decimals, and what it gives."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from eprime_dialects.semantics.domain import INFINITY, Domain
from eprime_dialects.semantics.eprime_types import INT_DOMAIN
from eprime_dialects.semantics.notation import Decimals, Enumeration, Unit
from eprime_dialects.support.attributes import IntFieldAttr
from eprime_frontend.checking.arithmetic import Arithmetic
from eprime_frontend.checking.scaling import Scaler
from eprime_frontend.emitter import Emitter, Typed
from eprime_frontend.literals import Literal
from eprime_frontend.syntax import Node
from eprime_frontend.units import (
    Axis,
    Mixed,
    Units,
    describe_cells,
    same_enum,
    units_of,
)

_COMPARISONS = ("=", "!=", "<", "<=", ">", ">=")
_ROW_COMPARISONS = ("<lex", "<=lex", ">lex", ">=lex", "matrixEq", "matrixNe", "table")
_SET_OPERATIONS = ("union", "intersect", "minus")
_RANGES = ("range", "from", "upto")
_GROUPS = {
    **dict.fromkeys((*_COMPARISONS, *_ROW_COMPARISONS, *_SET_OPERATIONS, *_RANGES), "a"),
    **dict.fromkeys(("min", "max", "count", "catchUndef", "flatten", "list", "cat"), "a"),
    **dict.fromkeys(("single", "toSet", "in", "subset", "subsetEq", "elementId"), "a"),
    **dict.fromkeys(("neg", "abs", "sum", "%", "allDiff", "alldifferent_except"), "a"),
    **dict.fromkeys(("length", "indexOf", "extent", "print"), "*"),
    **dict.fromkeys(("if", "ifThenElse", "nvalue"), "-a"),
    **dict.fromkeys(("atleast", "atmost"), "a-a"),
    "gcc": "aa-",
    "cumulative": "aabb",
    "disjunctive": "aa",
    "diffn": "abab",
    "binPacking": "a*a",
    "factorial": "-",
    "popcount": "-",
}
"""Arguments with one letter are brought to one unit, `-` is a plain integer, and `*` anything.

The last mark repeats. A result that is no truth and no count has the unit of `a`. A constraint
that is not listed takes names as their positions, and no decimals.
"""
_COUNTS = ("count", "length", "extent")
_ON_NUMBERS = ("*", "/", "**", "%", "neg", "abs", "sum", "product", "factorial", "popcount")
_SCHEDULES = ("cumulative", "disjunctive", "diffn")
_INDICES = {
    "circuit": [(0, 0, 0)],
    "subcircuit": [(0, 0, 0)],
    "inverse": [(0, 1, 0), (1, 0, 0)],
    "elementId": [(1, 0, 0)],
    "binPacking": [(1, 0, 0)],
    "regular": [(0, 1, 1), (1, 1, 0), (2, 1, 0), (3, 1, 0)],
}
"""An argument whose values are indices, the matrix that they index, and the dimension."""


class UnitRules:
    def __init__(self, emitter: Emitter) -> None:
        self.emitter = emitter
        self.scaler = Scaler(emitter)
        self.arithmetic = Arithmetic(self.scaler)

    def apply(
        self,
        function: str,
        node: Node,
        args: Sequence[Typed],
        nodes: Sequence[Node],
        emit: Callable[[Sequence[Typed]], Typed],
    ) -> Typed:
        """The arguments fit the signature, and some have units. `emit` makes the plain op."""
        self._refuse_misuse(function, args, nodes)
        has_decimals = any(isinstance(arg.units.cells, Decimals) for arg in args)
        if function == "+":
            return self._addition(node, args, nodes, emit)
        if has_decimals and (result := self._of_decimals(function, node, args)):
            return result
        if function == "matrixDomain":
            axes = [self.axis_of(arg, at) for arg, at in zip(args[:-1], nodes, strict=False)]
            return emit(args)._replace(units=units_of(args[-1].units.cells, axes))
        for values, matrix, dimension in _INDICES.get(function, ()):
            if args[matrix].units.axis(dimension) or not args[values].units.enum:
                self.check_index(args[values], args[matrix], dimension, nodes[values])
        args, cells = self._aligned(function, args, nodes)
        if folded := _set_of_names(function, args, cells):
            return self.emitter.constant(folded, node)
        result = emit(args)
        if function in _COMPARISONS and isinstance(cells, Decimals):
            result.value.op.attributes["places"] = IntFieldAttr(cells.places)
        if function in ("matrixEq", "matrixNe"):
            self.scaler.common_axes(args, nodes)
        if function == "indexOf" and (axis := args[0].units.axis(0)):
            return result._replace(units=Units(axis.enum, is_whole=axis.is_whole))
        cells = None if result.kind.is_bool or function in _COUNTS else cells
        return result._replace(units=units_of(cells, self._axes(function, args, nodes)))

    def axis_of(self, domain: Typed, node: Node) -> Axis | None:
        """What an index domain says about its dimension."""
        if isinstance(domain.units.cells, Decimals):
            raise self.emitter.error("a matrix cannot be indexed by decimals", node)
        if (enum := domain.units.enum) is None:
            return None
        if domain.units.is_whole:
            return Axis(enum)
        values = domain.literal.value if domain.literal else None
        return Axis(enum, False, values if isinstance(values, Domain) else None)

    def check_index(self, index: Typed, matrix: Typed, dimension: int, node: Node) -> None:
        axis, cells = matrix.units.axis(dimension), index.units.cells
        if isinstance(matrix.units.cells, Mixed):
            message = f"{describe_cells(matrix.units.cells)} can be compared, but not indexed"
            raise self.emitter.error(message, node)
        if isinstance(cells, Decimals):
            raise self.emitter.error("an index cannot be a decimal", node)
        if index.loose or same_enum(index.units.enum, axis.enum if axis else None):
            return
        enums = [each.enum if each else None for each in matrix.units.axes]
        if any(same_enum(index.units.enum, enum) for enum in enums):
            order = ", ".join(enum.name if enum else "int" for enum in enums)
            hint = f"are the indices swapped? The matrix is indexed by [{order}]"
        elif isinstance(cells, Enumeration) and not axis:
            hint = f"index the matrix by {cells.name}, as in [a, b; {cells.name}], or use toInt(e)"
        else:
            hint = None
        needed = describe_cells(axis.enum if axis else None)
        message = f"this index is {describe_cells(cells)}, where {needed} is needed"
        raise self.emitter.error(message, node, hint)

    def _refuse_misuse(self, function: str, args: Sequence[Typed], nodes: Sequence[Node]) -> None:
        groups = _GROUPS.get(function)
        for arg, node in zip(args, nodes, strict=True):
            cells = arg.units.cells
            if isinstance(cells, Mixed):
                if function not in (*_ROW_COMPARISONS, "tableshort", "length"):
                    message = f"this mixes types: it is {describe_cells(cells)}"
                    raise self.emitter.error(message, node)
                cells = Decimals(cells.places) if cells.places else None
            if arg.units.enum and function in _ON_NUMBERS:
                raise self.scaler.mismatch(cells, None, node)
            if not isinstance(cells, Decimals):
                continue
            is_arithmetic = function in ("+", "matrixDomain", *_ON_NUMBERS)
            if function in _RANGES:
                hint = "say how many places its values have, as in decimal(2, 0..7.5)"
                raise self.emitter.error("a range of whole numbers ends in a decimal", node, hint)
            if function == "elementId" or not (groups or is_arithmetic):
                raise self.emitter.error(f"{function} does not take decimals", node)
            if function == "intersect" and not all(other.units.cells for other in args):
                hint = "bounds are written as in decimal(2, 0..10)"
                raise self.emitter.error("this would keep only whole numbers", node, hint)

    def _addition(
        self,
        node: Node,
        args: Sequence[Typed],
        nodes: Sequence[Node],
        emit: Callable[[Sequence[Typed]], Typed],
    ) -> Typed:
        """A name plus an integer is the name so many places further on."""
        enum = next((arg.units.enum for arg in args if arg.units.enum), None)
        if enum is None:
            return self.arithmetic.add(node, args, nodes)
        marked = [(arg, at) for arg, at in zip(args, nodes, strict=True) if arg.units.cells]
        if len(marked) > 1:
            found, at = marked[1]
            message = f"this is {describe_cells(found.units.cells)}, in a sum with a name"
            raise self.emitter.error(message, at, "only whole numbers can be added to a name")
        return emit(args)._replace(units=Units(enum))

    def _of_decimals(self, function: str, node: Node, args: Sequence[Typed]) -> Typed | None:
        match function:
            case "*":
                return self.arithmetic.multiply(node, args)
            case "/":
                return self.arithmetic.divide(node, *args)
            case "**":
                return self.arithmetic.power(node, *args)
            case "product":
                return self.arithmetic.product(node, *args)
            case "neg" if args[0].literal:
                return self.arithmetic.multiply(node, [self.scaler.number(-1, node), *args])
            case "in" if not any(arg.units.enum for arg in args):
                return self.arithmetic.member(node, *args)
        return None

    def _aligned(
        self, function: str, args: Sequence[Typed], nodes: Sequence[Node]
    ) -> tuple[list[Typed], Unit | Mixed]:
        """The arguments with one unit in each group, and that of the group `a`."""
        groups = _GROUPS.get(function, "*")
        marks, aligned = groups.ljust(len(args), groups[-1]), list(args)
        if function in _SCHEDULES and not any(arg.units.places for arg in args):
            return aligned, None  # A task may start on a named day, and last a number of days.
        for at, arg in enumerate(args):
            if marks[at] == "-" and arg.units.cells:
                raise self.scaler.mismatch(arg.units.cells, None, nodes[at])
        cells = None
        for letter in "ba":
            places = [at for at in range(len(args)) if marks[at] == letter]
            group, texts = [args[at] for at in places], [nodes[at] for at in places]
            group, cells = self.scaler.alike(group, texts, function in _ROW_COMPARISONS)
            for at, arg in zip(places, group, strict=True):
                aligned[at] = arg
        return aligned, cells

    def _axes(
        self, function: str, args: Sequence[Typed], nodes: Sequence[Node]
    ) -> list[Axis | None]:
        if function == "ifThenElse":
            return self.scaler.common_axes(args[1:], nodes[1:])
        if function == "cat":
            rank = args[0].kind.rank
            rows = [
                a._replace(units=units_of(None, [None, *a.units.inner(rank)[1:]])) for a in args
            ]
            return self.scaler.common_axes(rows, nodes)
        return []


def _set_of_names(function: str, args: Sequence[Typed], cells: Unit | Mixed) -> Literal | None:
    """A part of an enum that is written out. Data is joined to it by name, so it is known early."""
    known = [arg.literal.value for arg in args if arg.literal]
    if not isinstance(cells, Enumeration) or not cells.members or len(known) < len(args):
        return None
    match function, known:
        case "single", [int(member)]:
            values = Domain.single(member)
        case "range", [int(low), int(high)]:
            values = Domain.interval(low, high)
        case "from", [int(low)]:
            values = Domain.interval(low, INFINITY).clip(1, len(cells.members))
        case "upto", [int(high)]:
            values = Domain.interval(1, high)
        case "union", [Domain() as first, *rest]:
            values = first.union(*(each for each in rest if isinstance(each, Domain)))
        case "intersect", [Domain() as first, Domain() as second]:
            values = first.intersect(second)
        case "minus", [Domain() as first, Domain() as second]:
            values = first.minus(second)
        case _:
            return None
    return Literal(values, INT_DOMAIN, units=Units(cells))
