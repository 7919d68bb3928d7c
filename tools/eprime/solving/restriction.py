"""Constraints on the objective, under which an instance is solved again."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from xdsl.dialects.builtin import ModuleOp
from xdsl.utils.arg_spec import ArgSpec

from eprime.compile.driver import Driver
from eprime.compile.pipeline import step
from eprime.solving.interface import Interface
from eprime_dialects.semantics.relations import LE
from eprime_dialects.support.blocks import ops_of, remove


class Restriction(NamedTuple):
    equal_to: tuple[int, ...] = ()
    """The objective must have this value, and is then no longer optimised."""
    undominated_by: tuple[tuple[int, ...], ...] = ()
    """The objective must be better than each of these on some level."""
    as_good_as: int | None = None
    """Its first level must be no worse than this. The domains are filtered, to gain by that."""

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
        sign = -1 if objective.maximise.data else 1
        for point in self.undominated_by:
            pairs = zip(objective.terms, point, strict=True)
            gains = [build.compare([(sign, level)], LE, sign * value - 1) for level, value in pairs]
            build.require(build.or_(gains))
        if self.as_good_as is not None:
            build.require(build.compare([(sign, objective.terms[0])], LE, sign * self.as_good_as))
        if self.equal_to:
            for level, value in zip(objective.terms, self.equal_to, strict=True):
                build.require(build.eq(level, value))
            remove(objective)


def run_restricted(
    driver: Driver, steps: Sequence[ArgSpec], module: ModuleOp, restriction: Restriction | None
) -> None:
    """Run the steps, and post the restriction as soon as the module is unrolled."""
    if restriction is not None:
        names = [each.name for each in steps]
        unrolled_after = names.index("eprime-unroll") + 1 if "eprime-unroll" in names else 0
        driver.run_passes(steps[:unrolled_after], module)
        restriction.post(module)
        steps = steps[unrolled_after:]
        filters = any(name.startswith("unrolled-filter") for name in names)
        if restriction.as_good_as is not None and not filters:
            steps = [step("unrolled-filter-domains", strength="GAC", extend=True), *steps]
    driver.run_passes(steps, module)


def compile_again(driver: Driver, restriction: Restriction | None) -> ModuleOp:
    """A copy of the driver's model, lowered quietly: the user has seen the warnings already."""
    assert driver.model is not None
    with driver.until_stopped():
        module = driver.model.clone()
        run_restricted(driver.variant(driver.options), driver.pipeline(module), module, restriction)
    return module
