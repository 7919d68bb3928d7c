"""`--trace`: a line for each rule that fires, with the source line of what it rewrote."""

from __future__ import annotations

import sys
from functools import cache

from xdsl.dialects.builtin import ModuleOp
from xdsl.passes import ModulePass

from eprime.analysis.source_lines import source_line
from eprime.commands.common.session import Session
from eprime_dialects.support.errors import Position


def start_trace(session: Session) -> None:
    running = ""

    def note_pass(_: ModulePass | None, module: ModuleOp, following: ModulePass | None) -> None:
        nonlocal running
        running = following.name if following else ""

    @cache
    def place(position: Position | None) -> str:
        if position is None:
            return ""
        line = source_line(session.driver, position)
        return f" at {position}: {line}" if line else f" at {position}"

    def show(rule: str, position: Position | None) -> None:
        session.write(f"{running}: {rule}{place(position)}\n", sys.stderr)

    session.driver.callbacks.append(note_pass)
    session.reporter.on_fire = show
    session.reporter.follows_builders = True
