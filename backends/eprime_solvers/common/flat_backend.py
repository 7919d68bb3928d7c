"""What the back ends for constraint solvers have in common."""

from __future__ import annotations

import time
from abc import abstractmethod
from collections.abc import Generator, Iterable, Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from typing import ClassVar

from xdsl.dialects.builtin import ModuleOp

from eprime_backends.common.flat_emitter import FlatEmitter
from eprime_backends.common.flat_model import FlatModel, Question
from eprime_backends.common.readout import Readout, Row, Solution, Translation
from eprime_backends.emitter import GaveUp
from eprime_dialects import flat
from eprime_dialects.semantics.domain import Domain
from eprime_dialects.support.base import Value
from eprime_dialects.support.errors import SolverError
from eprime_solvers.common.enumeration import Start, distinct_solutions, one_by_one, one_solution
from eprime_solvers.common.replies import ReplyError, add_statistic
from eprime_solvers.protocol import Answer, Backend, Outcome, Request


@dataclass(frozen=True)
class FlatBackend(FlatEmitter, Backend):
    """A back end that turns the `flat` dialect into text, and gets rows of numbers back.

    A subclass says how to write, run and read one question. Enumeration, optimisation, hints and
    saved output are built on that here.
    """

    takes_hint = True
    enumerates: ClassVar[bool] = True
    """Whether one start can give several solutions. If not, each gets a start of its own."""
    exit_codes: ClassVar[Sequence[int]] = (0,)
    """Those with which the solver's program ends when all is well."""

    binary: str | None = None
    """The solver's program, if it is not the usual one."""
    seed: int = 0

    @abstractmethod
    def run(
        self, translation: Translation, limit: int | None, request: Request, outcome: Outcome
    ) -> Generator[Row, None, None]:
        """Solve once: for `limit` solutions, all if None, or each improvement under a goal.

        A proven bound on the goal goes to `request.on_bound` or to `outcome.bound`.
        """

    @abstractmethod
    def parse(self, lines: Iterable[str], readout: Readout, outcome: Outcome) -> Iterator[Row]:
        """The rows in a solver's output. It sets `outcome.complete` only on evidence."""

    def solve(
        self, module: ModuleOp, request: Request, outcome: Outcome
    ) -> Generator[Answer, None, None]:
        try:
            model, whole = self._model_and_file(module, request.expired)
        except GaveUp:
            outcome.timed_out = True
            return
        outcome.statistics.update(self.sizes(module))
        self.forget_translation()
        start = partial(self._start, model, whole)
        hint = model.assignment(request.hint) if request.hint else {}
        first = _solution_with(hint, start, model, request, outcome) if hint else None
        if model.goals:
            from eprime_solvers.common.restarts import Optimiser

            yield from Optimiser(start, model, self.takes_news, request, outcome).improvements(
                first
            )
            return
        known = []
        if first is not None:
            outcome.complete = not first.key
            known.append(first.key)
            yield first.answer
        if request.solutions == 1 or not whole.readout.key:
            if first is None:
                question = Question(hint=hint if self.takes_news else {})
                yield from one_solution(start, question, request, outcome)
        elif self.enumerates:
            yield from distinct_solutions(start, known, whole.may_repeat, request, outcome)
        else:
            yield from one_by_one(start, known, request, outcome)

    def read_output(
        self, symbols: dict[str, object], text: str, outcome: Outcome
    ) -> Iterator[Answer]:
        readout = Readout.from_json(symbols)
        try:
            answers: dict[tuple[int, ...], Answer] = {}
            for row in self.parse(text.splitlines(), readout, outcome):
                answer, key = readout.solution(row)
                answers.setdefault(key, answer)
            if text.strip() and not (answers or outcome.complete or outcome.timed_out):
                raise ReplyError("gave neither a solution nor a verdict")
        except ReplyError as error:
            raise SolverError(f"cannot read the saved output: the solver {error}") from None
        outcome.bound = None  # it is on the goal, which the symbols do not relate to the objective
        outcome.complete &= readout.is_whole_objective or not answers
        return iter(answers.values())

    def run_program(
        self,
        before: Sequence[str],
        after: Sequence[str],
        translation: Translation,
        request: Request,
        outcome: Outcome,
    ) -> Generator[Row, None, None]:
        """Run the command `before FILE after`, and `parse` what it prints.

        A solver that crashes, or gives neither a solution nor a verdict, raises `SolverError`.
        """
        from eprime_solvers.processes.program import solver_on_text

        with solver_on_text(before, translation.text, self.suffix, after, request) as solver:
            answered = False
            try:
                for row in self.parse(solver.lines(), translation.readout, outcome):
                    answered = True
                    yield row
            except ReplyError as error:
                if not solver.stopped:
                    raise solver.failure(str(error)) from None
            code = solver.wait()
            has_result = answered or outcome.complete or outcome.timed_out
            if solver.stopped or "Ctrl+C" in solver.errors:
                # Some solvers sum up an interrupted search just as they do a finished one.
                outcome.complete, outcome.timed_out = False, True
            elif code not in self.exit_codes or not has_result:
                outcome.complete = False
                raise solver.failure()

    def _start(
        self,
        model: FlatModel,
        whole: Translation,
        question: Question,
        limit: int | None,
        request: Request,
        outcome: Outcome,
    ) -> Generator[Solution, None, None]:
        outcome.complete = False
        if any(map(_is_false, model.constraints)) or not (model.variables or model.constraints):
            yield from _decided(model, whole.readout, outcome)
            return
        try:
            if request.expired():
                raise GaveUp
            is_whole = question.goal is model.question.goal and not any(question[1:])
            asked = whole if is_whole else self.translate(model.asked(question, request.expired))
        except GaveUp:
            outcome.timed_out = True
            return
        started = time.monotonic()
        count = 0
        try:
            with closing(self.run(asked, limit, request, outcome)) as rows:
                for row in rows:
                    count += 1
                    yield asked.readout.solution(row)
        finally:
            add_statistic(outcome, "SolverTotalWallTime", str(time.monotonic() - started))
        if outcome.bound is not None:
            request.on_bound(outcome.bound)
        if not outcome.complete and (limit is None or count < limit):
            outcome.timed_out = True  # often the only sign that it reached a limit of its own


def _is_false(op: object) -> bool:
    return type(op) is flat.OrOp and not op.args


def _decided(model: FlatModel, readout: Readout, outcome: Outcome) -> Iterator[Solution]:
    """The answer for an instance that the passes have solved or refuted, with no solver."""
    add_statistic(outcome, "SolverNodes", "0")
    outcome.complete = True
    if not model.constraints:
        yield readout.solution([0] * len(readout.columns))


def _solution_with(
    values: Mapping[Value, int], start: Start, model: FlatModel, request: Request, outcome: Outcome
) -> Solution | None:
    from eprime_solvers.common.hints import NO_SOLUTION, trial_request

    goal = model.question.goal
    question = Question(goal, {value: Domain.single(number) for value, number in values.items()})
    trial = Outcome(statistics=outcome.statistics)
    with closing(start(question, None if goal else 1, trial_request(request), trial)) as solutions:
        found = next(solutions, None)
    if found is None and not request.expired():
        request.warn(NO_SOLUTION)
    return found
