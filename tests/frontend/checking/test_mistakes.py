"""Each mistake is refused at the right place, in words that help."""

import pytest

from eprime_dialects.support.errors import Diagnostic, ModelError, Position
from eprime_frontend.diagnostics import as_json, render
from eprime_frontend.model import load_model
from eprime_frontend.source import Source
from eprime_passes.rewriting.global_constraints import Signatures

FINDS = """find x, y : int(0..3) find b : bool find V : matrix indexed by [int(1..3)] of int(0..3)
find M : matrix indexed by [int(1..2), int(1..2)] of int(0..3)
"""


def refusal(marked):
    """The diagnostic for a model, which must point at its `@`."""
    source = Source("m.eprime", marked.replace("@", ""))
    with pytest.raises(ModelError) as caught:
        load_model(source, constraints=Signatures())
    assert not caught.value.others, "one mistake gives one error"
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
        ("@caf\u00e9", "only ASCII letters"),
        ("x in int(@1.5)", "whole numbers"),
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
        ("allDiff([V[i] | i in 1@..3])", "write i : int(1..3) to range"),
        ("allDiff([V[i] | @i in int(1..3)])", "write i : int(1..3) to range"),
        ("allDiff([V[i] @for i in range(4)])", "write [V[i] | i : int(0..3)]"),
        ("sum(V[i] @for i in range(1, n)) = 1", "write ([V[i] | i : int(1..n - 1)])"),
        ("forall@(i in 1..3 where i > 1)(V[i] > 1)", "write forAll i : int(1..3) . "),
        ("sum(i in 1@..3)(V[i]) = 2", "write sum i : int(1..3) . "),
        ("Forall(i in 1@..3)(V[i] > 1)", "write forAll i : int(1..3) . "),
        ("Forall @i, j : bool . b", "write forAll, not Forall"),
        ("x @not in {1, 2}", "write !(x in {1, 2})"),
        ("x + 1 @!in int(1)", "write !(x in D)"),
        ("@len(V) = 3", "write length(x)"),
        ("V@.sum() = 3", "write sum(V)"),
        ("V[1@:2] = [1, 2]", "written 1..2"),
        ("M[@:, 1] = V", "write .. for a whole dimension"),
        ("V[@::-1] = V", "no step"),
        ("forAll i : int(1..3) @where i > 1 . V[i] = 1", "i : D, i > 1"),
        ("allDiff([V[i] | i : int(1..3) @if i > 1])", "i : D, i > 1"),
        ("x = (1 @if b else 2)", "write if c then a else b"),
        ("allDiff(V +@+ V)", "write cat(a, b)"),
        ("x @// 2 = 1", "write /, which rounds down"),
        ("max(i in D)@(V[i]) = 3", "write max([e | i : D])"),
        ("b, @% find the best, if any\nb", "comments start with $"),
        ("b @% must be true\n, b", "comments start with $"),
        ("b\n@% comment\n, b", "comments start with $"),
        ("b @/* one,\n two */, b", "comments start with $"),
        ("x\n % 2 = 0 @b", "comma missing"),
        ("b,\nminimize @x", "write minimising e, before 'such that'"),
        ("table([x, y], [[1, 2] @[3, 4]])", "a comma is missing before this row"),
        ("table([x, y], [@[1, 2][3, 4]])", "comma missing between two rows"),
        ("if b then x = 1@", "with both branches"),
        ("if b then x = 1 else x = 2 @endif", "needs no ending"),
        ("@if b then 1 else 2 = x", "write (if c then a else b) = k"),
        ("if @x then b else b", "the condition of if must be a Boolean"),
        ("(if b then 1 else @V) = x", "differ in dimensions"),
        ("(if @b then V else V) = V", "choose each element"),
        ("V = @M", "differ in dimensions"),
        ("x in {@V | i : bool}", "the element of a set must be an integer"),
        ("x in {@y | i : bool}", "decision variable y"),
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
        ("find z : int@[1..4]", "write int(1..4)"),
        ("@minimize x + y", "write minimising x + y, before"),
        ("@% the last variable\nfind z : bool", "comments start with $"),
        ("find z : int(1..4) @% size", "comments start with $"),
        ("@var 1..3: z;", "find x : int(1..9)"),
        ("letting f(a) be @f(a - 1)", "f cannot call itself"),
        ("letting f(a) be @g(a) letting g(a) be f(a)", "g is used before its declaration"),
        ("letting f(a, @a) be a", "a is an argument twice"),
        ("letting f(a) be a + @z find z : bool", "z is used before its declaration"),
        ("letting f(a) be a minimising @f(1, 2)", "f takes 1 argument, not 2"),
        ("letting f(a) be a minimising @f", "write f(a)"),
        ("letting f(a) be 1 minimising f(@totl)", "totl is not declared"),
        ("letting t be x + 1 find z : int(1..@t)", "decision variable t"),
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


@pytest.mark.parametrize(
    ("text", "rewrite"),
    [
        (
            "such that forAll i : int(1..3), @V[i] > 1 . b",
            "forAll i : int(1..3) . (V[i] > 1) -> (b)",
        ),
        ("such that exists i : int(@x..3) . b", "exists i : int(0..3) . (x <= i) /\\ (b)"),
        ("minimising sum i : int(1..@V[2]) . i", "sum i : int(1..3) . (i <= V[2]) * (i)"),
        ("minimising sum([i | i : bool, i, @x > i])", "sum([(x > i) * (i) | i : bool, i])"),
        ("minimising product([y | i : bool, @x > i])", "[if x > i then y else 1 | i : bool]"),
        ("such that x in int(1..@y)", "write 1 <= x /\\ x <= y"),
        ("such that x in {@y, 2}", "write (x = y \\/ x = 2)"),
        ("such that x in toSet(@V)", "write count(V, x) > 0"),
        ("such that if(@b, 1, 2) = x", "write if b then 1 else 2"),
        ("such that allDiff(V[1..@x])", "a slice has a fixed length"),
        ("find z : int(1..@x)", "write find z : int(1..3), and the constraint z <= x"),
        ("find Z : matrix [bool] of int(0..@x)", "int(0..3), and require Z[i] <= x"),
        ("find Z : matrix [int(1..@x)] of bool", "a matrix has a fixed size"),
        ("where @x > 0", "write such that x > 0"),
    ],
)
def test_a_decision_variable_in_a_guard_or_a_domain_is_shown_its_rewrite(text, rewrite):
    assert rewrite in refusal(FINDS + text)


def test_a_header_without_its_first_word():
    assert "language ESSENCE' 1.0" in refusal("@ESSENCE' 1.0\nfind x : bool such that x")


def test_a_missing_parameter_file_is_one_error():
    shown = refusal("given @n, m : int given b : bool find x : int(1..n)")
    assert "the parameter n has no value, nor have m, b" in shown
    assert "no parameter file was given" in shown


def errors_of(model, *parameters):
    sources = [Source(f"p{at}.param", text) for at, text in enumerate(parameters)]
    with pytest.raises(ModelError) as caught:
        load_model(Source("m", model), sources)
    return caught.value.diagnostics


def test_an_assignment_in_a_parameter_file():
    [error] = errors_of("given n, m : int find x : bool", "n = 3;\nm = 4;")
    assert error.hint.startswith("write letting n = 3, with no ';'")


def test_independent_errors_are_all_reported_and_their_consequences_are_not():
    marked = """given n : int
        letting k = @nn + 1
        find x : int@(1..n
        find y : @bol
        find z : int(1..k)@;
        find w : bool
        such that x > k, y, z @== 1,
            @one + @two * w = 3, w @&& w,
            forall i : @D . i + @three > z,
            @w + 1"""
    before = marked.split("@")
    texts = ["".join(before[: at + 1]).split("\n") for at in range(len(before) - 1)]
    found = errors_of("".join(before), "letting n = 1 letting u = oops")
    places = [error.position[:3] for error in found]
    assert places == [*(("m", len(t), len(t[-1]) + 1) for t in texts), ("p0.param", 1, 27)]


@pytest.mark.parametrize("wrong", ["x{0}", "1 == {0}"])
def test_the_number_of_errors_is_limited(wrong):
    *shown, last = errors_of("such that " + ", ".join(map(wrong.format, range(500))))
    assert (len(shown), last.message[:30]) == (50, "there are more than 50 errors;")


def test_an_error_inside_a_letting_names_each_call():
    model = f"{FINDS}letting f(i) be V[@i]\nletting g(j) be f(j)\nsuch that g(1) = g(M)"
    assert refusal(model).split("\n")[3:] == [
        "  called at m.eprime:4:17:",
        "  letting g(j) be f(j)",
        "                  ^~~~",
        "  called at m.eprime:5:18:",
        "  such that g(1) = g(M)",
        "                   ^~~~",
    ]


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
