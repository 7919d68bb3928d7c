"""Very many clauses are renamed, counted and written with NumPy, to the same result."""

import random
import subprocess
import sys
from array import array

import pytest
from pysat.formula import CNF
from pysat.solvers import Solver

import eprime
from eprime_backends.sat.bulk_text import bulk_texts
from eprime_backends.sat.dimacs import clause_text
from eprime_dialects.cnf.clauses import Template
from eprime_dialects.support import bulk
from eprime_dialects.support.errors import ClauseLimitError

LOOKUPS = f"""
letting D = {[[(3 * a + a * b) % 17 for b in range(18)] for a in range(18)]}
find x : matrix indexed by [int(1..5)] of int(1..18)
such that (sum i : int(1..4) . D[x[i], x[i + 1]]) = 41
"""


@pytest.fixture
def always_numpy(monkeypatch):
    return lambda: monkeypatch.setattr(bulk, "_WORTH_THE_IMPORT", 0)


@pytest.mark.parametrize("variables", [1, 9, 10, 999, 1000, 1_234_567])
def test_every_width_of_literal(variables):
    rng = random.Random(variables)
    edges = [x for place in range(8) for x in (10**place - 1, 10**place) if x <= variables]
    literals = [0, 0, variables, -variables, *edges, *[-x for x in edges]]
    literals += [*[rng.randint(-variables, variables) for _ in range(500)], 0]
    assert list(bulk_texts([array("i", literals)], variables)) == [clause_text(literals)]


@pytest.mark.parametrize("flags", ["-sat -O1", "-maxsat -O1"])
def test_the_file_is_the_same(flags, always_numpy, monkeypatch):
    plain = eprime.translate(LOOKUPS, flags=flags)
    always_numpy()
    renamed, rename = [], Template._renamed_in_bulk
    monkeypatch.setattr(Template, "_renamed_in_bulk", lambda *a: renamed.append(a) or rename(*a))
    assert eprime.translate(LOOKUPS, flags=flags) == plain
    assert renamed


def test_a_solver_reads_it_and_the_clause_limit_holds(always_numpy):
    always_numpy()
    formula = CNF(from_string=eprime.translate(LOOKUPS, flags="-sat -O1"))
    with Solver(bootstrap_with=formula) as solver:
        assert solver.solve()
    count = len(formula.clauses)
    assert eprime.translate(LOOKUPS, flags=f"-sat -O1 -cnflimit {count}")
    with pytest.raises(ClauseLimitError):
        eprime.translate(LOOKUPS, flags=f"-sat -O1 -cnflimit {count - 1}")


@pytest.mark.skipif(sys.platform != "linux", reason="it needs Linux's limit on address space")
def test_numpy_is_left_alone_when_address_space_is_short():
    script = f"""
import resource, sys, eprime
from eprime_dialects.support import bulk
resource.setrlimit(resource.RLIMIT_AS, (300 << 20, 300 << 20))
bulk._WORTH_THE_IMPORT = 0
print(eprime.translate({LOOKUPS!r}, flags="-sat -O1"), end="")
assert "numpy" not in sys.modules
"""
    written = subprocess.check_output([sys.executable, "-c", script], text=True)
    assert written == eprime.translate(LOOKUPS, flags="-sat -O1")
