"""Breaking variable symmetries with lex-leader constraints."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from importlib import import_module
from random import Random
from types import ModuleType
from typing import ClassVar

from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp
from xdsl.passes import ModulePass

from eprime_dialects import unrolled
from eprime_dialects.support.base import Op
from eprime_dialects.support.blocks import ops_of
from eprime_dialects.support.context import reporter_of
from eprime_dialects.support.errors import UsageError
from eprime_passes.reformulate.symmetry.graph import InstanceGraph, Permutation
from eprime_passes.rewriting.builder import Builder
from eprime_passes.rewriting.sweep import check_unrolled, remove_dead_ops

_LONGEST_LEX = 500
_RANDOM_SYMMETRIES = 8
_LARGEST_SEARCH = 30_000_000
"""Vertices times variables that may move: igraph returns each generator in full."""


def _import_igraph() -> ModuleType:
    try:
        return import_module("igraph")
    except ImportError:
        raise UsageError(
            "Symmetry breaking (-S2, -var-sym-breaking) needs the igraph package",
            hint="Install it with: pip install 'eprime[symmetry]'",
        ) from None


def _variable_order(graph: InstanceGraph, ops: Sequence[Op]) -> list[int]:
    """The one order of all lex constraints: as the solver branches. Auxiliaries are left out."""
    listed = [arg for op in ops if type(op) is unrolled.SearchOp for arg in op.items]
    listed += [arg for op in ops if type(op) is unrolled.FindOp for arg in op.cells]
    bare = [arg.op.operand if type(arg.op) is unrolled.NotOp else arg for arg in listed]
    nodes = dict.fromkeys(graph.nodes[value] for value in bare if value in graph.nodes)
    return [node for node in nodes if node in graph.variables]


def _generators(igraph: ModuleType, graph: InstanceGraph, order: list[int]) -> list[Permutation]:
    colours, edges = graph.coloured()
    # Past the limit, later variables get colours of their own, which leaves a subgroup.
    for node in order[max(_LARGEST_SEARCH // len(colours), 1000) :]:
        colours[node] = len(colours) + node
    found = igraph.Graph(len(colours), edges, directed=True).automorphism_group(color=colours)
    nodes = range(len(graph.sides))
    images = [{a: b for a, b in zip(nodes, each, strict=False) if a != b} for each in found]
    return [
        {node: target for node, target in image.items() if node in graph.variables}
        for image in images
        if graph.is_symmetry(image)
    ]


def _conjugates(generators: list[Permutation], seed: int) -> list[Permutation]:
    """A few more symmetries, each of which moves as few variables as some generator does."""
    if len(generators) < 2:
        return []
    random = Random(seed)
    pairs = [random.sample(generators, 2) for _ in range(_RANDOM_SYMMETRIES)]
    return [{by.get(a, a): by.get(b, b) for a, b in moved.items()} for moved, by in pairs]


def _lex_pairs(image: Permutation, position: dict[int, int]) -> tuple[tuple[int, int], ...]:
    """Each variable with its image, except the last of a cycle: equality so far decides that."""
    pairs = []
    starts: dict[int, int] = {}
    ends: dict[int, int] = {}
    for node in sorted(image.keys() & position.keys(), key=position.__getitem__):
        start, end = starts.pop(node, node), ends.pop(image[node], image[node])
        if start != image[node]:
            starts[end], ends[start] = start, end
            pairs.append((node, image[node]))
    return tuple(pairs[:_LONGEST_LEX])


@dataclass(frozen=True)
class BreakSymmetryPass(ModulePass):
    """Find permutations of the variables that keep the instance, and keep the least solutions.

    require(x + y + z = 9)  →  require(x + y + z = 9), require(x <= y), require(y <= z)

    Each generator g of the group, and a few conjugates that `seed` picks, adds X <=lex g(X). A
    symmetry keeps the objective, and the set of variables to branch on. At least one solution of
    each class stays, but it may drop solutions.
    """

    name = "unrolled-break-symmetry"
    KEEPS_SOLUTIONS: ClassVar[bool] = False
    seed: int = 0

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        check_unrolled(op, self.name)
        igraph = _import_igraph()
        ops = ops_of(op)
        graph = InstanceGraph(ops)
        order = _variable_order(graph, ops)
        if len(order) < 2:
            return
        generators = _generators(igraph, graph, order)
        position = {node: at for at, node in enumerate(order)}
        symmetries = generators + _conjugates(generators, self.seed)
        builder = Builder.after(op.body.block, ops)
        for pairs in sorted({_lex_pairs(image, position) for image in symmetries} - {()}):
            left, right = ([graph.variables[pair[side]] for pair in pairs] for side in (0, 1))
            builder.location = left[0].op.location
            builder.require(builder.lex(left, right, False))
            reporter_of(ctx).fire("LexLeader", builder.location)
        remove_dead_ops(op)
