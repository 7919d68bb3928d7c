"""Each mistake is refused at the right place, in words that help."""

import pytest

from eprime_dialects.errors import Diagnostic, ModelError, Position
from eprime_frontend.diagnostics import as_json, render
from eprime_frontend.model import load_model
from eprime_frontend.source import Source

FINDS = """find x, y : int(0..3) find b : bool find V : matrix indexed by [int(1..3)] of int(0..3)
find M : matrix indexed by [int(1..2), int(1..2)] of int(0..3)
"""


def refusal(marked):
    """The diagnostic for a model, which must point at its `@`."""
    source = Source("m.eprime", marked.replace("@", ""))
    with pytest.raises(ModelError) as caught:
        load_model(source)
    *lines, last = marked.partition("@")[0].split("\n")
    diagnostic = caught.value.diagnostic
    assert diagnostic.position[1:3] == (len(lines) + 1, len(last) + 1), diagnostic
    return render(diagnostic, {source.name: source})


@pytest.mark.parametrize(
    ("constraints", "words"),
    [
        ("x @== y", "write = to compare"),
        ("b @&& b", "write /\\"),
        ("b @|| b", "write \\/"),
        ("b @and b", "write /\\"),
        ("x @<> y", "write !="),
        ("x @^ 2 = 4", "write **"),
        ("x @\u2264 2", "write <="),
        ("caf@\u00e9", "only ASCII letters"),
        ("x = @1.5", "whole numbers"),
        ("2@x = y", "write * to multiply"),
        ("x = @+1", "expected an expression"),
        ("x = 1 @// one", "comments start with $"),
        ("x = 1@;", "separated by commas"),
        ("x = 1\n@y = 2", "comma missing"),
        ("b,@, b", "remove one comma"),
        ("x =@", "the end of the text"),
        ("x = @\0", "U+0000"),
        ("allDiff@([x, y]", "never closed"),
        ("(b@, b)", "still open"),
        ("b@)", "no bracket is open"),
        ("allDiff([x, y@)", "still open"),
        ("0 < x @< 3", "cannot be chained"),
        ("forall i : bool . 0 < x @< 3", "cannot be chained"),
        ("b -> b @<-> b", "needs brackets"),
        ("forall i @in bool . b", "write i : D"),
        ("forall i : bool @b", "a '.' comes between"),
        ("product @i : bool . x = 1", "write product([e | i : D])"),
        ("and([b | x > 0, @i : bool])", "conditions last"),
        ("allDiff(M[1, @...])", "two dots"),
        ("x = @9223372036854775808", "64 bits"),
        ("allDiff([1, @9223372036854775808])", "64 bits"),
        ("allDiff([1, 2; @int(1..3)])", "2 items are given"),
        ("b, minimising @x", "comes before 'such that'"),
        ("b\n@find z : bool", "after the constraints"),
        ("@True", "did you mean true?"),
        ("@alldiff(V)", "did you mean allDiff?"),
        ("@abs(x) = 1", "write |x|"),
        ("@V(1) = 1", "index it as V[i]"),
        ("@allDiff(x, y)", "put them in a matrix"),
        ("@min(x, y, 1) = 0", "1 or 2 arguments"),
        ("forall i : bool . b, @i", "ends at the next comma"),
        ("forall @x : bool . b", "already declared, at line 1"),
        ("forall i : bool . exists @i : bool . b", "already declared"),
        ("@x + y", "must be a Boolean"),
        ("@sum i : int(1..3) . V[i] = 3", "write (sum i : D . e) = k"),
        ("@x => y", "'at least' is >="),
        ("!@x = y", "with brackets"),
        ("@max([b, b])", "must be a Boolean"),
        ("toInt(@x) = 1", "must be a Boolean"),
        ("@V = 1", "compare its elements"),
        ("allDiff(@M)", "flatten(M)"),
        ("x in @[1, 2]", "toSet(M)"),
        ("and(@[])", "give the empty matrix a type"),
        ("@M[1][2] = 0", "takes 2 indices, not 1"),
        ("@x[1] = 0", "must be a matrix"),
        ("allDiff([x, @V])", "differ in dimensions"),
        ("allDiff(cat(V, @M))", "differ in dimensions"),
        ("allDiff(flatten(@0, M))", "flatten cannot remove 0"),
        ("x - @int(1) = 0", "an operand of '-'"),
        ("forall i : @V . b", "must be a domain"),
        ("forall i : int(1..@x) . b", "decision variable x"),
        ("x in {@y}", "decision variable y"),
        ("and([b | i : int(1..3), @V[i] > 0])", "decision variable V"),
        ("table([x], [[@y]])", "decision variable y"),
        ("atmost(V, [@x], [1])", "decision variable x"),
        ("factorial(@x) = 1", "decision variable x"),
        ("if(@b, 1, 2) = x", "decision variable b"),
        ("y in indexOf(M[@x, ..])", "decision variable x"),
        ("y in int(length([2 / @x]))", "decision variable x"),
    ],
)
def test_a_mistake_in_a_constraint(constraints, words):
    assert words in refusal(f"{FINDS}such that {constraints}")


@pytest.mark.parametrize(
    ("statements", "words"),
    [
        ("find z @bool", "expected ',' or ':'"),
        ("find z : bool@, w : bool", "start another 'find'"),
        ("find z : 1@..3", "int(a..b)"),
        ("find z : @3", "int(1..n)"),
        ("find @in : bool", "reserved word"),
        ("find @x : bool", "already declared"),
        ("@Find z : bool", "did you mean 'find'?"),
        ("@x < y", "after 'such that'"),
        ("letting a = 1 letting @a = 2", "already declared"),
        ("letting a = @c letting c = 2", "before its declaration at line 3"),
        ("letting a : int(0..9) be @x + 1", "write letting a be x + 1"),
        ("letting D be domain @3", "must be a domain"),
        ("letting a : bool be @1", "must be a Boolean"),
        ("where @x > 0", "decision variable x"),
        ("given @n : int", "has no value"),
        ("minimising x @maximising y", "at most one objective"),
        ("minimising @M", "the objective must be"),
        ("branching on @x", "takes a list"),
        ("heuristic @best", "the heuristics are static"),
    ],
)
def test_a_mistake_in_a_statement(statements, words):
    assert words in refusal(f"{FINDS}{statements}\nsuch that true")


@pytest.mark.parametrize("model", ["@", "letting n = 3@\n"])
def test_a_text_with_no_variables_and_no_constraints_is_no_model(model):
    assert "no 'find' and no 'such that'" in refusal(model)


def test_an_error_shows_its_line():
    assert refusal("find total : bool\nsuch that\n\t@totl\n").split("\n") == [
        "ERROR: m.eprime:3:2: totl is not declared",
        "      totl",
        "      ^~~~",
        "  hint: did you mean total?",
    ]


def test_a_long_line_is_shown_in_part():
    _, line, caret, *_ = refusal(f"such that {'true, ' * 500}@oops{', true' * 500}").split("\n")
    assert len(line) < 130
    assert line[caret.index("^") :].startswith("oops")


def test_json_gives_a_range_even_for_an_op():
    diagnostic = Diagnostic("odd", Position("m", 2, 3), None, "warning")
    assert as_json(diagnostic, {"m": Source("m", "\n  word + 1")}) == {
        "severity": "warning",
        "message": "odd",
        "hint": None,
        "file": "m",
        "range": {"start": {"line": 2, "column": 3}, "end": {"line": 2, "column": 7}},
    }
    assert render(diagnostic, {}) == "WARNING: m:2:3: odd"
