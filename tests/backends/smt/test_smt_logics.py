"""Every op in every logic and encoding: real solvers find the solutions that brute force does."""

import pytest
from support.unrolled_brute_force import module_of, solutions
from support.unrolled_cases import CASES, CONTEXTS, FUNCTIONS
from xdsl.context import Context

from eprime_backends.smt.cardinality import LARGEST_COUNT
from eprime_dialects.semantics.domain import BOOL
from eprime_passes.lower.decompose import DecomposePass
from eprime_passes.lower.name_subterms import NameSubtermsPass
from eprime_passes.lower.restrict_logic import bits as restrict_logic_bits
from eprime_passes.lower.restrict_logic import differences as restrict_logic_differences
from eprime_passes.lower.restrict_logic.restrict_logic import RestrictLogicPass
from eprime_solvers.protocol import Outcome, Request
from eprime_solvers.smt.backend import SmtBackend

# Yices refuses whatever lies outside the declared logic.
SOLVERS = [
    pytest.param(logic, solver, marks=pytest.mark.needs(program))
    for logic, solver, program in [
        ("QF_BV", "yices2", "yices-smt2"),
        ("QF_IDL", "yices2", "yices-smt2"),
        ("QF_LIA", "yices2", "yices-smt2"),
        ("QF_NIA", "z3", "z3"),
    ]
]


def solved(module, backend, flat=False):
    capabilities = backend.capabilities
    DecomposePass(tuple(capabilities.native), tuple(capabilities.reified)).apply(Context(), module)
    RestrictLogicPass(backend.logic, LARGEST_COUNT).apply(Context(), module)
    if flat:
        NameSubtermsPass().apply(Context(), module)
    module.verify()
    outcome = Outcome()
    answers = list(backend.solve(module, Request(solutions=None), outcome))
    assert outcome.complete
    return sorted(tuple(answer.cells) for answer in answers)


@pytest.mark.parametrize(("logic", "solver"), SOLVERS)
@pytest.mark.parametrize("name", CASES)
def test_every_op(name, logic, solver):
    for flat, context in [(False, "reified"), (True, "reified" if name in FUNCTIONS else "plain")]:
        module = module_of(*CASES[name], context)
        expected = solutions(module)
        assert solved(module, SmtBackend(logic, solver=solver), flat) == expected


@pytest.mark.parametrize(("logic", "solver"), SOLVERS)
def test_distinct(logic, solver):
    for name, context in CONTEXTS:
        if name in ("alldiff-pairs", "alldiff-sums"):
            module = module_of(*CASES[name], context)
            expected = solutions(module)
            assert solved(module, SmtBackend(logic, solver=solver, alldiff="native")) == expected


@pytest.mark.needs("yices-smt2")
@pytest.mark.parametrize("relation", ["eq", "ne", "le"])
def test_counting_booleans(relation):
    def counts(b, *x):
        terms = [(-1, x[0]), *[(1, each) for each in x[1:]]]
        return b.sum([(2**k, b.compare(terms, relation, k - 1)) for k in range(8)])

    module = module_of([BOOL] * 7, counts, "reified")
    expected = solutions(module)
    assert solved(module, SmtBackend("QF_BV", "yices2")) == expected


@pytest.mark.parametrize("logic", ["QF_IDL", "QF_LIA"])
@pytest.mark.parametrize("name", ["non-linear", "linear-equation", "linear-inequality", "weighted"])
def test_binary_expansion_adds_no_solutions(name, logic, monkeypatch):
    monkeypatch.setattr(restrict_logic_bits, "_FEW_VALUES", 2)
    monkeypatch.setattr(restrict_logic_differences, "_MOST_CASES", 1)
    module = module_of(*CASES[name], "reified")
    expected = solutions(module)
    RestrictLogicPass(logic).apply(Context(), module)
    module.verify()
    assert solutions(module) == expected
