"""The names of a model as an editor gets them."""

from eprime_frontend.analysis import analyse
from eprime_frontend.source import Source

MODEL = """given n : int(1..)
letting D be domain int(1..n)
find x : matrix [D] of D
letting gap(i) be x[i] - x[( n )]
such that forall i : D . gap(i) < gap(1)"""


def summary(analysis):
    return [
        (symbol.declaration, symbol.position[1:3], [use[1:3] for use in symbol.uses])
        for symbol in analysis.symbols
    ]


def test_each_declaration_has_its_type_and_its_uses():
    analysis = analyse(Source("m", MODEL))
    assert not analysis.diagnostics
    assert summary(analysis) == [
        ("given n : int(1..)", (1, 7), [(2, 28), (4, 30)]),
        ("letting D be domain int(1..n)", (2, 9), [(3, 18), (3, 24), (5, 22)]),
        ("find x : matrix [D] of D", (3, 6), [(4, 19), (4, 26)]),
        ("letting gap(i) be x[i] - x[( n )]", (4, 9), [(5, 26), (5, 35)]),
        ("i", (4, 13), [(4, 21)]),
        ("i : D", (5, 18), [(5, 30)]),
    ]
    assert [symbol.type for symbol in analysis.symbols][:3] == [
        "an integer",
        "a domain",
        "a 1-dimensional matrix of integers",
    ]


def test_a_text_with_errors_keeps_its_names():
    analysis = analyse(Source("m", "find x, y : int(1..\nfind z : bool\nsuch that x == z, y, w"))
    assert [error.position.line for error in analysis.diagnostics] == [2, 3, 3]
    assert summary(analysis) == [
        ("find x", (1, 6), [(3, 11)]),
        ("find y", (1, 9), [(3, 19)]),
        ("find z : bool", (2, 6), [(3, 16)]),
    ]


def test_nothing_is_evaluated_and_limits_are_diagnostics():
    assert not analyse(
        Source("m", "letting n = sum i : int(1..10 ** 18) . i such that")
    ).diagnostics
    [error] = analyse(Source("m", "such that " + "(" * 9000)).diagnostics
    assert "nested more than" in error.message
