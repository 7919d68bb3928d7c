"""Where solutions and statistics go: Savile Row's files, standard output, or JSON Lines."""

from __future__ import annotations

import os
from collections.abc import Sequence

from eprime.answers.terminal import pretty_text
from eprime.answers.text import csv_header, csv_row, json_text, solution_text
from eprime.commands.common.files import (
    check_output,
    input_paths,
    is_device,
    numbered_name,
    solution_format,
    warn_of_older_solutions,
)
from eprime.commands.common.session import Session
from eprime.compile.pipeline import uses_ac_cse
from eprime.solving.interface import Found, Interface
from eprime.solving.search import Statistics
from eprime_backends.common.files import atomic_write

_INFOR_KEYS = (
    *("SolverSolveTime", "SolverTotalTime", "SolverSetupTime", "SolverNodes", "SolverTimeOut"),
    *("SolverSatisfiable", "SavileRowTotalTime", "SolverMemOut", "SavileRowTimeOut"),
    *("SavileRowClauseOut", "SATVars", "SATClauses", "SolverTotalWallTime"),
)


class SolutionWriter:
    """Prints solutions as the flags say, and saves them under `path` if there is one."""

    def __init__(
        self, session: Session, interface: Interface, path: str | None, *, numbered: bool
    ) -> None:
        self._session = session
        self._interface, self._legend = interface, interface.legend
        self._path = path
        self._format = solution_format(session.options)
        self._is_numbered = numbered and not (path and is_device(path))
        self._shown = 0
        self._saved: set[str] = set()
        self._table = [csv_header(interface)] if self._format == "csv" else []
        """All solutions share one CSV file, with a row for each."""

    def show(self, found: Found, comments: Sequence[str] = (), finder: str = "") -> None:
        session, options, legend = self._session, self._session.options, self._legend
        style, objective = options.show, legend.objective(found.objective)
        if options.solve and style == "files":
            style = "text" if options.solution_format and not self._path else "pretty"
        self._shown += 1
        if style != "pretty" and not options.json and found.shown:
            # A solution holds only `find`s, so that it can be read back.
            session.say(pretty_text(found.shown, legend).rstrip("\n"))
        if style == "null":
            return
        if options.json:
            shown = {"shown": legend.plain_values(found.shown)} if options.shown else {}
            named = {"solver": finder} if finder and options.uses_portfolio else {}
            plain = legend.plain_values(found.assignment)
            session.write_json(type="solution", values=plain, objective=objective, **named, **shown)
        elif style == "pretty":
            # After the one solution of --solve, the summary gives the objective.
            is_silent = objective is None or (options.solve and not self._is_numbered)
            ending = "" if is_silent else f"Objective: {legend.objective_text(found.objective)}\n"
            values = {**found.assignment, **found.shown}
            session.write(f"{pretty_text(values, legend)}{ending}----------\n")
        elif style == "line":
            text = solution_text(found.assignment, self._interface).replace("\n", " ")
            session.write(f"Solution: {text}\n")
        elif style == "text" and self._format == "csv":
            session.write(
                self._table[0] * (self._shown == 1) + csv_row(found.assignment, self._interface)
            )
        elif style == "text":
            rule = "" if self._format == "json" else "\n----------\n"
            session.write(self._text(found, comments) + rule)

    def save(self, found: Found, comments: Sequence[str] = ()) -> None:
        if self._path is None:
            return
        if self._format == "csv":
            self._table.append(csv_row(found.assignment, self._interface))
            return
        path = numbered_name(self._path, len(self._saved) + 1) if self._is_numbered else self._path
        if self._is_numbered and os.path.exists(path):
            check_output(path, input_paths(self._session.options))
        self._write(path, self._text(found, comments))

    def finish(self) -> None:
        if self._path is not None:
            if len(self._table) > 1:
                self._write(self._path, "".join(self._table))
            warn_of_older_solutions(self._path, self._saved, self._session.reporter)

    def _text(self, found: Found, comments: Sequence[str]) -> str:
        if self._format == "json":
            return json_text(self._legend.plain_values(found.assignment)) + "\n"
        return solution_text(found.assignment, self._interface, comments)

    def _write(self, path: str, text: str) -> None:
        with atomic_write(path) as file:
            file.write(text)
        self._saved.add(path)
        self._session.say(f"Created solution file {path}")


def minion_comments(statistics: Statistics) -> list[str]:
    keys = ("SolverNodes", "SolverTotalTime", "SolverTimeOut")
    comments = [f"Minion {key}: {statistics[key]}" for key in keys if key in statistics]
    return [*comments, f"Savile Row TotalTime: {statistics['SavileRowTotalTime']}"]


def write_info(session: Session, path: str | None, statistics: Statistics) -> None:
    """Write the `.info` file, and the `.infor` file: one row of a table for R."""
    if path is None:
        return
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
