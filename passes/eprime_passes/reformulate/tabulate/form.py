"""The normal form of an expression, in which renamed copies are equal."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from typing import NamedTuple

from eprime_dialects import unrolled
from eprime_dialects.semantics.domain import Domain
from eprime_dialects.support.base import Op, Value


class Node(NamedTuple):
    op: Op
    args: tuple[int, ...]
    """Positions of earlier nodes."""
    domain: Domain


class Form(NamedTuple):
    """Variables have no names here: they are the `var` nodes, in order of first occurrence."""

    nodes: tuple[Node, ...]
    roots: tuple[int, ...]
    is_function: bool
    """Whether the one root is a last column. Otherwise the roots are all to be true."""

    @property
    def key(self) -> Hashable:
        """What renamed copies have in common."""
        nodes = [
            (type(op), args, type(op) is unrolled.VarOp or op.data, domain)
            for op, args, domain in self.nodes
        ]
        return *nodes, self.roots, self.is_function


def normal_form(roots: Sequence[Value], is_function: bool) -> tuple[Form, dict[int, Value]]:
    """The form, and the variable that each `var` node stands for."""
    positions: dict[Value, int] = {}
    variables: dict[int, Value] = {}
    nodes: list[Node] = []
    stack = list(reversed(roots))
    while stack:
        value = stack[-1]
        if value in positions:
            stack.pop()
            continue
        op = value.op
        missing = [arg for arg in op.args if arg not in positions]
        if missing:
            stack += reversed(missing)
            continue
        positions[value] = len(nodes)
        if type(op) is unrolled.VarOp:
            variables[len(nodes)] = value
        nodes.append(Node(op, tuple([positions[arg] for arg in op.args]), value.domain))
    return Form(tuple(nodes), tuple([positions[root] for root in roots]), is_function), variables
