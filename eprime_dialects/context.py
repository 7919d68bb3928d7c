"""What passes tell the user besides their result: warnings, counts and times."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field

from xdsl.context import Context
from xdsl.ir import Attribute

from eprime_dialects.errors import Diagnostic, Position, position_of


@dataclass
class Reporter:
    """Collects reports. Nothing here ever feeds back into compilation."""

    warnings: list[Diagnostic] = field(default_factory=list)
    fired: Counter[str] = field(default_factory=Counter)
    """How often each pattern or rewrite changed the IR, by name."""
    unroll_seconds: dict[Position, float] = field(default_factory=lambda: defaultdict(float))
    on_warning: Callable[[Diagnostic], None] | None = None
    on_message: Callable[[str], None] | None = None
    """Receives lines that the user asked for, such as the output of `print`."""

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


class CompileContext(Context):
    """An xDSL context with a reporter."""

    def __init__(self, reporter: Reporter | None = None) -> None:
        super().__init__()
        self.reporter = reporter or Reporter()


def reporter_of(ctx: Context) -> Reporter:
    """The context's reporter; under plain `xdsl-opt`, one that nobody reads."""
    return ctx.reporter if isinstance(ctx, CompileContext) else Reporter()
