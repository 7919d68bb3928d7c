"""Which statements a model may have, how many of each, and in what order."""

from __future__ import annotations

import re
from collections.abc import Sequence

from eprime_frontend.checking.context import TextContext
from eprime_frontend.syntax import Node

_ONLY_ONE = {
    "minimising": "objective",
    "maximising": "objective",
    "branching": "'branching on'",
    "heuristic": "heuristic",
}
_WHERE = "move it above 'such that'; a quantifier's condition is written forAll i : D, i > 1 . c"
_HEADER = r"language\s+(?:ESSENCE'|Essence)\s*\d+\.\d+"


def check_layout(context: TextContext, statements: Sequence[Node]) -> None:
    add, error = context.errors.add, context.emitter.error
    kinds = [statement.kind for statement in statements]
    seen: set[str] = set()
    for statement in statements:
        kind = "letting" if statement.kind == "definition" else statement.kind
        if "such" in seen and kind not in ("such", "language", "broken"):
            message = f"'{kind}' cannot come after the constraints"
            add(
                error(
                    message, statement, _WHERE if kind == "where" else "move it above 'such that'"
                )
            )
        elif _ONLY_ONE.get(kind) in seen:
            hint = "minimising [a, -b] ranks several aims" if kind.startswith("m") else None
            add(error(f"a model has at most one {_ONLY_ONE[kind]}", statement, hint))
        seen.add(_ONLY_ONE.get(kind, kind))
    if context.errors.count and not context.loading.strict:
        return
    if not {"such", "find", "broken"} & seen:
        end = Node("", start=statements[-1].end if statements else 0)
        hint = "is this a parameter file?" if "letting" in kinds and "given" not in kinds else None
        add(error("the model has no 'find' and no 'such that'", end, hint))
    elif context.loading.strict and "broken" not in seen:
        _note_additions(context, statements)


def _note_additions(context: TextContext, statements: Sequence[Node]) -> None:
    """The freedoms of layout and spelling that Savile Row does not allow."""
    note, first = context.note_addition, statements[0]
    if first.kind != "language" or not re.fullmatch(_HEADER, first.value.value):
        what = "this header" if first.kind == "language" else "a model with no header"
        note(what, first, "start with: language ESSENCE' 1.0")
    blocks = [statement for statement in statements if statement.kind == "such"]
    if not blocks:
        end = Node("", start=statements[-1].end)
        note("a model with no 'such that'", end, "end the model with 'such that'")
    for block in blocks:
        if block is not blocks[0]:
            note("a second 'such that'", block.value, "write a comma")
        if comma := block.parts[0].value:
            note("a comma after the last constraint", comma, "remove it")
    for at, statement in enumerate(statements):
        if statement.kind == "language" and at:
            note("a header that is not at the start", statement, "remove it")
        if statement.kind in ("minimising", "maximising"):
            if statement.value.value != statement.kind:
                note(statement.value.value, statement.value, f"write {statement.kind}")
            if any(other.kind != "such" for other in statements[at + 1 :]):
                note("a statement after the objective", statement, "move the objective down")
