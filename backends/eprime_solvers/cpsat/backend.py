"""The back end for OR-Tools' CP-SAT as a Python package."""

from __future__ import annotations

import re
from collections.abc import Generator, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from importlib import import_module

from eprime_backends.common.readout import Readout, Row, Translation
from eprime_backends.cpsat.format import CpSatFormat
from eprime_dialects.support.errors import SolverError, UsageError
from eprime_solvers.common.flat_backend import FlatBackend
from eprime_solvers.common.replies import ReplyError
from eprime_solvers.protocol import Outcome, Request

LEAST_VERSION = "9.15"
"""The first whose `cp_model_helper` has the classes for models and parameters."""


@dataclass(frozen=True)
class CpSatBackend(CpSatFormat, FlatBackend):
    """A saved output is a `CpSolverResponse` as text."""

    keeps_input = False
    takes_news = takes_threads = True

    def __post_init__(self) -> None:
        if self.binary is not None:
            raise UsageError("--cp-sat runs no program", hint="Use -or-tools with -or-tools-bin.")

    def is_installed(self) -> bool:
        from importlib.util import find_spec

        return find_spec("ortools") is not None

    def run(
        self, translation: Translation, limit: int | None, request: Request, outcome: Outcome
    ) -> Generator[Row, None, None]:
        _require_ortools()
        from eprime_solvers.cpsat.runner import solve

        return solve(translation, limit, self.seed, request, outcome)

    def parse(self, lines: Iterable[str], readout: Readout, outcome: Outcome) -> Iterator[Row]:
        text = "\n".join(lines)
        found = re.search(r"\bstatus:\s*(\w+)", text)
        status = found[1] if found else "UNKNOWN" if "wall_time:" in text else None
        outcome.complete = status == "INFEASIBLE" or (status == "OPTIMAL" and readout.has_goal)
        outcome.timed_out = status == "UNKNOWN" or (status == "FEASIBLE" and readout.has_goal)
        if status in ("OPTIMAL", "FEASIBLE"):
            fields = re.findall(r"\bsolution:\s*(\[[^\]]*\]|-?\d+)", text)
            values = re.findall(r"-?\d{1,19}", " ".join(fields))
            if any(int(column) >= len(values) for column in readout.columns):
                raise ReplyError("gave a solution with too few values")
            yield [int(values[int(column)]) for column in readout.columns]


def _require_ortools() -> None:
    with suppress(ImportError):
        if hasattr(import_module("ortools.sat.python.cp_model_helper"), "CpModelProto"):
            return
    version = _installed_version()
    problem = "the solver CP-SAT was not found. Install it with: pip install"
    if version is not None:
        problem = (
            f"CP-SAT needs a working ortools {LEAST_VERSION} or later, and {version} is installed. "
            "Run pip install --upgrade"
        )
    raise SolverError(
        f"{problem} 'eprime[ortools]', or name the program fzn-cp-sat with -or-tools-bin, "
        "or use -sat, which needs neither."
    )


def _installed_version() -> str | None:
    try:
        return str(getattr(import_module("ortools"), "__version__", "0"))
    except ImportError:
        return None
