"""Where solutions and statistics go: Savile Row's files, standard output, or JSON Lines."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence

from eprime.commands.common.files import check_output, input_paths, is_device
from eprime.commands.common.session import Session
from eprime.compile.pipeline import uses_ac_cse
from eprime.solving.search import Found, Statistics, objective_value, plain_values
from eprime.solving.solution_text import pretty_text, solution_text
from eprime_backends.common.files import atomic_write
from eprime_dialects.matrix import Shape

_INFOR_KEYS = (
    *("SolverSolveTime", "SolverTotalTime", "SolverSetupTime", "SolverNodes", "SolverTimeOut"),
    *("SolverSatisfiable", "SavileRowTotalTime", "SolverMemOut", "SavileRowTimeOut"),
    *("SavileRowClauseOut", "SATVars", "SATClauses", "SolverTotalWallTime"),
)


class SolutionWriter:
    def __init__(
        self, session: Session, finds: Mapping[str, Shape], path: str, *, numbered: bool
    ) -> None:
        self.session = session
        self.finds = finds
        self.path = path
        self.numbered = numbered
        self.count = 0

    def write(self, found: Found, comments: Sequence[str] = ()) -> None:
        session, options = self.session, self.session.options
        self.count += 1
        if options.show == "null":
            return
        if options.json:
            session.write_json(
                type="solution",
                values=plain_values(found.assignment),
                objective=objective_value(found.objective),
            )
        elif options.show == "pretty":
            objective = objective_value(found.objective)
            ending = "" if objective is None else f"Objective: {objective}\n"
            session.write(f"{pretty_text(found.assignment)}{ending}----------\n")
        elif options.show == "line":
            text = solution_text(found.assignment, self.finds).replace("\n", " ")
            session.write(f"Solution: {text}\n")
        elif options.show == "text":
            session.write(f"{solution_text(found.assignment, self.finds, comments)}\n----------\n")
        else:
            self.write_file(found, comments)

    def write_file(self, found: Found, comments: Sequence[str] = ()) -> None:
        path = self.path
        if self.numbered and not is_device(path):
            path = f"{path}.{self.count:06}"
            if os.path.exists(path):
                check_output(path, input_paths(self.session.options))
        with atomic_write(path) as file:
            file.write(solution_text(found.assignment, self.finds, comments))
        self.session.say(f"Created solution file {path}")


def minion_comments(statistics: Statistics) -> list[str]:
    keys = ("SolverNodes", "SolverTotalTime", "SolverTimeOut")
    comments = [f"Minion {key}: {statistics[key]}" for key in keys if key in statistics]
    return [*comments, f"Savile Row TotalTime: {statistics['SavileRowTotalTime']}"]


def write_info(session: Session, path: str, statistics: Statistics) -> None:
    """Write the `.info` file, and the `.infor` file: one row of a table for R."""
    options = session.options
    with atomic_write(path) as file:
        file.write("".join(f"{key}:{value}\n" for key, value in statistics.items()))
    if not is_device(path):
        filters = options.level >= 2 or options.reduce_domains or options.reduce_domains_extend
        fields = [
            f'"{options.models[0]}"',
            f'"{next(iter(options.parameter_files), "null")}"',
            *(int(filters), int(uses_ac_cse(options)), 1),
            *(statistics.get(key, "NA") for key in _INFOR_KEYS),
            *["NA"] * 3,
        ]
        with atomic_write(path + "r") as file:
            row = "  ".join(map(str, fields))
            file.write(row.encode(errors="backslashreplace").decode() + "\n")
        session.say(f"Created information file {path}")
