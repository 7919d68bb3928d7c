"""`eprime-opt --reduce`: shrinking a model and its data for as long as they fail in one way."""

from __future__ import annotations

import time
import traceback
from collections.abc import Callable, Sequence
from itertools import product
from typing import NamedTuple

from xdsl.dialects.builtin import ModuleOp
from xdsl.passes import ModulePass
from xdsl.utils.arg_spec import ArgSpec

from eprime.analysis.shrinking import shrink, statements_of, tokens_of
from eprime.analysis.validation import ValidationError, Validator
from eprime.answers.text import value_text
from eprime.compile.driver import Driver
from eprime.compile.ir_text import verify_ir
from eprime.compile.named_pipelines import run_steps
from eprime.reference import Evaluator
from eprime_dialects.semantics.matrix import Matrix
from eprime_dialects.semantics.notation import PLAIN, cell_literal
from eprime_dialects.support.errors import EprimeError, UsageError
from eprime_dialects.support.legend import legend_of

Steps = Sequence[ArgSpec | ModulePass]
_FIRST_VALIDATE_SECONDS = 0.5
_SPARE_SECONDS = 2


class Failure(NamedTuple):
    error: Exception
    pass_name: str

    @property
    def signature(self) -> tuple[object, ...]:
        """Equal for two failures that are the same but for the model."""
        if isinstance(self.error, ValidationError):
            return self.pass_name, self.error.kind
        cause = self.error.__cause__ or self.error
        frame = traceback.extract_tb(cause.__traceback__)[-1]
        return self.pass_name, type(cause), frame.filename, frame.lineno


def failure_of(
    driver: Driver, module: ModuleOp, steps: Steps, validator: Validator | None
) -> Failure | None:
    """How the passes fail on the module, if they do. A mistake in the pipeline is raised."""
    running = ""

    def between(ran: ModulePass | None, module: ModuleOp, following: ModulePass | None) -> None:
        nonlocal running
        if ran and not driver.options.disable_verify:
            verify_ir(module, ran.name)
        if validator:
            validator(ran, module, following)
        running = following.name if following else ""

    run = driver.variant(driver.options, solving=False)
    run.callbacks.append(between)
    try:
        run_steps(run, steps, module)
    except Exception as error:
        if isinstance(error, UsageError) and not (error.__cause__ or error.diagnostic.position):
            raise
        return Failure(error, running)
    return None


class Reducer:
    """Shrinks the text of a model that has no parameters. `keep` receives each smaller one."""

    def __init__(
        self, driver: Driver, keep: Callable[[str], None] = lambda text: None, name: str = ""
    ) -> None:
        self._driver = driver
        self._keep = keep
        self._name = name or "<reduced model>"
        self._started, self._cpu_at_start = time.monotonic(), time.process_time()

    def hidden_failure(self, text: str, steps: Steps) -> tuple[str, Failure, str] | None:
        """For a model on which no pass fails: a part of it, how they fail on that, and which part
        it is. The other constraints often imply the one that a pass gets wrong."""
        blocks = [each.parts[0].parts for each in statements_of(text) or () if each.kind == "such"]
        constraints = [each for block in blocks for each in block]
        for how, chosen in product(("with only", "without"), constraints):
            part = text
            for each in reversed(constraints):
                if (each is chosen) == (how == "without"):
                    part = f"{part[: each.start]}true{part[each.end :]}"
            failure = self._failure(part, steps, "", _FIRST_VALIDATE_SECONDS)
            if failure and isinstance(failure.error, ValidationError):
                words = " ".join(text[chosen.start : chosen.end].split())
                return part, failure, f"{how} the constraint {words}"
        return None

    def while_failing(self, text: str, steps: Steps, failure: Failure) -> tuple[str, Failure]:
        """The smallest text found, and its failure."""
        most = self._driver.options.validate_time
        seconds = min(_FIRST_VALIDATE_SECONDS, most)
        validated = failure.pass_name if isinstance(failure.error, ValidationError) else None

        def fails(candidate: str, limit: float = 0) -> bool:
            nonlocal failure
            found = self._failure(candidate, steps, validated, seconds, limit)
            if found is None or found.signature != failure.signature:
                return False
            failure = found
            self._keep(candidate)
            return True

        # Most candidates do not fail, and cost all the time that they are given.
        while (started := time.monotonic()) and not fails(text):
            if seconds >= most:
                raise UsageError("The failure does not come again, so it cannot be reduced")
            seconds = min(4 * seconds, most)
        limit = 3 * (time.monotonic() - started) + _SPARE_SECONDS
        self._keep(text := shrink(text, lambda candidate: fails(candidate, limit)))
        self._driver.read_text(text, self._name)  # The failure's position is in this text.
        return text, failure

    def _failure(
        self, text: str, steps: Steps, validated: str | None, seconds: float = 0, limit: float = 0
    ) -> Failure | None:
        """`validated` names the pass to validate for `seconds`, or is empty for all of them."""
        # On a busy machine, too short a time would miss failures.
        load = (time.monotonic() - self._started + 1) / (
            time.process_time() - self._cpu_at_start + 1
        )
        options = self._driver.options.changed(validate_time=seconds * load, timelimit=limit)
        run = self._driver.anew(options, solving=False)
        validator = None if validated is None else Validator(run, only=validated)
        try:
            with run.translating():
                return failure_of(run, run.load(run.read_text(text, self._name)), steps, validator)
        except EprimeError as error:
            return Failure(error, pass_name="")

    def while_alike(self, text: str, test: Callable[[str], object]) -> str:
        """The smallest valid model found for which `test` gives what it gives for this one."""
        started = time.monotonic()
        unroll = [ArgSpec("eprime-unroll", {})]
        steps = [] if self._failure(text, unroll, None) else unroll
        limit = 3 * (time.monotonic() - started) + _SPARE_SECONDS
        wanted = test(text)
        if test("find x : bool\n") == wanted:
            raise UsageError(
                f"The test gives {wanted} both for this model and for `find x : bool`",
                hint="It must give something else for a model that does not show the fault.",
            )
        self._keep(text)

        def is_alike(candidate: str) -> bool:
            if self._failure(candidate, steps, None, limit=limit) or test(candidate) != wanted:
                return False
            self._keep(candidate)
            return True

        self._keep(text := shrink(text, is_alike))
        return text


def with_data(text: str, module: ModuleOp) -> str:
    """The model, with lettings in place of its givens. `module` is it as loaded with its data."""
    values, legend = Evaluator(module).lettings, legend_of(module)
    known: set[str] = set()
    pieces = []
    for statement in statements_of(text) or ():
        words = [token.value for token in tokens_of(text, statement.start, statement.end)]
        if statement.kind != "given":
            pieces.append(text[statement.start : statement.end])
        else:
            domain, declared = statement.parts[0], [name.value for name in statement.value]
            sizes = [word for word in words if word not in known and word not in declared]
            for name in dict.fromkeys([*sizes, *declared]):  # A matrix can define its own size.
                if enum := legend.enums.get(name):
                    members = ", ".join(map(cell_literal, enum.members))
                    pieces.append(f"letting {name} be new type enum {{{members}}}")
                elif isinstance(value := values.get(name), int | Matrix):
                    literal = value_text(value, None, legend.of(name))
                    needs_type = legend.of(name) != PLAIN or "[]" in literal
                    typed = f" : {text[domain.start : domain.end]}" if needs_type else ""
                    pieces.append(f"letting {name}{typed} be {literal}")
        known.update(words)
    return "\n".join(pieces) + "\n"
