"""Oversized inputs are refused before they are parsed, with a file and a line."""

import pytest

import eprime
from eprime.compile.runtime import compiling
from eprime_dialects.support.errors import LimitError
from eprime_frontend.model import load_model
from eprime_frontend.source import Locator, Source

MODEL = Source("m", "given v : matrix [int] of int such that")
MEMORY = 20 << 20


@pytest.mark.parametrize(
    ("name", "start", "line", "end"),
    [
        ("d.param", "letting v = [", "1234,\n", "1]"),
        ("d.json", '{"v": [', "1234,\n", "1]}"),
        ("d.dzn", "v = [", "1234,\n", "1];"),
        ("d.csv", "v\n", "1234\n", "1"),
    ],
)
def test_data_that_will_not_fit(name, start, line, end):
    load_model(MODEL, [Source(name, start + line * 5_000 + end)], max_memory=MEMORY)
    with pytest.raises(LimitError, match="too large") as caught:
        # It has no end, so a reader that got that far would give another error.
        load_model(MODEL, [Source(name, start + line * 500_000 + '"')], max_memory=MEMORY)
    [error] = caught.value.diagnostics
    assert error.position.file == name and 5_000 < error.position.line < 500_000


def test_a_model_that_will_not_fit_but_not_its_comments():
    load_model(Source("m", "$ x + 1 != y,\n" * 20_000 + "such that"), max_memory=MEMORY)
    with pytest.raises(LimitError, match=r"m:\d+:\d+: this file is too large"):
        load_model(Source("m", "such that " + "x + 1 != y,\n" * 20_000), max_memory=MEMORY)


@pytest.mark.parametrize("piece", ["-", "x/", "forall i : bool . ", "if x = 1 then 1 else "])
def test_parsing_stops_where_it_is_far_too_deep(piece):
    with compiling(), pytest.raises(LimitError, match="more than 20 deep") as caught:
        load_model(Source("m", f"such that 0 =\n{piece * 100_000}"), max_depth=20)
    assert caught.value.diagnostic.position[1:3] < (2, 10_000)


@pytest.mark.parametrize("double", ["cat(a{0}, a{0})", "[a{0}, a{0}]"])
def test_lettings_that_double_are_stopped(double):
    lettings = " ".join(f"letting a{at + 1} be {double.format(at)}" for at in range(40))
    with pytest.raises(LimitError, match="more than 1,000 items"):
        eprime.translate(f"letting a0 be [1] {lettings} find x : bool", flags="--max-size 1000")


def test_all_cells_of_a_huge_find_are_refused_before_any_is_made():
    model = "find m : matrix [int(1..3000), int(1..3000)] of bool such that or(flatten(m))"
    with pytest.raises(LimitError, match="all 9,000,000 cells"):
        eprime.translate(model, flags="--max-memory 1000")


def test_lines_are_found_across_blocks():
    text = "a" * 3000 + "\n" * 3000 + "bc"
    found = list(map(Locator(Source("m", text)).line_and_column, (6001, 2999, 3001, 6002)))
    assert found == [(3001, 2), (1, 3000), (2, 1), (3001, 3)]
