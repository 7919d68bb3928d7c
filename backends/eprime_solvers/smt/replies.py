"""Reading what an SMT solver prints."""

from __future__ import annotations

import re
from collections.abc import Iterable

from eprime_backends.smt.columns import Columns
from eprime_solvers.common.replies import ReplyError

_PAIR = re.compile(
    r"\(\s*\|?([^\s()|]+)\|?\s+"
    r"(true|false|#b[01]+|#x[0-9a-fA-F]+|-?\d+|\(\s*-\s*\d+\s*\)|\(_ bv\d+ \d+\))\s*\)"
)
_VERDICTS = {"sat": "sat", "unsat": "unsat", "unknown": "unknown", "timeout": "unknown"}


def read_verdict(lines: Iterable[str]) -> str | None:
    """The next "sat", "unsat" or "unknown"; None if the output ends first."""
    for line in lines:
        verdict = _VERDICTS.get(line.strip())
        if verdict:
            return verdict
        # Some solvers skip a command that they refuse, and then solve another problem.
        if line.lstrip().startswith("(error"):
            raise ReplyError("refused its input")
    return None


def _number(text: str) -> int:
    if text[0] == "#":
        return int(text[2:], 2 if text[1] == "b" else 16)
    if text[0] == "(":
        return int(text[5:].split()[0]) if text[1] == "_" else -int(text.strip("()- \t\n"))
    return int(text == "true") if text[0] in "tf" else int(text)


def read_row(columns: Columns, lines: Iterable[str]) -> list[int]:
    """The number at each position, from the reply to the `question`."""
    if not columns.names:
        return columns.constants
    reply, depth = [], 0
    for line in lines:
        reply.append(line)
        depth += line.count("(") - line.count(")")
        if depth <= 0 and ")" in line:
            break
    given = dict(_PAIR.findall("\n".join(reply)))
    row = []
    for name, sign in zip(columns.names, columns.signs, strict=True):
        if name not in given:
            raise ReplyError(f"gave no value for {name}")
        number = _number(given[name])
        row.append(number - 2 * (number & sign))
    return row + columns.constants
