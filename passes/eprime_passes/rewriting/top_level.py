"""For passes that read the constraints of a whole `unrolled` module, and add to them."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

from xdsl.dialects.builtin import ModuleOp

from eprime_dialects import unrolled
from eprime_dialects.support.base import Op
from eprime_dialects.support.blocks import ops_of
from eprime_passes.rewriting.builder import Builder
from eprime_passes.rewriting.sweep import check_unrolled, rebuild


def constraints_of(module: ModuleOp) -> list[Op]:
    """The expressions that hold at top level, in order."""
    check_unrolled(module, "this pass")
    return [op.condition.op for op in ops_of(module) if isinstance(op, unrolled.RequireOp)]


@contextmanager
def adding_to(module: ModuleOp) -> Iterator[Builder]:
    """A builder that appends to the module. The normal form is restored afterwards."""
    check_unrolled(module, "this pass")
    yield Builder.over(module)
    rebuild(module, everything=True)
