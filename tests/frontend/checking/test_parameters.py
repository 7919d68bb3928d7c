"""Parameters from files, from JSON and from Python."""

import json
from decimal import Decimal
from fractions import Fraction

import pytest

import eprime
from eprime.reference import Evaluator
from eprime_dialects.support.blocks import ops_of
from eprime_dialects.support.context import Reporter
from eprime_dialects.support.errors import ModelError
from eprime_frontend.model import load_model
from eprime_frontend.source import Source


def bound(givens, data, reporter=None):
    """The lettings of a model. `data` is the text of a parameter file or of JSON, or a dict."""
    model = Source("m", f"{givens} such that")
    if isinstance(data, dict):
        module = load_model(model, values=data, reporter=reporter)
    else:
        source = Source("p.param" if data.startswith(("letting", "find")) else "p.json", data)
        module = load_model(model, [source], reporter=reporter)
    module.verify()
    return Evaluator(module).lettings


@pytest.mark.parametrize(
    "data",
    [
        "letting b = true letting M = [[1, 2], [3, 4]]",
        "letting M be [[2 * i + j | j : int(1..2)] | i : int(0..1)] letting b be M[1, 1] = 1",
        '{"M": [[1, 2], [3, 4]],\n "b": true}',
        '{"b": true, "M": {"1": [3, 4], "0": [1, 2]}}',
        {"b": True, "M": [(True, 2), range(3, 5)]},
    ],
)
def test_each_form_gives_the_same_values(data):
    lettings = bound("given M : matrix indexed by [int(0..1), bool] of int given b : bool", data)
    assert repr(lettings["M"]) == "[[1, 2; bool], [3, 4; bool]; int(0..1)]"
    assert lettings["b"] is True


def test_numpy_values():
    numpy = pytest.importorskip("numpy")
    givens = "given M : matrix [int(1..2), int(1..2)] of bool given n : int"
    lettings = bound(givens, {"M": numpy.eye(2, dtype=bool), "n": numpy.int8(3)})
    assert (lettings["M"].tolist(), lettings["n"]) == ([[True, False], [False, True]], 3)


def test_undeclared_ends_of_index_ranges_fit_the_value():
    givens = "given M : matrix indexed by [int(0..n), int(m..3)] of int(0..n + m)"
    lettings = bound(givens, "letting M = [[0, 1, 2], [1, 1, 1]]")
    assert (lettings["n"], lettings["m"]) == (1, 1)
    lettings = bound(givens, "letting M = []")
    assert (lettings["n"], lettings["m"]) == (-1, 4)


@pytest.mark.parametrize("empty", ["[]", "([] : `matrix indexed by [int(), int()] of int`)"])
def test_an_empty_matrix_takes_the_type_of_its_given(empty):
    model = "given E : matrix [int(1..0), int(1..2)] of bool such that and(flatten(E))"
    assert eprime.solve(model, f"letting E = {empty}", flags="-sat").status == "satisfiable"


def test_rows_of_a_parameter_may_differ_in_length():
    lettings = bound("given R : matrix [int(1..3), int] of int", {"R": [[1], [], [2, 3]]})
    assert lettings["R"].tolist() == [[1], [], [2, 3]]


def test_a_surplus_parameter_is_a_warning_and_the_model_does_not_see_it():
    reporter = Reporter()
    assert bound("given n : int letting k = 5", "letting k = 2 letting n = k", reporter)["n"] == 2
    assert [str(w) for w in reporter.warnings] == ["p.param:1:9: the model has no 'given k'"]


def test_parameters_may_be_left_unbound():
    model = Source("m", "given M : matrix [int(1..n)] of bool find x : int(1..n) such that M[x]")
    module = load_model(model, allow_unbound=True)
    module.verify()
    assert "M" in [op.label.data for op in ops_of(module) if op.name == "eprime.unbound"]


@pytest.mark.parametrize(
    "data",
    [
        '{"v": [1200.0, 1.2e3, 9007199254740993.0]}',
        {"v": [1200.0, Decimal("1200"), Fraction(9007199254740993)]},
    ],
)
def test_whole_numbers_may_have_a_decimal_point(data):
    lettings = bound("given v : matrix [int] of int", data)
    assert repr(lettings["v"]) == "[1200, 1200, 9007199254740993; int(1..3)]"


def test_numpy_floats():
    numpy = pytest.importorskip("numpy")
    data = {"M": numpy.array([[1200.0, -2.0]]), "n": numpy.float32(3)}
    lettings = bound("given M : matrix [int, int] of int given n : int", data)
    assert repr((lettings["M"].tolist(), lettings["n"])) == "([[1200, -2]], 3)"


@pytest.mark.parametrize(
    "data",
    [
        '{"name": "a", "n": 3, "rate": 0.5, "about": {"by": null, "by": [[], 1]}}',
        {"name": "a", "n": 3, "rate": 0.5, "about": object()},
    ],
)
def test_unused_keys_may_hold_anything(data):
    reporter = Reporter()
    assert bound("given n : int", data, reporter)["n"] == 3
    assert [warning.message for warning in reporter.warnings] == [
        f"the model has no 'given {name}'" for name in ("name", "rate", "about")
    ]


def warnings_for(domain, data, tmp_path):
    if isinstance(data, str):
        path = tmp_path / ("p.param" if data.startswith("letting") else "P.JSON")
        path.write_text(data)
        data = path
    result = eprime.solve(f"given v : matrix [{domain}] of int find x : bool", data, flags="-sat")
    return [warning.message for warning in result.warnings]


@pytest.mark.parametrize(
    ("declared", "keys"), [("1..3", [0, 1, 2]), ("1..4", [1, 2, 3, 7]), ("0..2", [1, 2, 3])]
)
def test_keys_that_are_not_the_indices_get_what_a_parameter_file_gets(declared, keys, tmp_path):
    text = f"letting v = [{', '.join('5' * len(keys))}; int({', '.join(map(str, keys))})]"
    expected = warnings_for(f"int({declared})", text, tmp_path)
    assert "in place of" in expected[0]
    data = {"v": dict.fromkeys(keys, 5)}
    assert warnings_for(f"int({declared})", data, tmp_path) == expected
    assert warnings_for(f"int({declared})", json.dumps(data), tmp_path) == expected


def test_a_list_has_no_indices_to_differ_but_its_rows_may(tmp_path):
    domain = "int(0..1), int(5..6)"
    assert not warnings_for(domain, {"v": [[1, 2], [3, 4]]}, tmp_path)
    assert not warnings_for(domain, {"v": [{5: 1, 6: 2}, {6: 4, 5: 3}]}, tmp_path)
    assert warnings_for(domain, {"v": [{5: 1, 6: 2}, {1: 3, 2: 4}]}, tmp_path)


def test_pandas_objects():
    pandas = pytest.importorskip("pandas")
    frame = pandas.DataFrame({"size": [4.0, 3.0], "ok": [True, False]}, index=["b", "a"])
    data = {
        "size": frame["size"],
        "ok": frame["ok"],
        "M": frame,
        "N": pandas.DataFrame([[1, 2]], index=[7], columns=[3, 5]),
    }
    givens = "given size : matrix [int] of int given ok : matrix [int] of bool"
    lettings = bound(f"{givens} given M, N : matrix [int, int] of int", data)
    assert repr(lettings["size"]) == "[4, 3; int(1..2)]"
    assert (lettings["ok"].tolist(), lettings["M"].tolist()) == ([True, False], [[4, 1], [3, 0]])
    assert repr(lettings["N"]) == "[[1, 2; int(3,5)]; int(7)]"
    model = f"{givens} find x : int(0..9) such that x = size[1] + ok[1]"
    assert eprime.solve(model, frame, flags="-sat")["x"] == 5
    for series, words in [
        (pandas.Series([5, 3]).sort_values(), "labels that do not ascend"),
        (pandas.Series([1, None], dtype="Int64"), "missing value"),
        (pandas.Series([1, None]), "missing value"),
    ]:
        with pytest.raises(ModelError, match=words):
            bound("given v : matrix [int] of int", {"v": series})


cycle = []
cycle.append(cycle)


@pytest.mark.parametrize(
    ("domain", "data", "words"),
    [
        ("int", "letting v = true", "p.param:1:9: v must be an integer"),
        ("int", "letting v = int(1)", "but this is a domain"),
        ("int", "letting v = 1 letting v = 1", "p.param:1:23: v is given a second value"),
        ("int", "letting v = k", "k is not declared"),
        ("int", "find v : bool", "holds only lettings"),
        ("matrix [int] of bool", "letting v = [0, 1]", "matrix of Booleans"),
        ("matrix [int] of int", "letting v = [[]]", "must be a 1-dimensional"),
        ("matrix [int(1..n), int] of int", "letting v = [1]", "must be a 2-dimensional"),
        ("matrix [int(a..b)] of int", "letting v = [1]", "a is not declared"),
        ("matrix [int(1..n + 1)] of int", "letting v = [1]", "n is not declared"),
        ("int", '{\n"v": 1.5}', "p.json:2:6: the value of v holds 1.5"),
        ("int", '{"v": 1, "v": 2}', "second value"),
        ("int", '{"v": [1, [2]]}', "differ in their number of dimensions"),
        ("int", '{"v": {"a": 1}}', "not an integer"),
        ("int", '{"v": 1', "expected ',' or '}'"),
        ("int", '{"v": [1,,]}', "p.json:1:10: this is not JSON"),
        ("int", "[1]", "expected an object"),
        pytest.param("int", '{"v": ' + "[" * 100_000, "nested more than", id="deep"),
        ("int", {"v": "3"}, "holds '3'"),
        ("int", {"v": 2.0**53}, "holds 9007199254740992.0"),
        ("int", '{"v": 1e999999}', "64 bits"),
        ("int", '{"v": {"1": 1, "1": 2}}', "an index twice"),
        ("int", '{"v": {"1": 1, "01": 2}}', "an index twice"),
        ("int", {"v": [2**63]}, "64 bits"),
        ("int", {"v": cycle}, "dimensions"),
        ("bool", {"v": 1}, "m:1:7: v must be a Boolean"),
    ],
)
def test_a_parameter_that_does_not_fit(domain, data, words):
    with pytest.raises(ModelError) as caught:
        bound(f"letting k = 1 given v : {domain}" if "k" in words else f"given v : {domain}", data)
    assert words in str(caught.value)
