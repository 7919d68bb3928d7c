"""A model as IR, for Python code that runs passes on it. See docs/guide/python-api.md."""

from __future__ import annotations

import io
import re
from contextlib import suppress

from xdsl.dialects.builtin import ModuleOp
from xdsl.passes import ModulePass
from xdsl.utils.arg_spec import ArgSpec

from eprime.analysis.pass_statistics import PassRecord, PassStatistics
from eprime.answers.result import Result
from eprime.api.calls import (
    Flags,
    Parameters,
    Text,
    load_given,
    options_given,
    reporting,
    source_given,
)
from eprime.compile.driver import Driver
from eprime.compile.ir_text import parse_ir, print_ir, verify_ir
from eprime.compile.losses import Loss, losses_of
from eprime.compile.named_pipelines import run_steps
from eprime.compile.pipeline import level_of, parse_steps
from eprime.compile.runtime import TimeLimitError
from eprime.options.settings import Options
from eprime.solving.preparing import prepare_search
from eprime_dialects.support.errors import UsageError

_IR_START = re.compile(r'(\s|//.*)*+(%|"?(builtin|eprime|unrolled|flat|sat)\.)')


class Program:
    """IR in any dialect, with the options that it was loaded under. `load` makes one."""

    def __init__(self, driver: Driver, module: ModuleOp) -> None:
        self.module = module
        """The xDSL module. `run` changes it in place."""
        self._driver = driver
        self._source: ModuleOp | None = None
        """The last form in the `eprime` dialect, which solutions are checked against."""
        self._loaded = module.clone() if driver.options.confirm else None
        """What `confirm` solves again: the model before any pass."""
        self._losses: list[Loss] = []

    @property
    def dialect(self) -> str:
        return level_of(self.module)

    def __str__(self) -> str:
        print_ir(self.module, output := io.StringIO())
        return output.getvalue()

    def copy(self) -> Program:
        copy = Program(self._driver, self.module.clone())
        copy._source, copy._loaded, copy._losses = self._source, self._loaded, [*self._losses]
        return copy

    def run(self, *passes: str | ModulePass) -> list[PassRecord]:
        """Apply passes, each an object or a pipeline as `eprime-opt -p` takes it.

        Returns what each did. The IR is verified after each, and is unchanged if one fails.
        """
        steps: list[ArgSpec | ModulePass] = []
        for each in passes:
            if not isinstance(each, str | ModulePass):
                hint = "Call the class to make one." if isinstance(each, type) else None
                raise UsageError(f"Expected a pass or its name, not {each!r}", hint=hint)
            steps += parse_steps(each) if isinstance(each, str) else [each]
        driver, copy = self._driver.anew(solving=False), self.copy()
        driver.reporter.follows_builders = True
        statistics = PassStatistics(driver.reporter)
        with reporting(driver), driver.translating():
            driver.callbacks += [statistics.stop, copy._between_passes, statistics.start]
            run_steps(driver, steps, copy.module)
        self.module.body.detach_block(self.module.body.block)
        copy.module.body.move_blocks(self.module.body)
        self._source, self._losses = copy._source, copy._losses
        return statistics.records

    def emit(self) -> str:
        """The input for the back end's solver. The remaining passes run on a copy."""
        driver, module = self._driver.anew(solving=False), self.module.clone()
        output = io.StringIO()
        with reporting(driver), driver.translating():
            driver.lower(module)
            driver.target.emit(driver.context, module, output)
        return output.getvalue()

    def solve(self) -> Result:
        """As `eprime.solve`. The remaining passes run on a copy."""
        driver = self._driver.anew(solving=True)
        driver.losses += self._losses
        is_model = self.dialect == "eprime"
        if self._loaded is not None and level_of(self._loaded) != "eprime":
            raise UsageError("--confirm needs IR that was loaded in the eprime dialect")
        options = driver.options
        if not is_model and (options.optimal_set or options.hint or options.shown):
            raise UsageError("--all-optimal, --pareto, --hint and --show need the eprime dialect")
        with reporting(driver), suppress(TimeLimitError):
            with driver.translating():
                search = prepare_search(driver, self.module.clone())
            if not is_model:
                driver.model = self._source
                search.solver.checks_solutions = self._source is None  # There is no model to check.
            driver.model = self._loaded or driver.model
            return Result.of(search, search.run())
        return Result.untranslated(driver)

    def _between_passes(
        self, previous: ModulePass | None, module: ModuleOp, following: ModulePass | None
    ) -> None:
        if previous is not None:
            verify_ir(module, previous.name)
            self._losses += losses_of([previous])
        if following is not None and level_of(module) == "eprime":
            self._source = module.clone()


def for_sat_by_default(options: Options) -> Options:
    if options.portfolio:
        raise UsageError("--portfolio needs IR for several back ends", hint="Call eprime.solve.")
    options.backends = options.backends or ["sat"]
    return options


def load(
    model: Text, parameters: Parameters = None, *, flags: Flags = (), **options: object
) -> Program:
    """A model, or printed IR, as a `Program`. The back end is `-sat` unless another is named."""
    settings = for_sat_by_default(options_given(flags, options))
    driver = Driver(settings)
    with reporting(driver), driver.translating():
        source = source_given(driver, model, "<model>")
        if not _IR_START.match(source.text):
            module = load_given(driver, model, parameters, allow_unbound=parameters is None)
            return Program(driver, module)
        if parameters is not None or settings.streamline:
            raise UsageError("Parameters and streamliners go with a model, and this is IR")
        verify_ir(module := parse_ir(source, driver.registry))
        return Program(driver, module)


def pass_statistics(
    model: Text, parameters: Parameters = None, *, flags: Flags = (), **options: object
) -> list[PassRecord]:
    """What each pass of `translate` does, as `--stats` prints it."""
    driver = Driver(options_given(flags, options))
    driver.reporter.follows_builders = True
    statistics = PassStatistics(driver.reporter)
    driver.callbacks += [statistics.stop, statistics.start]
    with reporting(driver), driver.translating():
        driver.lower(load_given(driver, model, parameters))
    return statistics.records
