"""An instance as a coloured graph whose automorphisms are symmetries of its variables."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Hashable, Mapping, Sequence
from typing import NamedTuple, TypeAlias

from eprime_dialects import unrolled
from eprime_dialects.semantics.relations import LE
from eprime_dialects.support.base import Op, Value
from eprime_passes.rewriting.global_constraints import GLOBAL_OPS, definition_of

Permutation: TypeAlias = Mapping[int, int]
"""The image of each node that moves."""

_UNORDERED = frozenset(
    {unrolled.AndOp, unrolled.OrOp, unrolled.IffOp, unrolled.ProductOp, unrolled.CountOp}
    | {unrolled.MinOp, unrolled.MaxOp}
)
_ROOTS = (unrolled.RequireOp, unrolled.ObjectiveOp, unrolled.SearchOp)


class Side(NamedTuple):
    """An operator, and its operands with their roles. Those with one role can change places."""

    kind: Hashable
    operands: tuple[tuple[int, int], ...]


def _sides(op: Op, args: list[int]) -> list[Side]:
    """One side, or for `eq` and `ne` two that can change places: x - y = 0 is y - x = 0."""
    data: Hashable = op.data
    roles: Sequence[int] = range(len(args))
    if isinstance(op, unrolled.CompareOp) and op.relation.data != LE:
        terms = list(zip(op.coeffs.data, args, strict=True))
        return [
            _side(
                (op.relation.data, sign * op.bound.data),
                [(sign * coeff, arg) for coeff, arg in terms if sign * coeff > 0],
            )
            for sign in (1, -1)
        ]
    if isinstance(op, unrolled.CompareOp):
        roles, data = op.coeffs.data, op.bound.data
    elif isinstance(op, unrolled.SumOp):
        roles, data = op.coeffs.data, op.constant.data
    elif type(op) in _UNORDERED:
        roles = [0] * len(args)
    elif type(op) in GLOBAL_OPS:
        data, operands = definition_of(op).roles(op)
        node_of = dict(zip(op.args, args, strict=True))
        roles, args = [role for role, _ in operands], [node_of[arg] for _, arg in operands]
    elif type(op) is unrolled.ConstOp:
        data = op.value.lo
    return [_side((op.name, data), list(zip(roles, args, strict=True)))]


def _side(kind: Hashable, operands: list[tuple[int, int]]) -> Side:
    return Side(kind, tuple(sorted(operands)))


def _needed(ops: Sequence[Op]) -> set[Value]:
    """What the constraints and the objective depend on."""
    needed: set[Value] = set()
    for op in reversed(ops):
        if type(op) in _ROOTS or (op.maybe_value and op.value in needed):
            needed.update(op.args)
    return needed


class InstanceGraph:
    """A node for each variable and each distinct expression."""

    def __init__(self, ops: Sequence[Op]) -> None:
        self.sides: list[list[Side]] = []
        self.variables: dict[int, Value] = {}
        self.users: defaultdict[int, list[int]] = defaultdict(list)
        self.marks: defaultdict[int, set[Hashable]] = defaultdict(set)
        """What the statements say of a node. A symmetry has to respect that."""
        self.nodes: dict[Value, int] = {}
        known: dict[frozenset[Side], int] = {}
        needed = _needed(ops)
        for op in ops:
            if not op.maybe_value:
                self._mark(op)
            elif op.value not in needed:
                continue
            elif type(op) is unrolled.VarOp:
                self.nodes[op.value] = node = len(self.sides)
                self.variables[node] = op.value
                self.sides.append([Side((op.value.domain, op.value.is_bool), ())])
            else:
                sides = _sides(op, [self.nodes[arg] for arg in op.args])
                node = self.nodes[op.value] = known.setdefault(frozenset(sides), len(self.sides))
                if node == len(self.sides):
                    self.sides.append(sides)
                    for arg in op.args:
                        self.users[self.nodes[arg]].append(node)

    def _mark(self, op: Op) -> None:
        cls = type(op)
        for position, arg in enumerate(op.args):
            if cls is unrolled.FindOp and type(arg.op) is unrolled.NotOp:
                arg = arg.op.operand
            if cls is not unrolled.HintOp and arg in self.nodes:
                level = position if cls is unrolled.ObjectiveOp else None
                self.marks[self.nodes[arg]].add((op.name, level))

    def coloured(self) -> tuple[list[int], list[tuple[int, int]]]:
        """The colour of each vertex, and the directed edges. The nodes are the first vertices."""
        palette: dict[Hashable, int] = {}
        colours: list[int] = []
        edges: list[tuple[int, int]] = []

        def vertex(colour: Hashable) -> int:
            colours.append(palette.setdefault(colour, len(palette)))
            return len(colours) - 1

        for node, sides in enumerate(self.sides):
            kind = sides[0].kind if len(sides) == 1 else None
            vertex(("node", kind, frozenset(self.marks.get(node, ()))))
        for node, sides in enumerate(self.sides):
            for side in sides:
                parent = node
                if len(sides) > 1:
                    edges.append((node, parent := vertex(("side", side.kind))))
                links = {(0, 1): parent}
                # Parallel edges would count as one, so the number of repeats is part of the role.
                for (role, operand), times in Counter(side.operands).items():
                    if (role, times) not in links:
                        links[role, times] = vertex(("link", role, times))
                        edges.append((parent, links[role, times]))
                    edges.append((links[role, times], operand))
        return colours, edges

    def is_symmetry(self, image: Permutation) -> bool:
        """Whether renaming turns each node into its image. This does not rely on `coloured`."""
        if set(image) != set(image.values()):
            return False
        for node in {*image, *[user for moved in image for user in self.users.get(moved, ())]}:
            target = image.get(node, node)
            renamed = {
                _side(kind, [(role, image.get(arg, arg)) for role, arg in operands])
                for kind, operands in self.sides[node]
            }
            if renamed != set(self.sides[target]) or self.marks.get(node) != self.marks.get(target):
                return False
        return True
