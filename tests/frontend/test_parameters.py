"""Parameters from files, from JSON and from Python."""

import pytest

import eprime
from eprime.reference import Evaluator
from eprime_dialects.blocks import ops_of
from eprime_dialects.context import Reporter
from eprime_dialects.errors import ModelError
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
        ("int", {"v": [2**63]}, "64 bits"),
        ("int", {"v": cycle}, "dimensions"),
        ("bool", {"v": 1}, "m:1:7: v must be a Boolean"),
    ],
)
def test_a_parameter_that_does_not_fit(domain, data, words):
    with pytest.raises(ModelError) as caught:
        bound(f"letting k = 1 given v : {domain}" if "k" in words else f"given v : {domain}", data)
    assert words in str(caught.value)
