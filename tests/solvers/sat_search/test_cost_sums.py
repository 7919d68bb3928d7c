"""The sums that the anytime search encodes inside its solvers, against brute force."""

import random
from itertools import pairwise, product

import pytest
from pysat.solvers import Solver

from eprime_dialects.cnf.bounded_sums import DigitSum, Watchdog, columns_of, encode_sum
from eprime_dialects.cnf.ladders import Ladder
from eprime_dialects.sat import FALSE, TRUE, Number
from eprime_solvers.sat.hints import literals_for
from eprime_solvers.sat_search.live_cnf import LiveCnf


class Clauses:
    def __init__(self):
        self.solver = Solver(name="minisat22", bootstrap_with=[[TRUE]])
        self.variables, self.work = 1, 0

    def fresh_many(self, count):
        self.variables += count
        return range(self.variables - count + 1, self.variables + 1)

    def add_all(self, clauses):
        for clause in clauses:
            self.solver.add_clause(clause)

    def ladder(self, values):
        literals = self.fresh_many(len(values))
        self.add_all((low, -high) for low, high in pairwise(literals))
        return Ladder.of(values, literals)


ENCODINGS = {
    "totalizer": lambda sink, terms, cap: DigitSum(sink, terms, cap, cap),
    "base 3": lambda sink, terms, cap: DigitSum(sink, terms, cap, 3),
    "watchdog": lambda sink, terms, cap: Watchdog(sink, columns_of(terms, cap), cap),
    "smallest": lambda sink, terms, cap: encode_sum(sink, terms, cap, clauses=0),
}


@pytest.mark.parametrize("encoding", ENCODINGS)
def test_a_bound_admits_exactly_the_sums_within_it(encoding):
    for seed in range(40):
        rng, sink = random.Random(seed), Clauses()
        largest = rng.choice([3, 12, 70, 1000])
        terms = [
            sink.ladder(sorted(rng.sample(range(1, largest + 1), rng.randint(1, 3))))
            for _ in range(rng.randint(1, 4))
        ]
        cap = rng.randint(1, sum(term.values[-1] for term in terms) + 2)
        cnf = LiveCnf(sink)
        total = ENCODINGS[encoding](cnf, terms, cap)
        for values in product(*[term.values for term in terms]):
            fixed = [
                literal
                for term, value in zip(terms, values, strict=True)
                for literal in (term.reaches(value), -term.reaches(value + 1))
            ]
            for bound in {cap - 1, sum(values) - 1, sum(values)} & set(range(cap)):
                within = total.at_most(bound)
                cnf.flush()
                admitted = sink.solver.solve([within, *fixed])
                assert admitted == (sum(values) <= bound), (seed, values, bound)


@pytest.mark.parametrize(
    ("number", "value", "literals"),
    [
        (Number(1, (1, 2, 4), (2, 3, 4), "binary"), 6, [2, -3, 4]),
        (Number(1, (1, 2, 4), (2, 3, 4), "binary"), 9, [FALSE]),
        (Number(1, (1, 2, 4), (2, 3, 4), "binary"), 0, [FALSE]),
        (Number(1, (1, 2, 3), (2, 3, 4), "direct"), 4, [4]),
        (Number(1, (1, 2, 3), (2, 3, 4), "direct"), 1, [-2, -3, -4]),
        (Number(1, (1, 1, 1), (2, 3, 4), "order"), 1, [-2]),
        (Number(1, (5, 1, 1), (2, 3, 4), "order"), 7, [3, -4]),
        (Number(1, (5, 1, 1), (2, 3, 4), "order"), 3, [FALSE]),
        (Number(9, (-2, -2, -2), (2, 3, 4), "order"), 3, [4]),
        (Number(0, (1, 2, 4), (2, 3, 4), "order"), 3, [3, -4]),
        (Number(0, (1, 2, 4), (2, 3, 4), "direct"), 4, [4]),
        (Number(0, (1, 1, 1), (2, 3, 4)), 2, [2, 3, -4]),
        (Number(9, (), ()), 9, []),
    ],
)
def test_literals_for_a_value(number, value, literals):
    assert list(literals_for(number, value)) == literals
