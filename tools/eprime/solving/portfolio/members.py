"""The solvers of a portfolio: those that the user names, or those that suit this machine."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import Enum
from importlib.util import find_spec

from xdsl.dialects.builtin import ModuleOp
from xdsl.utils.arg_spec import ArgSpec

from eprime.compile.driver import Driver
from eprime.options.settings import Options
from eprime_dialects.support.errors import UsageError

_MOST_SAT_SEARCHES = 8
_PROGRAMS = ((4, "-chuffed", "fzn-chuffed"), (6, "-minion", "minion"), (8, "-gecode", "fzn-gecode"))
"""Installed solvers, each with the number of cores from which it is worth one of them."""


class Role(Enum):
    SAT = "an embedded search, which uses one core and can be paused"
    CP_SAT = "CP-SAT, which uses the cores that the embedded searches leave"
    FIXED = "any configuration, which runs throughout and may start a program"


@dataclass(eq=False)
class Member:
    name: str
    """The flags that select it."""
    role: Role
    driver: Driver
    steps: list[ArgSpec]
    """The passes that it has yet to run."""


def choose_members(driver: Driver, module: ModuleOp, cores: int) -> list[Member]:
    """Each member has the driver's options, with its own flags on top."""
    options = driver.options
    if options.backends or options.save_symbols:
        raise UsageError(
            "A portfolio chooses the back ends, and saves no symbols",
            hint='Name its configurations with --portfolio-config "FLAGS".',
        )
    named = dict.fromkeys(options.portfolio_configs, Role.FIXED)
    members = []
    for flags, role in (named or dict(_usual_members(options, cores))).items():
        own = driver.variant(options.changed(flags))
        members.append(Member(flags, role, own, own.pipeline(module)))
    # A flag is idle only if no member uses it.
    for warning in members[0].driver.reporter.warnings:
        if all(warning in member.driver.reporter.warnings for member in members):
            driver.reporter.warn(warning.message, warning.position, warning.hint)
    return members


def take_shared_steps(members: Sequence[Member], only_unrolling: bool) -> list[ArgSpec]:
    """Remove and return the passes with which all members begin."""
    first = members[0]
    # Two plug-in files may each define a pass of the same name.
    plugins = first.driver.options.plugins
    only_unrolling |= any(member.driver.options.plugins != plugins for member in members)
    shared = []
    for steps in zip(*[member.steps for member in members], strict=False):
        if len(set(map(str, steps))) > 1 or (only_unrolling and steps[0].name != "eprime-unroll"):
            break
        shared.append(steps[0])
    for member in members:
        del member.steps[: len(shared)]
    return shared


def _usual_members(options: Options, cores: int) -> Iterator[tuple[str, Role]]:
    yield "-sat", Role.SAT
    has_cp_sat = find_spec("ortools") is not None
    if has_cp_sat:
        yield "--cp-sat", Role.CP_SAT
    spare = cores
    for least_cores, flag, program in _PROGRAMS:
        if cores >= least_cores:
            from eprime_solvers.processes.process import find_binary

            if find_binary(program):
                spare -= 1
                yield flag, Role.FIXED
    for number in range(1, min(spare, _MOST_SAT_SEARCHES)):
        yield f"-sat -seed {options.seed + number}", Role.SAT
