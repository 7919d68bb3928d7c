"""The steps of a run, each usable alone: load, plan the passes, run them. `search` then solves."""

from __future__ import annotations

import sys
import threading
import time
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cached_property, partial

from xdsl.dialects.builtin import ModuleOp
from xdsl.ir import Region
from xdsl.passes import ModulePass
from xdsl.utils.arg_spec import ArgSpec

from eprime.compile.losses import Loss, added_losses
from eprime.compile.memory import MemoryGuard
from eprime.compile.pipeline import build_pipeline, level_of, unroll_step
from eprime.compile.registry import Registry, dialect_of, is_built_in
from eprime.compile.runtime import compiling, time_limit
from eprime.compile.skipping import check_skipped
from eprime.compile.targets import adopt_plugin_flags, choose_target, warn_of_idle_flags
from eprime.options.settings import Options
from eprime_dialects.support.blocks import ops_of, remove
from eprime_dialects.support.context import CompileContext, Reporter, reporting_to
from eprime_dialects.support.errors import EprimeError, ModelError, UsageError
from eprime_dialects.support.legend import legend_of, with_legend
from eprime_frontend.source import MAX_BYTES, MAX_DEPTH, Source, read_source, source_from_text
from eprime_solvers.protocol import Backend

PassCallback = Callable[[ModulePass | None, ModuleOp, ModulePass | None], None]
"""As in xDSL: receives the pass that just ran, if any, the module, and the next pass, if any."""


class Driver:
    """One run under one set of options. `solving` says whether a solver will be asked for."""

    def __init__(
        self,
        options: Options,
        reporter: Reporter | None = None,
        *,
        solving: bool = False,
        started: float | None = None,
        registry: Registry | None = None,
    ) -> None:
        self.options = options
        self.reporter = reporter or Reporter()
        self.reporter.follows_builders |= options.stats
        self.solving = solving
        self.started = time.monotonic() if started is None else started
        self.registry = Registry(options.plugins, options.skip) if registry is None else registry
        adopt_plugin_flags(options, self.registry)
        check_skipped(options.skip, self.registry)
        self.context = CompileContext(self.reporter, self.registry)
        self.sources: dict[str, Source] = {}
        """Every text that was read, by name, for showing diagnostics."""
        self.callbacks: list[PassCallback] = []
        self.model: ModuleOp | None = None
        """The `eprime` dialect as loaded, once `lower` has run. Solutions must satisfy it."""
        self.streamliners: dict[str, ModuleOp] = {}
        """For each file of `--streamline`, the model as loaded with those constraints added."""
        self.stop = threading.Event()
        """Set it to end the search with what has been found."""
        self.translation_seconds = 0.0
        self.memory = MemoryGuard(options.max_memory)

    def variant(
        self, options: Options, reporter: Reporter | None = None, *, solving: bool = True
    ) -> Driver:
        """A run with other settings, such as `driver.options.changed("-sat")`, within this one.

        It has the same sources, model, clock and `stop`. Without a `reporter`, it is quiet.
        """
        is_alike = (options.plugins, options.skip) == (self.options.plugins, self.options.skip)
        registry = self.registry if is_alike else None
        return self._share(Driver(options, reporter, solving=solving, registry=registry))

    def plain(self, flags: str, *, solving: bool = False) -> Driver:
        """A quiet variant with only these flags and our limits, and no rule of any plug-in."""
        options = self.options.limits_only().changed(flags)
        return self._share(Driver(options, solving=solving, registry=self.registry.without_rules()))

    def anew(self, options: Options | None = None, *, solving: bool) -> Driver:
        """A variant with a clock and a `stop` of its own, for one call on a lasting object."""
        other = self.variant(options or self.options, solving=solving)
        other.started, other.stop = time.monotonic(), threading.Event()
        return other

    def _share(self, other: Driver) -> Driver:
        other.sources, other.model, other.streamliners = self.sources, self.model, self.streamliners
        other.started, other.stop = self.started, self.stop
        return other

    @cached_property
    def target(self) -> Backend:
        target = choose_target(self.options, self.reporter, self.registry, solving=self.solving)
        warn_of_idle_flags(self.options, target.name, self.reporter, solving=self.solving)
        return target

    @cached_property
    def losses(self) -> list[Loss]:
        """What the user's own rewrites may lose. Whoever applies further ones adds to it."""
        return added_losses(self.options, self.registry)

    @property
    def deadline(self) -> float | None:
        """When the whole run must end, by `time.monotonic()`."""
        limit = self.options.total_timelimit
        return self.started + limit if limit else None

    @contextmanager
    def compiling(self) -> Iterator[None]:
        """The context for any work on IR: this run's plug-ins, a deep stack, and no GC."""
        with self.registry.active(), compiling(self.options.max_depth):
            yield

    @contextmanager
    def until_stopped(self, overtime: float = 0) -> Iterator[None]:
        """`compiling` during a search. At the deadline or on `stop`, it raises `TimeLimitError`."""
        with self.compiling(), time_limit(self.deadline, self.stop, overtime):
            yield

    @contextmanager
    def translating(self) -> Iterator[None]:
        """The context for loading, lowering and emitting: it enforces their limits."""
        limits = [
            limit for limit in (self.options.timelimit, self.options.total_timelimit) if limit
        ]
        try:
            with (
                self.compiling(),
                time_limit(self.started + min(limits) if limits else None),
                self.memory.enforced(),
            ):
                yield
        finally:
            self.translation_seconds = time.monotonic() - self.started

    def read_file(self, path: str) -> Source:
        source = read_source(path, self.options.max_file_size or MAX_BYTES)
        self.sources[source.name] = source
        return source

    def read_text(self, text: str, name: str) -> Source:
        source = self.sources[name] = source_from_text(text, name)
        return source

    def load_files(self, *, allow_unbound: bool = False) -> ModuleOp:
        """The model and the parameters that the options name."""
        model = self.read_file(self.options.models[0])
        return self.load(model, self.read_parameters(), allow_unbound=allow_unbound)

    def read_parameters(self) -> list[Source]:
        """The parameters that the options name."""
        sources = [self.read_file(path) for path in self.options.parameter_files]
        if self.options.params:
            sources.append(self.read_text("\n".join(self.options.params), "-params"))
        return sources

    def load(
        self,
        model: Source,
        parameters: Sequence[object] = (),
        values: Mapping[str, object] | None = None,
        *,
        allow_unbound: bool = False,
    ) -> ModuleOp:
        from eprime_frontend.model import load_model
        from eprime_passes.rewriting.global_constraints import Signatures

        load = partial(
            load_model,
            model,
            parameters,
            values=values,
            allow_unbound=allow_unbound,
            strict=self.options.strict,
            constraints=Signatures(self.registry),
            max_memory=self.memory.limit,
            max_depth=self.options.max_depth or MAX_DEPTH,
        )
        module = load(reporter=self.reporter)
        for path in self.options.streamline:
            self.streamliners[path] = load(extra=self.read_file(path))
        return module

    def bind(self, module: ModuleOp, parameters: Sequence[Source]) -> None:
        """Give values to the `eprime.unbound` ops of a problem class that was read as IR."""
        from eprime_dialects.eprime import LettingOp, UnboundOp, kind_of
        from eprime_frontend.data_files.wanted import Wanted
        from eprime_frontend.model import load_lettings
        from eprime_passes.rewriting.global_constraints import Signatures

        if legend_of(module):
            message = "IR with names or decimals takes no parameters"
            raise UsageError(message, hint="Give them with the model.")
        unbound = {op.label.data: op for op in ops_of(module) if isinstance(op, UnboundOp)}
        wanted = {name: Wanted(kind_of(op.value)) for name, op in unbound.items()}
        constraints = Signatures(self.registry)
        block, first = module.body.block, module.body.block.first_op
        assert first is not None
        for source in parameters:
            lettings = load_lettings(source, constraints=constraints, wanted=wanted)
            for op in ops_of(lettings):
                lettings.body.block.detach_op(op)
                block.insert_op_before(op, first)
                if not isinstance(op, LettingOp):
                    continue
                name, kind = op.label.data, kind_of(op.value)
                if name not in wanted:
                    self.reporter.warn(f"the model has no 'given {name}'", op.location)
                elif name not in unbound:
                    raise ModelError(f"{name} is given a value twice", op.location)
                elif kind[1:] != wanted[name].kind[1:]:
                    raise ModelError(f"the value of {name} has the wrong type", op.location)
                else:
                    unbound[name].value.replace_all_uses_with(op.value)
                    remove(unbound.pop(name))

    def check_parameters(self, module: ModuleOp) -> None:
        """Check a loaded model's parameters, lettings and `where`s, without unrolling the rest."""
        declarations = module.clone()
        for op in ops_of(declarations):
            if op.name in ("eprime.require", "eprime.objective", "eprime.search"):
                declarations.body.block.detach_op(op)
        self._apply(self.registry.make_pass(unroll_step(self.options)), declarations)

    def pipeline(self, module: ModuleOp | None = None) -> list[ArgSpec]:
        steps = build_pipeline(
            self.options,
            self.target,
            module,
            solving=self.solving,
            dialect_of=self.registry.dialect_read_by,
        )
        known = {*(step.name for step in steps), *self.registry.staged_rules}
        for name in self.options.skip:
            if name not in known:
                self.reporter.warn(f"--skip {name} has no effect: these flags do not run it.")
        return [step for step in steps if step.name not in self.options.skip]

    def lower(self, module: ModuleOp, steps: Sequence[ArgSpec] | None = None) -> None:
        """Run the steps, by default the pipeline. When solving, keep the source IR as `model`."""
        steps = self.pipeline(module) if steps is None else steps
        block = module.body.block
        unrolls = steps[0].name == "eprime-unroll"
        if self.solving and not unrolls:
            self.model = module.clone()
        self.run_passes(steps, module)
        if self.solving and unrolls:
            # Unrolling detaches the old block intact.
            self.model = with_legend(ModuleOp(Region(block)), legend_of(module))

    def run_passes(self, steps: Iterable[ArgSpec | ModulePass], module: ModuleOp) -> None:
        passes = [
            step if isinstance(step, ModulePass) else self.registry.make_pass(step)
            for step in steps
        ]
        for previous, following in zip([None, *passes], [*passes, None], strict=True):
            for callback in self.callbacks:
                callback(previous, module, following)
            if following is not None:
                self._apply(following, module)

    def _apply(self, one_pass: ModulePass, module: ModuleOp) -> None:
        home = type(one_pass).__module__
        is_ours = is_built_in(type(one_pass))
        expected = dialect_of(type(one_pass))
        if expected and module.body.block.first_op and (level := level_of(module)) != expected:
            raise UsageError(
                f"The pass {one_pass.name} works on the {expected} dialect, "
                f"but the IR is in {level}"
            )
        before = _fingerprint(module) if not expected and not home.startswith("xdsl.") else None
        try:
            with reporting_to(self.reporter), self.registry.active():
                self.memory.before_pass(one_pass, module).apply(self.context, module)
        except (EprimeError, MemoryError, OSError):
            raise
        except Exception as error:
            from eprime.compile.plugins import plugin_failure

            files = [*self.registry.plugin_files]
            if not is_ours:
                files.append(getattr(sys.modules.get(home), "__file__", ""))
            failure = plugin_failure(f"The plug-in pass {one_pass.name}", error, files)
            if is_ours and failure.diagnostic.position is None:
                error.add_note(f"in the pass {one_pass.name}")
                raise
            raise failure from error
        if before is not None and before == _fingerprint(module):
            self.reporter.warn(
                f"The pass {one_pass.name} changed nothing in the {level_of(module)} dialect",
                hint='If it is for another dialect, say so in its class, as in DIALECT = "flat".',
            )


def _fingerprint(module: ModuleOp) -> list[object]:
    return [
        (op, *op.operands, *op.result_types, *op.properties.values(), *op.attributes.values())
        for op in module.walk()
    ]
