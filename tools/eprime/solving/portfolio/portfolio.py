"""A portfolio as a `Solver`: the passes that its members share run once, before they fork."""

from __future__ import annotations

import os
import threading
from collections.abc import Generator, Sequence
from dataclasses import replace

from xdsl.dialects.builtin import ModuleOp

from eprime.compile.driver import Driver
from eprime.compile.pipeline import level_of
from eprime.solving.checking import Checker
from eprime.solving.interface import Interface
from eprime.solving.machine import local_cores
from eprime.solving.portfolio.members import Member, Role, choose_members, take_shared_steps
from eprime.solving.portfolio.policy import usual_members
from eprime.solving.portfolio.race import Race
from eprime.solving.portfolio.worker import Task
from eprime.solving.restriction import Restriction
from eprime.solving.solver import SingleBackend, Solver
from eprime_dialects.support.blocks import ops_of
from eprime_solvers.processes.forking import import_ahead
from eprime_solvers.protocol import Answer, Outcome, Request


def prepare_portfolio(driver: Driver, module: ModuleOp) -> Solver:
    cores = driver.options.threads or local_cores()
    optimises = any(op.name.endswith(".objective") for op in ops_of(module))
    usual = dict(usual_members(cores, driver.options.seed, optimises))
    members = choose_members(driver, module, usual)
    if driver.options.check == "none":
        driver.reporter.warn("--check none has no effect: a portfolio checks what it shares.")
    # The shared passes run under the first member's settings, which name the members' plug-ins.
    first = driver.variant(members[0].driver.options, driver.reporter)
    first.callbacks, first.target = driver.callbacks, members[0].driver.target
    if not hasattr(os, "fork"):
        driver.reporter.warn(f"This system cannot fork, so only {members[0].name} is run.")
        first.lower(module)
        driver.model = first.model
        return SingleBackend(first, module)
    if sum(thread.name != "eprime" for thread in threading.enumerate()) > 1:  # Ours import nothing.
        import_ahead()
    # An objective is restricted straight after unrolling.
    if shared := take_shared_steps(members, only_unrolling=bool(driver.options.optimal_set)):
        first.lower(module, shared)
    for step in members[0].steps:  # Import its passes here, and not again after every fork.
        first.registry.make_pass(step)
    driver.model = first.model or module
    for member in members:
        member.driver.model = first.model
    return Portfolio(driver, members, module, cores)


class Portfolio:
    name = "the portfolio"
    checks_solutions = True

    def __init__(
        self, driver: Driver, members: Sequence[Member], module: ModuleOp, cores: int
    ) -> None:
        self._driver = driver
        self._members = members
        self._module = module
        self._cores = cores
        self._checker = Checker(driver)
        self.takes_hint = any(member.driver.target.takes_hint for member in members)
        if level_of(module) == "eprime":  # The members differ in how they unroll.
            driver.check_parameters(module)
            evaluator = self._checker.evaluator
            optimises = any(op.name == "eprime.objective" for op in module.body.block.ops)
            self.interface = Interface(
                evaluator.finds, optimises, evaluator.maximises, legend=evaluator.legend
            )
        else:
            self.interface = Interface.of(module)

    def solve(
        self, request: Request, outcome: Outcome, restriction: Restriction | None = None
    ) -> Generator[Answer, None, None]:
        request = replace(request, threads=self._cores)
        seconds = self._driver.translation_seconds
        task = Task(self._module, self.interface, request, restriction, seconds)
        members = [each for each in self._members if _is_useful(each, self._members[0], task)]
        return Race(self._driver, members, task, self._checker, outcome).run()


def _is_useful(member: Member, first: Member, task: Task) -> bool:
    """Only complete solvers list solutions, and a second SAT search would list the same ones."""
    is_listing = not task.optimises and task.request.solutions != 1
    return not is_listing or member is first or member.role in (Role.CP_SAT, Role.FIXED)
