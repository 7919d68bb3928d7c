"""What the back ends for constraint solvers have in common."""

from __future__ import annotations

import os
import time
from abc import abstractmethod
from collections.abc import Generator, Iterable, Iterator, Mapping, Sequence
from contextlib import closing
from typing import IO, Any, NamedTuple

from xdsl.dialects.builtin import ModuleOp

from eprime_backends.common.files import atomic_write, scratch_folder
from eprime_backends.common.flat_model import FlatModel
from eprime_backends.common.readout import Readout, Row, answers
from eprime_backends.protocol import Answer, Backend, Outcome, Request
from eprime_dialects.errors import SolverError


class Translation(NamedTuple):
    """A solver's input, and how to read its solutions."""

    text: str
    readout: Readout
    variables: int
    constraints: int
    may_repeat: bool = False
    """Whether the solver can give two solutions that agree on the key."""


class ReplyError(Exception):
    """A solver's output makes no sense. The text completes "the solver ..."."""


class FlatBackend(Backend):
    """A back end that turns the `flat` dialect into text, and gets rows of numbers back."""

    dialect = "flat"
    _latest: tuple[ModuleOp, Translation] | None = None

    @abstractmethod
    def translate(self, model: FlatModel, excluded: Sequence[Row] = ()) -> Translation:
        """The solver's input. Its solutions have none of the `excluded` keys."""

    @abstractmethod
    def run(
        self, translation: Translation, limit: int | None, request: Request, outcome: Outcome
    ) -> Generator[Row, None, None]:
        """Solve once: for `limit` solutions, all if None, or each improvement under a goal."""

    @abstractmethod
    def parse(self, lines: Iterable[str], readout: Readout, outcome: Outcome) -> Iterator[Row]:
        """The rows in a solver's output. It sets `outcome.complete` only on evidence."""

    def emit(self, module: ModuleOp, output: IO[str]) -> Mapping[str, int]:
        translation = self.translate(FlatModel(module))
        self._latest = module, translation
        output.write(translation.text)
        return {"FlatVars": translation.variables, "FlatConstraints": translation.constraints}

    def solve(
        self, module: ModuleOp, request: Request, outcome: Outcome
    ) -> Generator[Answer, None, None]:
        if not request.written:
            with atomic_write(request.path) as output:
                outcome.statistics.update(self.emit(module, output))
        whole = self._translation(module)

        def run(excluded: Sequence[Row], limit: int | None) -> Generator[Row, None, None]:
            outcome.complete = False
            if request.expired():
                outcome.timed_out = True
                return
            translation = self.translate(FlatModel(module), excluded) if excluded else whole
            before = outcome.statistics.get("SolverTotalWallTime", 0)
            start = time.monotonic()
            count = 0
            try:
                with closing(self.run(translation, limit, request, outcome)) as rows:
                    for row in rows:
                        count += 1
                        yield row
            finally:
                seconds = round(float(before) + time.monotonic() - start, 6)
                outcome.statistics["SolverTotalWallTime"] = seconds
            if not outcome.complete and (limit is None or count < limit):
                outcome.timed_out = True  # often the only sign that it reached a limit of its own

        with closing(answers(whole.readout, run, request, outcome, whole.may_repeat)) as found:
            yield from found

    def symbols(self, module: ModuleOp) -> dict[str, Any]:
        return self._translation(module).readout._asdict()

    def read_output(self, symbols: dict[str, Any], text: str, outcome: Outcome) -> Iterator[Answer]:
        readout = Readout(**{field: symbols[field] for field in Readout._fields})
        try:
            yield from map(readout.answer, self._saved_rows(readout, text, outcome))
        except ReplyError as error:
            raise SolverError(f"cannot read the saved output: the solver {error}") from None

    def run_program(
        self,
        before: Sequence[str],
        after: Sequence[str],
        translation: Translation,
        request: Request,
        outcome: Outcome,
    ) -> Generator[Row, None, None]:
        """Run the command `before FILE after`, and `parse` what it prints."""
        import signal

        from eprime_backends.common.process import SolverProcess

        # A private copy: another run may write to the visible file, or it may be a device.
        with scratch_folder() as folder:
            path = os.path.join(folder, f"model{self.suffix}")
            with atomic_write(path) as output:
                output.write(translation.text)
            with SolverProcess(
                [*before, path, *after], request, stop_signal=signal.SIGINT, scratch=[folder]
            ) as solver:
                answered = False
                try:
                    for row in self.parse(solver.lines(), translation.readout, outcome):
                        answered = True
                        yield row
                except ReplyError as error:
                    if not solver.stopped:
                        raise solver.failure(str(error)) from None
                code = solver.wait()
                if solver.stopped or "Ctrl+C" in solver.errors:
                    # Some solvers sum up an interrupted search just as they do a finished one.
                    outcome.complete, outcome.timed_out = False, True
                elif code != 0 or not (answered or outcome.complete or outcome.timed_out):
                    outcome.complete = False
                    raise solver.failure()

    def _saved_rows(self, readout: Readout, text: str, outcome: Outcome) -> Iterator[Row]:
        seen = set()
        for row in self.parse(text.splitlines(), readout, outcome):
            identity = tuple(row) if readout.levels else readout.identity(row)
            if identity not in seen:
                seen.add(identity)
                yield row
        if text.strip() and not (seen or outcome.complete or outcome.timed_out):
            raise ReplyError("gave neither a solution nor a verdict")

    def _translation(self, module: ModuleOp) -> Translation:
        if self._latest is None or self._latest[0] is not module:
            self._latest = module, self.translate(FlatModel(module))
        return self._latest[1]


def add_statistic(outcome: Outcome, key: str, text: str) -> None:
    """Add a solver's count or time to the total over its runs. Other text is left out."""
    try:
        amount = int(text) if text.isdigit() else float(text)
    except ValueError:
        return
    before = outcome.statistics.get(key, 0)
    outcome.statistics[key] = amount if isinstance(before, str) else round(before + amount, 6)
