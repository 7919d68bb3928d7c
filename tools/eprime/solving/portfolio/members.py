"""The solvers of a portfolio: those that the user names, or those that suit this machine."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import Enum

from xdsl.dialects.builtin import ModuleOp
from xdsl.utils.arg_spec import ArgSpec

from eprime.compile.driver import Driver
from eprime_dialects.support.errors import UsageError


class Role(Enum):
    SAT = "the embedded SAT search"
    CP_SAT = "CP-SAT, the only one that can use several cores"
    LOCAL = "local search, which gives solutions early and proves nothing"
    MIP = "HiGHS, which gives bounds and proofs where the linear relaxation is tight"
    FIXED = "any configuration, which runs throughout and may start a program"

    @property
    def is_auxiliary(self) -> bool:
        """Whether it suits only some models. If it refuses one, that is not worth a warning."""
        return self in (Role.LOCAL, Role.MIP)


@dataclass(eq=False)
class Member:
    name: str
    """The flags that select it."""
    role: Role
    driver: Driver
    steps: list[ArgSpec]
    """The passes that it has yet to run."""


def choose_members(driver: Driver, module: ModuleOp, usual: Mapping[str, Role]) -> list[Member]:
    """Each member has the driver's options, with its own flags on top."""
    options = driver.options
    if options.backends or options.save_symbols:
        raise UsageError(
            "A portfolio chooses the back ends, and saves no symbols",
            hint='Name its configurations with --portfolio-config "FLAGS".',
        )
    named = dict.fromkeys(options.portfolio_configs, Role.FIXED)
    members = []
    for flags, role in (named or usual).items():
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
