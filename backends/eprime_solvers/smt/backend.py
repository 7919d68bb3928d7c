"""The SMT back end."""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterator, Mapping
from dataclasses import dataclass
from typing import IO, Any, Self

from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp

from eprime_backends.common.replies import ReplyError
from eprime_backends.smt.cardinality import LARGEST_COUNT
from eprime_backends.smt.emitter import THEORIES, Translation
from eprime_backends.smt.replies import Columns, read_verdict
from eprime_dialects.support.capabilities import Capabilities
from eprime_dialects.support.errors import SolverError, UsageError
from eprime_solvers.common.optimise import GaveUp
from eprime_solvers.protocol import Answer, Backend, Outcome, Request

_CHOICES = frozenset({"element", "lookup", "min", "max", "abs"})
"""What `ite` terms express."""
_NATIVE = {
    "QF_BV": _CHOICES | {"div", "mod"},
    "QF_NIA": _CHOICES | {"div", "mod"},
    "QF_LIA": _CHOICES,
    "QF_IDL": frozenset[str](),
}


@dataclass(frozen=True)
class SmtBackend(Backend):
    """`solver` is "boolector", "yices2" or "z3"; by default, the usual one for the logic.

    `alldiff` is "native" for `distinct`, "pairwise" for disequalities, or "default".
    """

    name = "smt"
    suffix = ".smt2"
    dialect = "unrolled"
    file_kind = "SMT file"
    keeps_input = False
    takes_hint = True

    logic: str = "QF_BV"
    solver: str | None = None
    binary: str | None = None
    strategy: str = "bisect"
    seed: int = 0
    alldiff: str = "default"
    named_subterms: bool = False

    def __post_init__(self) -> None:
        if self.logic not in THEORIES:
            hint = f"choose {', '.join(THEORIES)}"
            raise UsageError(f"there is no logic '{self.logic}'", hint=hint)
        if self.solver not in (None, "boolector", "yices2", "z3"):
            raise UsageError(f"there is no SMT solver '{self.solver}'")

    @classmethod
    def from_options(cls, options: Any) -> Self:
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

    @property
    def capabilities(self) -> Capabilities:
        kept = frozenset({"alldiff"} if self.alldiff == "native" else ())
        return Capabilities(
            native=_NATIVE[self.logic] | kept,
            reified=kept,
            pairwise_alldiff=self.alldiff == "pairwise",
            logic=self.logic if self.logic in ("QF_IDL", "QF_LIA") else None,
            largest_count=LARGEST_COUNT if self.logic == "QF_IDL" else None,
            named_subterms=self.named_subterms,
        )

    def emit(self, ctx: Context, module: ModuleOp, output: IO[str]) -> None:
        translation = self._translation(module, anew=True)
        output.write(translation.problem())
        if translation.levels:
            goal = "maximise" if translation.maximise else "minimise"
            names = [translation.numbers[v].text for v in translation.levels if v.lo != v.hi]
            output.write(f"; Any solution will do here. The model would {goal} {' '.join(names)}\n")
        output.write(f"(check-sat)\n{translation.columns.question()}(exit)\n")

    def sizes(self, module: ModuleOp) -> Mapping[str, int]:
        """Under the keys that scripts written for Savile Row read."""
        script = self._translation(module).script
        return {"SATVars": script.variables, "SATClauses": script.assertions}

    def solve(
        self, module: ModuleOp, request: Request, outcome: Outcome
    ) -> Generator[Answer, None, None]:
        from eprime_solvers.smt.session import answers
        from eprime_solvers.smt.solvers import Wish, choose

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
        launch = choose(Wish(self.logic, self.solver, self.binary, self.seed), request, repeatedly)
        yield from answers(translation, launch, self.strategy, request, outcome)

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

    def _translation(
        self, module: ModuleOp, expired: Callable[[], bool] = bool, anew: bool = False
    ) -> Translation:
        return self.translated(module, lambda it: Translation(it, self.logic, expired), anew)
