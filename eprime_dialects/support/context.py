"""What a pass gets besides the IR: a reporter for warnings and counts, and the plug-ins."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field

from xdsl.context import Context
from xdsl.ir import Attribute

from eprime_dialects.support.errors import Diagnostic, Position, position_of
from eprime_dialects.support.extensions import Extensions, current_extensions


@dataclass
class Reporter:
    """Collects reports. Nothing here ever feeds back into compilation."""

    warnings: list[Diagnostic] = field(default_factory=list)
    messages: list[str] = field(default_factory=list)
    """What was said while there was no `on_message`."""
    fired: Counter[str] = field(default_factory=Counter)
    """How often each pattern or rewrite changed the IR, by name."""
    unroll_seconds: dict[Position, float] = field(default_factory=lambda: defaultdict(float))
    on_warning: Callable[[Diagnostic], None] | None = None
    on_message: Callable[[str], None] | None = None
    """Receives lines that the user asked for, such as the output of `print`."""
    on_progress: Callable[[Position | None, float], None] | None = None
    """Receives the outermost loop that is being unrolled, and the fraction of it that is done."""
    on_fire: Callable[[str, Position | None], None] | None = None
    """Receives the name of each rule that fires, and the source position of what it rewrote."""

    follows_builders: bool = False
    """Whether builders report their simplifications too, which slows them down."""

    def fire(self, rule: str, where: Position | Attribute | None = None) -> None:
        """Record that a rule changed the IR, for `--stats` and `--trace`."""
        self.fired[rule] += 1
        if self.on_fire is not None:
            self.on_fire(rule, position_of(where))

    def warn(
        self, message: str, where: Position | Attribute | None = None, hint: str | None = None
    ) -> None:
        warning = Diagnostic(message, position_of(where), hint, "warning")
        if warning not in self.warnings:
            self.warnings.append(warning)
            if self.on_warning:
                self.on_warning(warning)

    def say(self, line: str) -> None:
        if self.on_message:
            self.on_message(line)
        else:
            self.messages.append(line)


_current: ContextVar[Reporter | None] = ContextVar("reporter", default=None)


@contextmanager
def reporting_to(reporter: Reporter) -> Iterator[None]:
    """While a pass runs: lets builders and patterns, which get no context, find its reporter."""
    token = _current.set(reporter)
    try:
        yield
    finally:
        _current.reset(token)


def current_reporter() -> Reporter | None:
    """The reporter of the running pass, if a driver runs it."""
    return _current.get()


class CompileContext(Context):
    """An xDSL context with a reporter and the extensions of one run."""

    def __init__(
        self, reporter: Reporter | None = None, extensions: Extensions | None = None
    ) -> None:
        super().__init__()
        self.reporter = reporter or Reporter()
        self.extensions = Extensions() if extensions is None else extensions


def reporter_of(ctx: Context) -> Reporter:
    """The context's reporter; under plain `xdsl-opt`, one that nobody reads."""
    return ctx.reporter if isinstance(ctx, CompileContext) else Reporter()


def extensions_of(ctx: Context) -> Extensions:
    """What the run's plug-ins define; under plain `xdsl-opt`, what installed packages do."""
    return ctx.extensions if isinstance(ctx, CompileContext) else current_extensions()
