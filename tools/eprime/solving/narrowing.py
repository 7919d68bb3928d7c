"""Compiling an instance again, once a solution has narrowed the range of its objective."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING

from xdsl.dialects.builtin import ModuleOp

from eprime.compile.pipeline import step
from eprime.compile.runtime import TimeLimitError
from eprime_dialects.semantics.relations import LE
from eprime_dialects.support.blocks import ops_of
from eprime_dialects.support.errors import ClauseLimitError

if TYPE_CHECKING:
    from eprime.compile.driver import Driver


Narrow = Callable[[Sequence[int]], ModuleOp | None]


def narrower(driver: Driver, source: ModuleOp | None) -> Narrow | None:
    """What `Request.narrow` needs. The `source`, which is left as it is, is a model or unrolled."""
    first = source.body.block.first_op if source else None
    if source is None or first is None or not first.name.startswith(("eprime.", "unrolled.")):
        return None
    return partial(_narrowed, driver, source)


def _narrowed(driver: Driver, source: ModuleOp, objective: Sequence[int]) -> ModuleOp | None:
    try:
        with driver.until_stopped():
            return _lowered(driver, source.clone(), objective[0])
    except (TimeLimitError, ClauseLimitError):  # Narrower integers may be put in unary.
        return None


def _lowered(driver: Driver, module: ModuleOp, value: int) -> ModuleOp:
    quiet = driver.variant(driver.options)  # The user has seen its warnings already.
    steps = driver.pipeline(module)
    unrolling = steps[:1] if steps[0].name == "eprime-unroll" else []
    quiet.run_passes(unrolling, module)
    _bound_objective(module, value)
    steps = steps[len(unrolling) :]
    if not any(each.name.startswith("unrolled-filter") for each in steps):
        steps.insert(0, step("unrolled-filter-domains", strength="GAC", extend=True))
    quiet.run_passes(steps, module)
    return module


def _bound_objective(module: ModuleOp, value: int) -> None:
    from eprime_dialects import unrolled
    from eprime_passes.rewriting.builder import Builder

    objective = next(op for op in ops_of(module) if type(op) is unrolled.ObjectiveOp)
    builder, level = Builder.over(module), objective.terms[0]
    sign = -1 if objective.maximise.data else 1
    builder.require(builder.compare(((sign, level),), LE, sign * value))
