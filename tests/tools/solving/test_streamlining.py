"""`--streamline` passes on solutions, and never a proof or a bound."""

from pathlib import Path

import pytest

import eprime

BEST = "given n : int find x, y : int(1..n) minimising x + y such that x != y"
HOLES = """
find hole : matrix indexed by [int(1..14)] of int(1..30)
such that forAll a, b : int(1..14), a < b . hole[a] != hole[b]
"""


@pytest.fixture
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def write(*texts):
        for at, text in enumerate(texts):
            Path(f"s{at}.eprime").write_text(text)
        return [f"s{at}.eprime" for at in range(len(texts))]

    return write


@pytest.mark.parametrize("flags", ["", "-sat", "-sat --confirm", "-sat --gap 0.01"])
def test_the_plain_model_gives_the_optimum(files, flags):
    streamliners = files("such that x > 20", "letting m be n - 2 such that x >= m")
    result = eprime.solve(BEST, {"n": 9}, flags=flags, streamline=streamliners)
    assert (result.status, result.objective, result.bound) == ("optimal", 3, 3)
    assert "streamliner" not in result.solver


def test_a_streamlined_solution_comes_first(files):
    streamliner = files("such that x = 7, y = 8")
    found = eprime.solutions(BEST, {"n": 9}, sat=True, streamline=streamliner)
    assert next(found)["x"] == 7 and list(found)[-1].objective == 3
    result = eprime.solve("find x, y : int(1..9) such that x < y", streamline=streamliner)
    assert (result.status, result["x"]) == ("satisfiable", 7) and "s0.eprime" in result.solver


def test_a_streamlined_optimum_is_no_proof(files):
    model = HOLES.replace("such", "minimising max(hole) such")
    streamliner = files("such that forAll a : int(1..14) . hole[a] = a")
    result = eprime.solve(model, flags="-sat -O0 --total-timelimit 2", streamline=streamliner)
    assert (result.status, result.objective) == ("satisfiable", 14)
    assert result.bound is None or result.bound < 14


def test_the_plain_model_answers_when_a_streamliner_is_too_hard_or_too_large(files):
    streamliners = files("such that max(hole) < 14", "such that hole[1] ** hole[2] ** 99 > 2 ** 99")
    with pytest.warns(eprime.EprimeWarning, match="The streamliner s1.eprime is left out"):
        result = eprime.solve(HOLES, flags="-sat -O0 --total-timelimit 4", streamline=streamliners)
    assert result.status == "satisfiable"


def test_a_listing_is_whole(files):
    with pytest.warns(eprime.EprimeWarning, match="--streamline has no effect"):
        found = list(eprime.solutions("find x : int(1..3)", streamline=files("such that x = 2")))
    assert len(found) == 3


@pytest.mark.parametrize("text", ["such that z = 1", "find z : bool such that z", "such that x <"])
def test_a_mistake_is_located_in_its_file(files, text):
    with pytest.raises(eprime.ModelError, match=r"s0\.eprime:1:"):
        eprime.solve(BEST, {"n": 9}, streamline=files(text))
