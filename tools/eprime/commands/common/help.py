"""The help of each command, generated from the table of flags."""

from __future__ import annotations

import textwrap

from eprime import __version__
from eprime.options.flags import EPRIME, GROUPS, OPT, TRANSLATE

_WIDTH, _INDENT = 100, 32
_USAGE = {
    EPRIME: """a compiler for Essence Prime with Savile Row's command line

Usage: eprime MODEL.eprime [PARAMETERS.param] [flags]
       eprime sudoku.eprime sudoku.param --solve""",
    OPT: """runs passes on a model or on IR, and prints IR

Usage: eprime-opt [MODEL.eprime [PARAMETERS.param] | IR | -] [-p PIPELINE] [flags]

Without -p, a back-end or level flag runs the passes that eprime would. With -p, such flags
configure the named pipelines.""",
    TRANSLATE: """writes a model or IR in a solver's format, and reads solutions back

Usage: eprime-translate [MODEL.eprime [PARAMETERS.param] | IR | -] BACK-END [flags]
       eprime-translate --symbols FILE --solver-output FILE

It first runs the passes that the input still needs.""",
}


def help_text(command: str) -> str:
    lines = [f"{command} {__version__}: {_USAGE[command]}", "", "Flags take one dash or two."]
    for title, group in GROUPS.items():
        if flags := [flag for flag in group if command in flag.users]:
            lines += ["", title]
        for flag in flags:
            usage = f"  {flag.name} {flag.argument}".rstrip().ljust(_INDENT - 1) + " "
            lines += textwrap.wrap(
                flag.help,
                _WIDTH,
                initial_indent=usage,
                subsequent_indent=" " * _INDENT,
                break_on_hyphens=False,
            )
    return "\n".join(lines) + "\n"
