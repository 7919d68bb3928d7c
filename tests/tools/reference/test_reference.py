"""The reference evaluator against values worked out from the definition of the language."""

import pytest

from eprime.reference import Evaluator
from eprime_dialects.semantics.domain import Domain
from eprime_dialects.semantics.matrix import Matrix
from eprime_dialects.support.errors import ModelError
from eprime_frontend.model import load_model
from eprime_frontend.source import Source
from eprime_passes.rewriting.global_constraints import Signatures

CONSTANTS = """letting M = [[1, 2, 3; int(1, 2, 4)], [4, 5, 6; int(1, 2, 4)]; int(-1..0)]
letting B = [true, true] letting R = [[1], [2, 3]]
letting E : matrix indexed by [int(), int(1..2)] of int be []
"""


def evaluator(text):
    return Evaluator(load_model(Source("m", text), constraints=Signatures()))


TRUE = [
    "3 / -2 = -2 /\\ -3 % 2 = 1 /\\ 3 % -2 = -1",
    "-3 ** 0 = -1 /\\ (-3) ** 0 = 1 /\\ 0 ** 2 = 0",
    "factorial(0) = 1 /\\ popcount(-1) = 64",
    "sum([]) = 0 /\\ product([]) = 1 /\\ allDiff([])",
    "!(1 / 0 = 1) /\\ (1 / 0 != 1) = false",
    "B[9] = false /\\ toInt(B[1 / 0]) = 0",
    "catchUndef(toInt(B[9]), 5) = 0 /\\ catchUndef(M[1, 1], 5) = 5",
    "M[0, ..][3] = 6 /\\ M[.., 4][1] = 3 /\\ flatten(M)[4] = 4",
    "flatten(1, [M, M])[3, 4] = 3 /\\ cat(M, M)[4, 2] = 5 /\\ list(7, M)[2] = 1",
    "length(E[.., 2]) = 0 /\\ length(R[2, ..]) = 2 /\\ sum(R[.., 1]) = 3",
    "elementId([7], 1) = 7 /\\ elementId([7], 3) = 3 /\\ count([1, 2, 1], 1) = 2",
    "sum([6 / i | i : int(0..2), 2 / i > 0]) = 9 /\\ (sum i : int() . 1 / 0) = 0",
    "(sum p : matrix indexed by [int(1..3)] of int(1..3) . allDiff(p)) = 6",
    "[1] <lex [1, 0] /\\ [2] >lex [1, 9] /\\ [] <=lex []",
    "gcc([1, 1, 5], [1, 1, 2], [2, 2, 0]) /\\ atleast([1, 1], [2], [1]) /\\ atmost([1], [0], [2])",
    "alldifferent_except([0, 0, 1], 0) /\\ xor([true, true, true])",
    "circuit([]) /\\ circuit([1, 2, 0; int(0..2)]) /\\ inverse([0, 5], [1, 2; int(0, 5)])",
    "cumulative([0, 1, 3], [3, 3, 3], [2, 2, 2], 5) /\\ disjunctive([0, 1], [3, 0])",
    "diffn([0, 2], [0, 0], [2, 1], [1, 1])",
    "table([], [[]]) /\\ table([true, 2], [[1, 2]]) /\\ tableshort([4, 5], [[[1, 9]], [[2, 5]]])",
    "print(1) /\\ makeTable(true)",
]
FALSE = [
    *(f"{undefined} in int(..)" for undefined in ("1 % 0", "0 ** 0", "1 ** -1", "factorial(21)")),
    *(f"{undefined} in int(..)" for undefined in ("min([])", "M[0, 3]", "0 * (1 / 0)", "R[1, 2]")),
    *(f"{undefined} in int(..)" for undefined in ("[1, 1 / 0][1]", "if(true, 1, 1 / 0)")),
    *(f"length({undefined}) >= 0" for undefined in ("[1 / 0]", "E[.., 3]", "R[.., 2]")),
    "forall i : int(1..1 / 0) . true",
    "or([true | i : int(-1..0), j : int(1..1 / -i)])",
    "and([false -> true | i : int(0), j : int(1 / i)])",
    "and([[true]][2, ..])",
    "int(1) subset int(1)",
    "circuit([1])",
    "circuit([2, 1, 4, 3])",
    "inverse([1, 7], [1])",
    "cumulative([], [], [], -1)",
    "cumulative([0, 1, 2], [3, 3, 3], [2, 2, 2], 5)",
    "disjunctive([0], [-1])",
    "diffn([0, 1], [0, 1], [2, 0], [2, 0])",
    "table([1], ([] : `matrix indexed by [int(), int()] of int`))",
]


@pytest.mark.parametrize("constraint", TRUE + FALSE)
def test_a_closed_constraint(constraint):
    assert evaluator(f"{CONSTANTS} such that {constraint}").satisfies({}) == (constraint in TRUE)


@pytest.mark.parametrize(
    "rest",
    [
        "letting a = 1 / 0 such that",
        "letting a : int(1) be 2 such that",
        "where false such that",
        "find x : int(1..) such that",
        "such that gcc([1], [1], [])",
        "such that table([1], [[1, 2]])",
        "such that 2 ** (10 ** 10) > 0",
    ],
)
def test_what_has_no_meaning_is_an_error(rest):
    with pytest.raises(ModelError, match=r"m:1:\d+"):
        evaluator(rest).satisfies({})


def test_a_false_guard_skips_the_inner_loop():
    text = "such that forall i, j : int(1..100000) . (i = 7 /\\ j = 9) -> i > j"
    assert not evaluator(text).satisfies({})


MODEL = """find V : matrix indexed by [int(0..2)] of int(0..3)
branching on [V[0] + V[1]]
minimising [6 / V[0], V[1]]
such that
forall i, j : int(0..2) . i < j ->
    V[i] != V[j] /\\
    V[j] > 0
"""


def faults(assignment):
    found = evaluator(MODEL).violations(assignment)
    return [(v.position.line, v.reason or dict(zip(v.names, v.values, strict=True))) for v in found]


def test_violations_name_the_line_and_the_quantifier_values():
    assert faults({"V": Matrix([1, 2, 3])}) == []
    assert faults({"V": Matrix([1, 0, 1])}) == [(7, {"i": 0, "j": 1}), (6, {"i": 0, "j": 2})]


def test_violations_of_the_declarations():
    assert faults({}) == [(1, "V has no value")]
    for misshapen in (1, Matrix([1, 2]), Matrix([1, 2, 3], Domain.interval(5, 7))):
        assert faults({"V": misshapen}) == [(1, "V has the wrong shape")]
    assert faults({"V": Matrix([1, 2, 9])}) == [(1, "V[2] is outside its domain int(0..3)")]
    assert faults({"V": Matrix([0, 1, 2])}) == [(3, "the objective is undefined")]


def test_the_objective_the_branching_list_and_all_solutions():
    model = evaluator(MODEL)
    assert model.objective({"V": Matrix([2, 1, 3])}) == (3, 1)
    assert model.branching({"V": Matrix([2, 1, 3])}) == (3,)
    assert len(list(model.solutions())) == 6
