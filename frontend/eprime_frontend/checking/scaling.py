"""Bringing values to one enum or one number of decimal places. Nothing is ever rounded."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from xdsl.ir import Block, Region

from eprime_dialects import eprime
from eprime_dialects.semantics.eprime_types import INT, INT_DOMAIN, Kind, Operator, type_of
from eprime_dialects.semantics.notation import Decimals, Unit, cell_text, decimal_of
from eprime_dialects.support.base import Value
from eprime_dialects.support.blocks import remove
from eprime_dialects.support.errors import ModelError, Position
from eprime_frontend.emitter import Emitter, Typed
from eprime_frontend.literals import TOO_LARGE, Literal, all_fit, cells_in, map_cells, scalar
from eprime_frontend.syntax import Node
from eprime_frontend.units import (
    ANY_ENUM,
    NO_UNITS,
    Axis,
    Mixed,
    Units,
    describe_cells,
    same_enum,
    units_of,
)


class Scaler:
    def __init__(self, emitter: Emitter) -> None:
        self.emitter = emitter

    def apply(self, operator: Operator, node: Node, *args: Typed, kind: Kind = INT) -> Typed:
        """An operator on the integers themselves, whatever they stand for."""
        return self.emitter.emit(eprime.ApplyOp, node, kind, args, operator)

    def number(self, value: int, node: Node, cells: Unit = None) -> Typed:
        if not all_fit([value]):
            raise self.emitter.error(TOO_LARGE, node, "use fewer decimal places")
        return self.emitter.constant(scalar(value)._replace(units=units_of(cells)), node)

    def alike(
        self, args: Sequence[Typed], nodes: Sequence[Node], by_position: bool = False
    ) -> tuple[list[Typed], Unit | Mixed]:
        """The values with one unit for their cells, and that unit."""
        firm = [(arg, node) for arg, node in zip(args, nodes, strict=True) if not arg.loose]
        if not firm:
            return list(args), None
        model = next((a for a, _ in firm if a.units.enum is not ANY_ENUM), firm[0][0]).units
        for arg, node in firm:
            if not _agree(model, arg.units):
                raise self.mismatch(arg.units.cells, model.cells, node)
        if model.enum:
            return list(args), model.enum
        widest = max((arg.units for arg, _ in firm), key=lambda u: (u.places, bool(u.cells)))
        scaled = [
            self.scaled(arg, widest.places, node, by_position)
            for arg, node in zip(args, nodes, strict=True)
        ]
        return scaled, widest.cells

    def mismatch(self, found: Unit | Mixed, wanted: Unit | Mixed, node: Node) -> ModelError:
        hint = None
        if bool(Units(found).enum) != bool(Units(wanted).enum):
            hint = "toInt(e) is the position of a name in its enum, from 1"
        message = f"this is {describe_cells(found)}, where {describe_cells(wanted)} is needed"
        return self.emitter.error(message, node, hint)

    def common_axes(self, args: Sequence[Typed], nodes: Sequence[Node]) -> list[Axis | None]:
        """Those that matrices of one rank share. Different enums along a dimension are an error."""
        firm = [(arg, node) for arg, node in zip(args, nodes, strict=True) if not arg.loose]
        rank = args[0].kind.rank
        axes = (firm[0][0] if firm else args[0]).units.inner(rank)
        for arg, node in firm[1:]:
            for at, (axis, other) in enumerate(zip(axes, arg.units.inner(rank), strict=True)):
                if axis and other and not same_enum(axis.enum, other.enum):
                    message = f"this is indexed by {other.enum.name}, not by {axis.enum.name}"
                    raise self.emitter.error(message, node)
                if axis != other:
                    axes[at] = Axis(axis.enum, is_whole=False) if axis and other else None
        return axes

    def row(
        self, items: Sequence[Typed], nodes: Sequence[Node]
    ) -> tuple[list[Typed], Unit | Mixed]:
        """As `alike`, for the items of a matrix literal: scalars may be of several enums."""
        if items[0].kind.rank or all(_agree(items[0].units, item.units) for item in items):
            return self.alike(items, nodes)
        places = max(item.units.places for item in items)
        scaled = [self.scaled(item, places, node) for item, node in zip(items, nodes, strict=True)]
        return scaled, Mixed(tuple(item.units.enum for item in items), places)

    def scaled(self, value: Typed, places: int, node: Node, by_position: bool = False) -> Typed:
        """With at least as many places as it has. `by_position` lets inner indices be lost."""
        if places == value.units.places or value.loose:
            return value
        factor = 10 ** (places - value.units.places)
        units = value.units._replace(cells=Decimals(places))
        if value.literal and not value.kind.is_domain:
            return self._rescaled(value, lambda cell: cell * factor, units, node)
        inner = value.units.inner(value.kind.rank)[1:]
        may_slice = by_position or all(axis and axis.is_whole for axis in inner)
        deepest = 0 if value.unsure else value.kind.rank if may_slice else 1
        product = self._times(value.value, self.number(factor, node), deepest, node)
        return Typed(product.value, product.kind, value.decision, value.unsure, None, units)

    def fitted(
        self,
        value: Typed,
        cells: Unit,
        name: Node,
        where: Position | None,
        by_position: bool = True,
    ) -> Typed:
        """The value of a `given` or a `letting`, with the unit that is declared for its cells."""
        have, wanted = value.units, units_of(cells, list(value.units.axes))
        if not value.loose and not _agree(have, wanted):
            found, needed = describe_cells(have.cells), describe_cells(cells)
            raise ModelError(f"{name.value} needs {needed}, but this is {found}", where)
        if have.places <= wanted.places:
            return self.scaled(value, wanted.places, name, by_position)._replace(units=wanted)
        factor = 10 ** (have.places - wanted.places)
        allowed = f"at most {wanted.places} decimal places" if cells else "only whole numbers"
        if value.literal is None:
            message = f"{name.value} takes {allowed}, but this may have {have.places} places"
            raise ModelError(message, where)
        for cell in cells_in(value.literal.value):
            if cell % factor:
                number = cell_text(decimal_of(cell, have.places))
                raise ModelError(f"{name.value} takes {allowed}, but this has {number}", where)
        return self._rescaled(value, lambda cell: cell // factor, wanted, name)

    def _rescaled(
        self, value: Typed, change: Callable[[int], int], units: Units, node: Node
    ) -> Typed:
        assert value.literal
        changed = map_cells(value.literal.value, change)
        if not all_fit(cells_in(changed)):
            raise self.emitter.error(TOO_LARGE, node, "use fewer decimal places")
        kind = value.kind._replace(is_bool=False)
        literal = value.literal._replace(value=changed, kind=kind, units=units)
        return self.emitter.constant(literal, node)

    def _times(self, value: Value, factor: Typed, deepest: int, node: Node) -> Typed:
        """Each cell times the factor.

        A matrix that is not written out is taken apart by its indices. That needs them to be
        constant, and renumbers its inner dimensions, so it may have at most `deepest` of them.
        """
        emitter, op, whole = self.emitter, value.op, _typed(value)
        rank, kind = whole.kind.rank, whole.kind._replace(is_bool=False)
        if kind.is_domain:
            members = self.each(whole, node, lambda at: self._times(at.value, factor, 0, node))
            return self.apply(Operator.TO_SET, node, members, kind=INT_DOMAIN)
        if not rank:
            return self.apply(Operator.MUL, node, factor, whole)
        if isinstance(op, eprime.ConstantOp) and factor.literal:
            [number] = cells_in(factor.literal.value)
            whole = whole._replace(literal=Literal(op.literal.data, kind))
            return self._rescaled(whole, lambda cell: cell * number, NO_UNITS, node)
        if isinstance(op, eprime.DefineOp | eprime.LettingOp) and len(op.args) == 1:
            return self._times(op.source, factor, deepest, node)
        if isinstance(op, eprime.MatrixOp):
            items = [self._times(item, factor, deepest, node) for item in op.items]
            index = [] if op.index_domain is None else [_typed(op.index_domain)]
            return emitter.emit(eprime.MatrixOp, node, kind, items + index, bool(index))
        if isinstance(op, eprime.ComprehensionOp):
            return self._loop_times(op.clone(), factor, deepest, node)
        if rank > deepest:
            message = "this matrix has fewer decimal places than the one that it is used with"
            raise emitter.error(message, node, "use its elements one by one")

        def item(at: Typed) -> Typed:
            row, free = whole.kind._replace(rank=rank - 1), tuple(range(1, rank))
            part = emitter.emit(eprime.IndexOp, node, row, [whole, at], free)
            return self._times(part.value, factor, deepest, node)

        indices = self.apply(Operator.INDEX_OF, node, whole, kind=INT_DOMAIN)
        return self.each(indices, node, item, is_indexed=True)

    def _loop_times(
        self, loop: eprime.ComprehensionOp, factor: Typed, deepest: int, node: Node
    ) -> Typed:
        inserter, element, end = self.emitter.inserter, loop.element, loop.body.block.last_op
        assert isinstance(end, eprime.YieldOp)
        remove(end)
        outer, inserter.block = inserter.block, loop.body.block
        try:
            item = self._times(element, factor, deepest, node)
            self.emitter.statement(eprime.YieldOp, node, [item])
        finally:
            inserter.block = outer
        inserter.append(loop)
        loop.value.retype(type_of(Kind(False, item.kind.rank + 1)))
        return _typed(loop.value)

    def each(
        self, domain: Typed, node: Node, element: Callable[[Typed], Typed], is_indexed: bool = False
    ) -> Typed:
        """`[element(i) | i : domain]`, with no units."""
        emitter, body = self.emitter, Block()
        outer, emitter.inserter.block = emitter.inserter.block, body
        kind = domain.kind._replace(is_domain=False)
        item = element(emitter.emit(eprime.GeneratorOp, node, kind, [domain], "_"))
        emitter.statement(eprime.YieldOp, node, [item])
        emitter.inserter.block = outer
        kind = item.kind._replace(rank=item.kind.rank + 1)
        made = emitter.emit(eprime.ComprehensionOp, node, kind, [domain] if is_indexed else [])
        made.value.op.add_region(Region(body))
        return Typed(made.value, kind, item.decision, item.unsure)


def _typed(value: Value) -> Typed:
    return Typed(value, eprime.kind_of(value))


def _agree(first: Units, second: Units) -> bool:
    """Whether the cells are of one sort. Numbers are, whatever their places."""
    one, other = first.cells, second.cells
    if isinstance(one, Mixed) and isinstance(other, Mixed):
        return len(one.enums) == len(other.enums) and all(map(same_enum, one.enums, other.enums))
    is_mixed = isinstance(one, Mixed) or isinstance(other, Mixed)
    return not is_mixed and same_enum(first.enum, second.enum)
