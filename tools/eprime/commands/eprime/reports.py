"""`--tables` and `--html`: the files that an answer leaves for people to read."""

from __future__ import annotations

import os
from dataclasses import replace

from eprime.answers.page import document
from eprime.answers.result import Result
from eprime.answers.tables import Table
from eprime.commands.common.files import check_output, check_outputs, input_paths
from eprime.commands.common.session import Session
from eprime.compile.runtime import TimeLimitError
from eprime.solving.interface import Found
from eprime.solving.search import Search
from eprime_backends.common.files import atomic_write
from eprime_dialects.eprime import kind_of
from eprime_dialects.semantics.matrix import Matrix
from eprime_dialects.support.errors import Diagnostic, UsageError

_OVERTIME_SECONDS = 0.3
"""How long the search for tasks may go on after the time limit or Ctrl-C."""


class TableWriter:
    """Writes `NAME.csv` for each matrix, or `NAME.000001.csv` and so on for several solutions."""

    def __init__(self, session: Session, search: Search, folder: str, others: list[str]) -> None:
        self._session, self._search, self._folder = session, search, folder
        shown = search.shown.ops if search.shown else {}
        names = [name for name, shape in search.interface.finds.items() if shape.indices]
        names += [name for name, op in shown.items() if kind_of(op.value).rank]
        self._paths = [os.path.join(folder, f"{name}.csv") for name in names]
        if not names:
            session.reporter.warn("--tables has no effect: the answer has no matrix.")
        elif os.path.isdir(folder):
            check_outputs([*self._paths, *others], input_paths(session.options))
        else:
            nearest = os.path.abspath(folder)
            while not os.path.lexists(nearest):
                nearest = os.path.dirname(nearest)
            if not (os.path.isdir(nearest) and os.access(nearest, os.W_OK | os.X_OK)):
                raise UsageError(
                    f"Cannot write tables in {folder}: {nearest} is no writable folder"
                )

    def write(self, found: Found) -> None:
        search = self._search
        number = f".{search.count:06}" if search.enumerates else ""
        for name, value in {**found.assignment, **found.shown}.items():
            if isinstance(value, Matrix):
                os.makedirs(self._folder, exist_ok=True)
                path = os.path.join(self._folder, f"{name}{number}.csv")
                check_output(path, input_paths(self._session.options))
                with atomic_write(path) as file:
                    file.write(Table.of(name, value, search.interface.legend.of(name)).csv_text())
                self._session.say(f"Created table {path}")

    def finish(self) -> None:
        older = [path for path in self._paths if os.path.exists(path)]
        if older and (self._search.enumerates or not self._search.count):
            self._session.reporter.warn(f"From an earlier run, not this one: {', '.join(older)}")


def write_page(session: Session, result: Result, path: str) -> None:
    try:
        with session.driver.until_stopped(_OVERTIME_SECONDS):
            result = replace(result, _resources=list(result._resources))
    except TimeLimitError:
        note = Diagnostic("There was no time left to look for a Gantt chart.", severity="warning")
        result = replace(result, _resources=(), warnings=[*result.warnings, note])
    options = session.options
    title = ", ".join(map(os.path.basename, options.models + options.parameter_files))
    with atomic_write(path) as file:
        file.write(document(title, result._repr_html_()))
    session.say(f"Created page {path}")
