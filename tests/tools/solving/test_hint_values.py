"""A valid hint, in any form, lands on the right cells and is followed."""

import pytest

import eprime

ROW = "find x : matrix indexed by [int(0..3)] of int(1..9) such that allDiff(x)"
GRID = (
    "find m : matrix indexed by [int(0..2), int(1..2)] of int(1..9) such that allDiff(flatten(m))"
)


def followed(model, hint, flags="-sat"):
    result = eprime.solve(model, hint=hint, flags=flags)
    assert result.warnings == []
    return result


@pytest.mark.parametrize(
    ("name", "text", "place"),
    [
        ("h.param", "letting x be [7; int(1)]", 1),
        ("h.param", "letting x be [6 + 1, 8; int(1..2)]", 1),
        ("h.param", "letting x be [7]", 0),
        ("h.param", "letting x be [6 + 1, 8]", 0),
        ("h.param", "letting x be [7, 8, 9, 1; int(1..4)]", 0),
        ("h.json", '{"x": {"1": 7}}', 1),
        ("h.json", '{"x": [7, 8]}', 0),
        ("h.dzn", "x = array1d(1..2, [7, 8]);", 1),
        ("h.dzn", "x = [7, 8];", 0),
        ("h.csv", "x[1]\n7\n", 1),
    ],
)
def test_a_part_of_a_vector_goes_by_its_index_if_it_has_one(tmp_path, name, text, place):
    (tmp_path / name).write_text(text)
    assert followed(ROW, tmp_path / name)["x"][place] == 7


@pytest.mark.parametrize(
    ("name", "text", "place"),
    [
        ("h.param", "letting m be [[7; int(1)], [8; int(1)]]", 1),
        ("h.param", "letting m be [[7], [8]]", 0),
        ("h.json", '{"m": [[7], [8]]}', 0),
    ],
)
def test_so_does_a_part_of_a_row(tmp_path, name, text, place):
    (tmp_path / name).write_text(text)
    model = GRID.replace("int(1..2)]", "int(0..2)]")
    assert followed(model, tmp_path / name)["m"][0][place] == 7


@pytest.mark.parametrize("flags", ["", "-sat", "-sat -S2", "-maxsat -S0 -remove-redundant-vars"])
def test_no_solution_is_dropped_under_a_hint(flags):
    model = f"find spare : int(1..5) {ROW}"
    result = eprime.solve(model, hint={"x": [9, None, 2], "spare": 4}, flags=flags)
    assert [w for w in result.warnings if "cannot start" not in w.message] == []
    assert result.warnings or (result["x"][0], result["x"][2], result["spare"]) == (9, 2, 4)


@pytest.mark.needs("pandas")
def test_pandas_tables_with_open_cells():
    import numpy as np
    import pandas as pd

    for series in (
        pd.Series([pd.NA, 7], dtype="Int64"),
        pd.Series([np.nan, 7]),
        pd.Series({3: None, 1: 7}, dtype=object),
        np.ma.masked_array([1, 7], [True, False]),
    ):
        assert followed(ROW, {"x": series})["x"][1] == 7
    assert followed(ROW, pd.DataFrame({"x": [pd.NA, 7]}))["x"][1] == 7
    for table in (
        pd.DataFrame([[pd.NA, pd.NA], [pd.NA, 7]]),
        pd.DataFrame({2: [7, np.nan], 1: [np.nan, 3]}, index=[1, 0]),
        pd.DataFrame({"a": [None, None], "b": [None, 7]}),
        pd.Series({(1, 2): 7, (0, 1): 3}),
    ):
        assert followed(GRID, {"m": table})["m"][1][1] == 7
    wrong = eprime.solve(ROW, hint={"x": pd.DataFrame([[1, 2]])}, sat=True)
    assert "wrong shape" in wrong.warnings[0].message
