"""Constraints on the objective, under which an instance is solved again."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from xdsl.dialects.builtin import ModuleOp
from xdsl.utils.arg_spec import ArgSpec

from eprime.compile.driver import Driver
from eprime.solving.interface import Interface
from eprime_dialects.support.blocks import ops_of, remove


class Restriction(NamedTuple):
    equal_to: tuple[int, ...] = ()
    """The objective must have this value, and is then no longer optimised."""
    undominated_by: tuple[tuple[int, ...], ...] = ()
    """The objective must be better than each of these on some level."""

    def admits(self, objective: Sequence[int], interface: Interface) -> bool:
        signed = interface.signed
        return all(
            any(signed(new) < signed(old) for new, old in zip(objective, point, strict=True))
            for point in self.undominated_by
        )

    def post(self, module: ModuleOp) -> None:
        """Add the constraints to a module of the `unrolled` dialect."""
        from eprime_dialects.unrolled import ObjectiveOp
        from eprime_passes.rewriting.builder import Builder

        [objective] = [op for op in ops_of(module) if isinstance(op, ObjectiveOp)]
        build = Builder.over(module)
        build.location = objective.location
        for point in self.undominated_by:
            pairs = zip(objective.terms, point, strict=True)
            if objective.maximise.data:
                build.require(build.or_([build.lt(value, level) for level, value in pairs]))
            else:
                build.require(build.or_([build.lt(level, value) for level, value in pairs]))
        if self.equal_to:
            for level, value in zip(objective.terms, self.equal_to, strict=True):
                build.require(build.eq(level, value))
            remove(objective)


def run_restricted(
    driver: Driver, steps: Sequence[ArgSpec], module: ModuleOp, restriction: Restriction | None
) -> None:
    """Run the steps, and post the restriction as soon as the module is unrolled."""
    if restriction is not None:
        names = [step.name for step in steps]
        unrolled_after = names.index("eprime-unroll") + 1 if "eprime-unroll" in names else 0
        driver.run_passes(steps[:unrolled_after], module)
        restriction.post(module)
        steps = steps[unrolled_after:]
    driver.run_passes(steps, module)
