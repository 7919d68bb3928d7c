"""Staging the expressions that give one of two values."""

from __future__ import annotations

from eprime_dialects.eprime import ApplyOp, kind_of
from eprime_dialects.semantics.eprime_types import Operator
from eprime_passes.unroll.code import Code, combine
from eprime_passes.unroll.stage.stager import Handlers, Stager


def _either(first: Code, second: Code) -> dict[str, int]:
    """What is known of a value that is one of the two."""
    lo, hi = min(first.lo, second.lo), max(first.hi, second.hi)
    return {"lo": lo, "hi": hi, "sliced": first.sliced or second.sliced}


def _strict_if(stager: Stager, op: ApplyOp) -> Code:
    condition, *branches = op.arguments
    test = stager.constant(condition)
    yes, no = (stager.converted(branch, op.value) for branch in branches)
    return combine(f"({no.text}, {yes.text})[{test.text}]", [test, yes, no], **_either(yes, no))


def _if_then_else(stager: Stager, op: ApplyOp) -> Code:
    condition, *branches = op.arguments
    kind = kind_of(op.value)
    test = stager.constant(condition) if kind.rank else stager.code(condition)
    if isinstance(test.known, int):
        return stager.converted(branches[0 if test.known else 1], op.value)
    yes, no = (stager.converted(branch, op.value) for branch in branches)
    if not test.symbolic:
        text = f"({yes.text} if {test.text} else {no.text})"
        return combine(text, [test, yes, no], **_either(yes, no))
    thunks = f"lambda: {yes.text}", f"lambda: {no.text}"
    text = stager.call(stager.runtime.choose, test, *thunks, str(kind.is_bool))
    may_fail = yes.partial or yes.guarded or no.partial or no.guarded
    return combine(text, [test, yes, no], partial=may_fail, guarded=may_fail)


def _catch_undefined(stager: Stager, op: ApplyOp) -> Code:
    is_bool = kind_of(op.value).is_bool
    expression, fallback = op.arguments
    tried = stager.converted(expression, op.value)
    default = stager.code(fallback) if is_bool else stager.constant(fallback)
    result = tried.text
    if tried.guarded:
        result = stager.call(stager.runtime.catch, tried, "mark", "default", str(is_bool))
    body = [
        f"default = {default.text}",
        "mark = len(guards)",
        f"try: return {result}",
        "except Undefined:",
        " del guards[mark:]",
        " return default",
    ]
    return combine(
        stager.program.function(tried.free | default.free, body),
        [tried, default],
        symbolic=tried.symbolic or tried.guarded,
        partial=default.partial,
        guarded=default.guarded,
        depth=1,
        **_either(tried, default),
    )


HANDLERS: Handlers = {
    Operator.IF: _strict_if,
    Operator.IF_THEN_ELSE: _if_then_else,
    Operator.CATCH_UNDEF: _catch_undefined,
}
