"""The SMT back end."""

from __future__ import annotations

from collections.abc import Generator, Iterator, Mapping
from contextlib import ExitStack
from typing import IO, Any

from xdsl.dialects.builtin import ModuleOp

from eprime_backends.protocol import Answer, Backend, Outcome, Request
from eprime_backends.smt.emitter import THEORIES, Translation
from eprime_backends.smt.replies import Columns, ReplyError, read_verdict
from eprime_dialects.capabilities import Capabilities
from eprime_dialects.errors import SolverError, UsageError

_CHOICES = frozenset({"element", "lookup", "min", "max", "abs"})
"""What `ite` terms express."""
_NATIVE = {
    "QF_BV": _CHOICES | {"div", "mod"},
    "QF_NIA": _CHOICES | {"div", "mod"},
    "QF_LIA": _CHOICES,
    "QF_IDL": frozenset[str](),
}


class SmtBackend(Backend):
    """`solver` is "boolector", "yices2" or "z3"; by default, the usual one for the logic.

    With `distinct` it takes `alldiff` as it is.
    """

    suffix = ".smt2"
    dialect = "unrolled"

    def __init__(
        self,
        logic: str = "QF_BV",
        solver: str | None = None,
        binary: str | None = None,
        strategy: str = "bisect",
        seed: int = 0,
        distinct: bool = False,
    ) -> None:
        if logic not in THEORIES:
            raise UsageError(f"there is no logic '{logic}'", hint=f"choose {', '.join(THEORIES)}")
        if solver not in (None, "boolector", "yices2", "z3"):
            raise UsageError(f"there is no SMT solver '{solver}'")
        self.logic = logic
        self.solver = solver
        self.binary = binary
        self.strategy = strategy
        self.seed = seed
        kept = frozenset({"alldiff"} if distinct else ())
        self.capabilities = Capabilities(native=_NATIVE[logic] | kept, reified=kept)
        self._latest: tuple[ModuleOp, Translation] | None = None

    def emit(self, module: ModuleOp, output: IO[str]) -> Mapping[str, int]:
        translation = Translation(module, self.logic)
        self._latest = module, translation
        output.write(translation.problem())
        if translation.levels:
            goal = "maximise" if translation.maximise else "minimise"
            names = [translation.numbers[v].text for v in translation.levels if v.lo != v.hi]
            output.write(f"; Any solution will do here. The model would {goal} {' '.join(names)}\n")
        output.write(f"(check-sat)\n{translation.columns.question()}(exit)\n")
        return _size(translation)

    def solve(
        self, module: ModuleOp, request: Request, outcome: Outcome
    ) -> Generator[Answer, None, None]:
        from eprime_backends.common.optimise import optimise
        from eprime_backends.smt.session import Session
        from eprime_backends.smt.solvers import Wish, choose

        translation = self._translation(module)
        outcome.statistics.update(_size(translation))
        repeatedly = bool(translation.levels) or request.solutions != 1
        launch = choose(Wish(self.logic, self.solver, self.binary, self.seed), request, repeatedly)
        with ExitStack() as stack:
            session = Session(translation, launch, request, stack)
            if translation.levels:
                yield from optimise(session, self.strategy, request, outcome)
            else:
                yield from session.enumerate(outcome)

    def symbols(self, module: ModuleOp) -> dict[str, Any]:
        return self._translation(module).columns._asdict()

    def read_output(self, symbols: dict[str, Any], text: str, outcome: Outcome) -> Iterator[Answer]:
        columns = Columns(**{field: symbols[field] for field in Columns._fields})
        lines = iter(text.splitlines())
        try:
            verdict = read_verdict(lines)
            if verdict is None and text.strip():
                raise ReplyError("gave neither a solution nor a verdict")
            outcome.complete, outcome.timed_out = verdict == "unsat", verdict == "unknown"
            if verdict == "sat":
                yield columns.answer(columns.read_row(lines))
        except ReplyError as error:
            raise SolverError(f"cannot read the saved output: the solver {error}") from None

    def _translation(self, module: ModuleOp) -> Translation:
        if self._latest is None or self._latest[0] is not module:
            self._latest = module, Translation(module, self.logic)
        return self._latest[1]


def _size(translation: Translation) -> dict[str, int]:
    """Under the keys that scripts written for Savile Row read."""
    return {"SATVars": translation.script.variables, "SATClauses": translation.script.assertions}
