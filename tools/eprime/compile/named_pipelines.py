"""Names that stand for several passes, as the flags configure them."""

from __future__ import annotations

from collections.abc import Sequence

from xdsl.dialects.builtin import ModuleOp
from xdsl.passes import ModulePass
from xdsl.utils.arg_spec import ArgSpec

from eprime.compile.driver import Driver
from eprime.compile.pipeline import build_pipeline
from eprime.compile.targets import make_backend
from eprime_dialects.support.errors import UsageError

NAMED_PIPELINES = {
    "to-unrolled": "Unroll and reformulate, as the -O and -S flags say.",
    "to-flat": "Lower to the flat dialect, for the chosen back end (or Minion).",
    "to-sat": "Lower to clauses, for -sat (or -maxsat).",
    "to-backend": "Lower to what the chosen back end (or Minion) reads.",
}


def run_steps(driver: Driver, steps: Sequence[ArgSpec | ModulePass], module: ModuleOp) -> None:
    """What a named pipeline holds depends on the IR at the time it is reached."""
    waiting: list[ArgSpec | ModulePass] = []
    for step in steps:
        if isinstance(step, ArgSpec) and step.name in NAMED_PIPELINES:
            if waiting:
                driver.run_passes(waiting, module)
            driver.run_passes(expand(driver, step, module), module)
            waiting = []
        else:
            waiting.append(step)
    if waiting:
        driver.run_passes(waiting, module)


def expand(driver: Driver, spec: ArgSpec, module: ModuleOp | None) -> list[ArgSpec]:
    if spec.name not in NAMED_PIPELINES:
        return [spec]
    if spec.parameters:
        raise UsageError(f"{spec.name} takes no options", hint="Flags such as -O1 configure it.")
    target = driver.target
    until = None if spec.name == "to-backend" else spec.name.removeprefix("to-")
    if until == "flat" and target.dialect == "unrolled":
        raise UsageError(f"-{target.name} does not go through the flat dialect")
    if until == "sat" and target.dialect != "sat":
        target = make_backend("sat", driver.options)
    steps = build_pipeline(
        driver.options, target, module, until, dialect_of=driver.registry.dialect_read_by
    )
    return [step for step in steps if step.name not in driver.options.skip]
