"""The SMT back end."""

from __future__ import annotations

from collections.abc import Generator, Iterator
from dataclasses import dataclass
from typing import Protocol, Self

from xdsl.dialects.builtin import ModuleOp

from eprime_backends.emitter import GaveUp
from eprime_backends.smt.columns import Columns
from eprime_backends.smt.format import SmtFormat
from eprime_dialects.support.errors import SolverError, UsageError
from eprime_solvers.common.replies import ReplyError
from eprime_solvers.protocol import Answer, Backend, Outcome, Request
from eprime_solvers.smt.replies import read_row, read_verdict


class _Options(Protocol):
    """What `from_options` reads, besides the solvers' binaries."""

    smt_logic: str
    smt_solver: str | None
    smtsolver_bin: str | None
    smt_alldiff: str
    smt_flat: bool
    opt_strategy: str | None
    seed: int


@dataclass(frozen=True)
class SmtBackend(SmtFormat, Backend):
    """`solver` is "boolector", "yices2" or "z3"; by default, the usual one for the logic."""

    keeps_input = False
    takes_hint = True

    solver: str | None = None
    binary: str | None = None
    strategy: str = "bisect"
    seed: int = 0

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.solver not in (None, "boolector", "yices2", "z3"):
            raise UsageError(f"there is no SMT solver '{self.solver}'")

    @classmethod
    def from_options(cls, options: _Options) -> Self:
        binaries = {name: getattr(options, f"{name}_bin") for name in ("boolector", "z3", "yices2")}
        usual = {"QF_BV": "boolector", "QF_NIA": "z3"}.get(options.smt_logic, "yices2")
        # Naming a solver's binary chooses that solver, unless a flag has chosen another.
        named = [solver for solver in (usual, *binaries) if binaries[solver]]
        solver = options.smt_solver or (named[0] if named else None)
        return cls(
            logic=options.smt_logic,
            solver=solver,
            binary=binaries[solver or usual] or options.smtsolver_bin,
            strategy=options.opt_strategy or "bisect",
            seed=options.seed,
            alldiff=options.smt_alldiff,
            named_subterms=options.smt_flat,
        )

    def solve(
        self, module: ModuleOp, request: Request, outcome: Outcome
    ) -> Generator[Answer, None, None]:
        from eprime_solvers.smt.session import answers
        from eprime_solvers.smt.solvers import Choice, choose

        try:
            translation = self._translation(module, request.expired)
        except GaveUp:
            outcome.timed_out = True
            return
        outcome.statistics.update(self.sizes(module))
        self.forget_translation()
        script, columns = translation.script, translation.columns
        if script.is_refuted or not (script.variables or script.assertions):
            outcome.complete = True
            if not script.is_refuted:
                yield columns.answer(columns.constants)
            return
        repeatedly = bool(translation.levels or request.hint) or request.solutions != 1
        launch = choose(
            Choice(self.logic, self.solver, self.binary, self.seed), request, repeatedly
        )
        yield from answers(translation, launch, self.strategy, request, outcome)

    def read_output(
        self, symbols: dict[str, object], text: str, outcome: Outcome
    ) -> Iterator[Answer]:
        columns = Columns._make(symbols[field] for field in Columns._fields)
        lines = iter(text.splitlines())
        try:
            verdict = read_verdict(lines)
            if verdict is None and text.strip():
                raise ReplyError("gave neither a solution nor a verdict")
            outcome.complete, outcome.timed_out = verdict == "unsat", verdict == "unknown"
            if verdict == "sat":
                yield columns.answer(read_row(columns, lines))
        except ReplyError as error:
            raise SolverError(f"cannot read the saved output: the solver {error}") from None
