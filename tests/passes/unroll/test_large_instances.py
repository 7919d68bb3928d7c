"""Cells that nothing mentions get no variable, and what will not fit is refused early."""

import io

import pytest

from eprime.compile.ir_text import print_ir, verify_ir
from eprime_dialects import unrolled
from eprime_dialects.support.blocks import ops_of
from eprime_dialects.support.context import CompileContext
from eprime_dialects.support.errors import LimitError
from eprime_frontend.model import load_model
from eprime_frontend.source import Source
from eprime_passes.reformulate.redundant_vars import RemoveRedundantVarsPass
from eprime_passes.rewriting.global_constraints import Signatures
from eprime_passes.unroll import limits, unroll
from eprime_passes.unroll.unroll import UnrollPass

MB = 1 << 20


def unrolled_model(text, ctx=None, **options):
    module = load_model(Source("m", text), constraints=Signatures())
    UnrollPass(**options).apply(ctx or CompileContext(), module)
    return module


def without_unused(module):
    """Each op with its operands, apart from where the constants and the `find` ops stand."""
    verify_ir(module)
    RemoveRedundantVarsPass().apply(CompileContext(), module)
    names, finds, others = {}, [], []
    for op in ops_of(module):
        if type(op) is unrolled.ConstOp:
            names[op.value] = f"constant {op.value.lo}"
            continue
        listed = finds if type(op) is unrolled.FindOp else others
        listed.append((op.name, op.data, [names[arg] for arg in op.args]))
        names.update(dict.fromkeys(op.results, len(others)))
    return finds, others


@pytest.mark.parametrize(
    "constraints",
    [
        "m[3, 5] < m[1, 0] + y",
        "m[1, 2] = 4, forAll i : int(1..4) . i < 3 -> m[i + 1, 2] != m[i, 2]",
        "allDiff(m[2, ..]), sum(m[.., 5]) = 12",
        "m[y, 2] = 3 \\/ m[1, y] = 3 \\/ m[4, 1] = 2",
        "m[1, 0] = 3, sum(flatten(m)) > 40",
        "m[2..3, 2] = [y, 4]",
        "length(m[.., 0]) = y",
    ],
)
def test_a_sparse_find_gives_the_same_instance(constraints, monkeypatch):
    text = "find m : matrix indexed by [int(1..3), int(0, 2, 5)] of int(2..9) find y : int(0..4)"
    text += f" such that {constraints}"
    expected = without_unused(unrolled_model(text, fix=True))
    monkeypatch.setattr(unroll, "_LEAST_SPARSE", 2)
    assert without_unused(unrolled_model(text, fix=True, drop_unused=True)) == expected


def test_unmentioned_cells_get_no_variable():
    text = "find b : matrix indexed by [int(1..300), int(1..300)] of bool"
    text += " such that b[7, 2] xor b[3, 9]"
    print_ir(unrolled_model(text, drop_unused=True, max_memory=MB), output := io.StringIO())
    assert output.getvalue().count("unrolled.var") == 2


CELLS = "find x : matrix indexed by [int(1..3000), int(1..3000)] of int(1..3)\nsuch that\n"


@pytest.mark.parametrize(
    ("text", "options", "complaint"),
    [
        (CELLS, {}, "m:1:6: x, with 9,000,000 cells, needs about 6,008 MB"),
        (
            CELLS + "forAll i : int(1..3000) . forAll j : int(1..20) . x[i, j] != x[j, i]",
            {"drop_unused": True},
            "m:3:8: the loop over i needs about",
        ),
        (
            "find x : bool such that\nx = max([i | i : int(1..25000000)])",
            {},
            "m:2:14: a list of 25,000,000 items",
        ),
    ],
)
def test_what_will_not_fit_is_refused_with_its_line(text, options, complaint):
    with pytest.raises(LimitError, match=complaint):
        unrolled_model(text, max_memory=20 * MB, **options)


def test_too_many_steps_are_foreseen_in_the_first_turn(monkeypatch):
    monkeypatch.setattr(limits, "_LEAST_STEPS", 100_000)
    loops = "forAll i : int(1..900) . forAll j : int(i..900) . forAll k : int(j..900) ."
    text = f"find x : int(1..9) such that\n{loops} (i + j * k) % 9973 = 0 -> x != 1"
    with pytest.raises(LimitError, match="m:2:8: the loop over i is on course"):
        unrolled_model(text, max_steps=5_000_000)


def test_a_loop_whose_first_turns_are_the_longest_is_not_refused(monkeypatch):
    monkeypatch.setattr(limits, "_LEAST_STEPS", 20_000)
    text = "find x : int(1..9) such that\n"
    text += "forAll i : int(1..2000) . forAll j : int(1..4000 / i) . x != j"
    assert unrolled_model(text, max_steps=100_000)


def test_a_loop_that_fits_reports_its_progress():
    ctx, seen = CompileContext(), []
    ctx.reporter.on_progress = lambda position, done: seen.append((position.line, done))
    text = "find x : int(1..999) such that\nforAll i : int(1..400) . x != 2 * i"
    unrolled_model(text, ctx, max_memory=MB)
    assert seen == sorted(seen)
    assert (len(seen), seen[-1]) == (80, (2, 1.0))
