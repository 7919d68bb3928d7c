"""An inner loop keeps the values that pass its tests, when outer loops would only repeat them."""

import random
from itertools import product

import pytest

import eprime
from eprime_passes.unroll import selections

NODES = range(1, 13)
_rng = random.Random(5)
EDGES = [[_rng.randint(1, 9), _rng.randint(3, 12)] for _ in range(30)]
GRAPH = f"""
letting E = {EDGES}
letting N be domain int(1..12)
letting K be domain int(1..30)
find b : matrix indexed by [N, N] of bool
such that forAll i, j : N . b[i, j] <-> """

MEANINGS = {
    "exists k : K . E[k, 1] = i /\\ E[k, 2] = j": lambda i, j: [i, j] in EDGES,
    "exists k : K . E[k, 1] = i \\/ E[k, 2] = j": lambda i, j: any(
        a == i or b == j for a, b in EDGES
    ),
    "forAll k : K . E[k, 1] != i /\\ E[k, 2] != j": lambda i, j: all(
        a != i and b != j for a, b in EDGES
    ),
    "!(forAll k : K . E[k, 1] = i -> E[k, 2] < j)": lambda i, j: any(
        a == i and b >= j for a, b in EDGES
    ),
    "!(exists k : K . E[k, 2] = i)": lambda i, j: all(b != i for _, b in EDGES),
    "sum([E[k, 2] | k : K, E[k, 1] = i, k % 2 = 0, k > j]) > 9": lambda i, j: (
        sum(b for k, (a, b) in enumerate(EDGES, 1) if a == i and k % 2 == 0 and k > j) > 9
    ),
    "exists k : K . E[k + i, 1] = 2 \\/ 12 / (E[k, 2] - j) = 12": lambda i, j: (
        any(a == 2 for a, _ in EDGES[i:]) or any(b == j + 1 for _, b in EDGES)
    ),
    "exists k, m : K . E[k, 1] = i /\\ E[m, 2] = j /\\ E[k, 2] = E[m, 1]": lambda i, j: any(
        a == i and d == j and b == c for (a, b), (c, d) in product(EDGES, repeat=2)
    ),
}


@pytest.mark.parametrize("forgetful", [False, True])
@pytest.mark.parametrize("condition", MEANINGS)
def test_the_meaning_is_kept(condition, forgetful, monkeypatch):
    if forgetful:
        monkeypatch.setattr(selections, "_MOST_VALUES", 200)
    (solution,) = eprime.solutions(f"{GRAPH}({condition})", flags="-sat")
    assert solution["b"] == [[MEANINGS[condition](i, j) for j in NODES] for i in NODES]


@pytest.mark.parametrize("connective", ["/\\", "\\/"])
def test_a_search_is_not_repeated(connective):
    """Searching afresh for each pair would take over 4,000 steps."""
    condition = f"exists k : K . E[k, 1] = i {connective} E[k, 2] = j"
    assert eprime.solve(f"{GRAPH}({condition})", flags="-sat --max-steps 2000").solutions


def test_a_selection_that_an_error_cut_short_is_made_again():
    class Limits:
        def span(self, *_):
            pass

    failures = [ZeroDivisionError]

    def select(step):
        yield step
        if failures:
            raise failures.pop()
        yield 2 * step

    kept = selections.Selections(Limits(), 20)
    with pytest.raises(ZeroDivisionError):
        list(kept.values(select, None, 3))
    assert list(kept.values(select, None, 3)) == [3, 6]
