"""`--portfolio`: several configurations race on one instance, and the first proof wins."""

from __future__ import annotations

import shlex
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor, as_completed
from importlib.util import find_spec
from typing import Any

from xdsl.dialects.builtin import ModuleOp

from eprime.commands.common.files import OutputFiles, check_outputs, input_paths
from eprime.commands.common.session import Session
from eprime.commands.common.showing import SolutionWriter, write_info
from eprime.options.flags import GROUPS
from eprime.options.settings import Options, parse_options, split_words
from eprime.reference import Evaluator
from eprime.solving.child_run import ChildRun, cost, local_cores, run_child
from eprime.solving.search import Interface
from eprime_backends.common.process import find_binary
from eprime_backends.protocol import Answer
from eprime_dialects.errors import SolverError, UsageError

_OURS = {flag.sets for title in ("Output files", "Showing solutions") for flag in GROUPS[title]}
_OURS |= {"portfolio", "portfolio_configs", "total_timelimit", "models", "parameter_files"}
"""The settings that are not handed on as they were given."""


def _usual_configurations() -> Iterator[str]:
    """Those that are installed, the most different first."""
    yield "-sat"
    if find_spec("ortools"):
        yield "--cp-sat -solver-options --threads=1"
    for flag, binary in (("-chuffed", "fzn-chuffed"), ("-minion", "minion")):
        if find_binary(binary):
            yield flag
    yield "-sat -O3 -sat-pb-mdd -sat-sum-mdd -amo-detect"
    if find_binary("fzn-gecode"):
        yield "-gecode"
    yield "-maxsat"


def _shared_words(options: Options) -> list[str]:
    words = ["-in-eprime", options.models[0]]
    words += [word for path in options.parameter_files for word in ("-in-param", path)]
    for flag, argument in zip(options.given, options.arguments, strict=True):
        if flag.sets not in _OURS:
            words += [flag.name] if argument is None else [flag.name, argument]
    return words


def race(session: Session, module: ModuleOp) -> int:
    options, driver = session.options, session.driver
    if options.backends or options.solutions != 1 or options.save_symbols:
        raise UsageError(
            "--portfolio chooses the back ends, finds one solution, and saves no symbols",
            hint='Name the configurations with --portfolio-config "FLAGS".',
        )
    usual = list(_usual_configurations())[: max(2, local_cores())]
    entrants = {text: split_words(text) for text in options.portfolio_configs or usual}
    for words in entrants.values():
        parse_options([*_shared_words(options), *words])
    files = OutputFiles.named_by(options, "")
    check_outputs([files.solution, files.info], input_paths(options))
    with driver.translating():
        driver.check_parameters(module)
        finds = Evaluator(module).finds
    name, run = _best_run(session, entrants)
    if run.is_proven:
        session.say(f"The portfolio was won by: {name}")
    else:
        session.reporter.warn("The search was stopped before any configuration had a proof.")
    if run.solution is None:
        session.say("No solution found.")
    else:
        cells = [cell for key in finds for cell in _cells(run.solution[key])]
        levels = () if run.objective is None else tuple(cost(run.objective, False))
        writer = SolutionWriter(session, finds, files.solution, numbered=False)
        found = Interface(finds, bool(levels)).read(Answer(cells, levels))
        writer.write(found)
        if options.json and options.out_solution:
            writer.write_file(found)
    statistics = {**run.statistics, "PortfolioWinner": name.replace(":", " ")}
    write_info(session, files.info, statistics)
    if options.json:
        status = "unknown" if run.status == "timeout" else run.status
        session.write_json(type="result", status=status, statistics=statistics)
    return 0


def _best_run(session: Session, entrants: dict[str, list[str]]) -> tuple[str, ChildRun]:
    """The first run with a proof; failing that, the one with the best solution."""
    driver = session.driver
    seconds = max(driver.deadline - time.monotonic(), 0.001) if driver.deadline else 0
    shared = _shared_words(session.options)
    session.on_signal = driver.stop.set
    ended: list[tuple[str, ChildRun]] = []
    with ThreadPoolExecutor(len(entrants)) as pool:
        try:
            names = {
                pool.submit(run_child, [*shared, *words], driver.stop, seconds): name
                for name, words in entrants.items()
            }
            for future in as_completed(names):
                name, run = names[future], future.result()
                if run.is_proven:
                    return name, run
                if run.status in ("error", "memory-out"):
                    session.reporter.warn(f"{shlex.quote(name)} dropped out: {run.message}")
                else:
                    ended.append((name, run))
        finally:
            driver.stop.set()
    if not ended:
        raise SolverError("Every configuration of the portfolio failed")
    return min(ended, key=lambda entry: _badness(entry[1]))


def _badness(run: ChildRun) -> tuple[bool, list[int]]:
    if run.objective is None:
        return True, []
    return False, cost(run.objective, run.statistics.get("ObjectiveDirection") == "maximising")


def _cells(value: Any) -> list[int]:
    return [cell for item in value for cell in _cells(item)] if isinstance(value, list) else [value]
