"""Finding at-most-one relations among the Booleans of a sum (Ansótegui et al., CP 2019)."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations

from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp
from xdsl.passes import ModulePass
from xdsl.pattern_rewriter import PatternRewriter

from eprime_dialects import sat
from eprime_dialects.cnf.clauses import Cnf, negated
from eprime_dialects.sat import Group
from eprime_dialects.support.blocks import Inserter, ops_of
from eprime_dialects.support.errors import ModelError
from eprime_passes.rewriting.patterns import Pattern, apply_patterns
from eprime_passes.sat.detect_amo.probe import Prober
from eprime_passes.sat.problem import declare_variables, problem_of

_PROBE_STEPS = (24, 5000)
"""The fewest and the most steps for one probe, whatever its share of the budget."""
_LARGEST_CHECKED_PAIRWISE = 12


@dataclass(frozen=True)
class DetectAmoPass(ModulePass):
    """pb(2a + 3b + 4c), where a and b exclude each other → amo(a, b), pb({2a, 3b} + 4c).

    Two literals exclude each other if unit propagation over the clauses and AMO ops takes them to
    opposite conclusions. The Booleans of a sum are covered greedily by cliques of such literals,
    or of their negations. If one of a clique must be true, its least weight leaves the sum. An
    AMO is posted unless the problem states it already. `budget` counts steps of propagation.
    Keeps the solution set.
    """

    name = "sat-detect-amo"

    budget: int = 6_000_000

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        problem = op.body.block.first_op
        if not isinstance(problem, sat.ProblemOp):
            raise ModelError("sat-detect-amo needs the sat dialect", hint="run flat-to-sat first")
        ops = ops_of(op)
        counts = [len(_booleans(each)) for each in ops if type(each) is sat.PbOp]
        occurrences = sum(count for count in counts if count > 1)
        if occurrences:
            apply_patterns(ctx, op, [GroupBooleans(Prober(ops), self.budget, occurrences)])


def _booleans(op: sat.PbOp) -> list[Group]:
    return [group for group in op.groups.data if len(group.literals) == 1]


class GroupBooleans(Pattern[sat.PbOp]):
    """pb(2a + 3b + ...), where a and b exclude each other  →  amo(a, b), pb({2a, 3b} + ...)."""

    def __init__(self, prober: Prober, budget: int, occurrences: int) -> None:
        self._cnf = Cnf()
        self._made: set[sat.PbOp] = set()
        self._prober = prober
        self._budget = budget
        self._allowance = max(_PROBE_STEPS[0], min(budget // (3 * occurrences), _PROBE_STEPS[1]))
        self._implied: dict[int, list[int]] = {}
        self._is_exact: dict[tuple[int, ...], bool] = {}
        """Of each clique that has been used, and so is enforced."""
        self._none_of: dict[tuple[int, ...], int] = {}

    def apply(self, op: sat.PbOp, rewriter: PatternRewriter) -> None:
        if self._prober.steps >= self._budget or op in self._made:
            return
        problem = problem_of(op)
        self._cnf.variables = problem.variables.data
        inserter = Inserter.through(rewriter, op)
        groups: list[Group | None] = list(op.groups.data)
        bound = op.bound.data
        # A variable that occurs twice joins a clique once at most.
        by_variable = {
            abs(group.literals[0]): (at, group.weights[0], group.literals[0])
            for at, group in enumerate(op.groups.data)
            if len(group.literals) == 1 and not self._prober.is_fixed(group.literals[0])
        }
        free = list(by_variable.values())
        for sign in (1, -1):
            literals = [sign * literal for _, _, literal in free]
            used: set[int] = set()
            for clique in _cliques(self._mutexes(literals), [weight for _, weight, _ in free]):
                used.update(clique)
                # w * literal is w - w * (its negation).
                bound -= sum(free[k][1] for k in clique) if sign < 0 else 0
                members = {literals[k]: sign * free[k][1] for k in clique}
                least, group = self._group(inserter, members)
                bound -= least
                for k in clique:
                    groups[free[k][0]] = None
                groups[free[min(clique)][0]] = group if group.weights else None
            free = [term for k, term in enumerate(free) if k not in used]
        if len(free) < len(by_variable):
            fields = dict(zip([name for name, _ in op.fields()], op.data, strict=True))
            fields.update(groups=tuple(filter(None, groups)), bound=bound)
            properties = sat.PbOp.properties_of(tuple(fields.values()))
            self._made.add(inserter.emit_with(sat.PbOp, (), properties))
            declare_variables(problem, self._cnf, rewriter)
            rewriter.erase(op)

    def _mutexes(self, literals: Sequence[int]) -> list[int]:
        """For each literal, a bit for each other literal that it excludes."""
        if len(literals) < 2:
            return [0] * len(literals)
        prober = self._prober
        implying: dict[int, int] = {}
        in_amo: dict[int, int] = {}
        for k, literal in enumerate(literals):
            if literal not in self._implied:
                allowance = self._allowance if prober.steps < self._budget else 0
                self._implied[literal] = prober.probe([literal], allowance)[1]
            prober.steps += len(self._implied[literal]) * (1 + (len(literals) >> 12))
            bit = 1 << k
            for implied in self._implied[literal]:
                implying[implied] = implying.get(implied, 0) | bit
            for number in prober.amos.get(literal, ()):
                in_amo[number] = in_amo.get(number, 0) | bit
        mutexes = []
        for k, literal in enumerate(literals):
            mask = 0
            for implied in self._implied[literal]:
                mask |= implying.get(-implied, 0)
            for number in prober.amos.get(literal, ()):
                mask |= in_amo[number]
            mutexes.append(mask & ~(1 << k))
        return mutexes

    def _group(self, inserter: Inserter, weights: dict[int, int]) -> tuple[int, Group]:
        """A clique with weights of either sign, as its least value and a group above that."""
        clique = tuple(sorted(weights))
        if clique not in self._is_exact:
            allowance = _PROBE_STEPS[0] * len(clique) + self._allowance
            self._is_exact[clique] = self._prober.probe(negated(clique), allowance)[0]
            if not self._is_stated(clique):
                inserter.emit(sat.AmoOp, (), (clique, self._is_exact[clique], ""))
        least = min(weights.values())
        if not self._is_exact[clique]:
            if least < 0:
                weights = {**weights, self._none(inserter, clique): 0}
            least = min(least, 0)
        terms = sorted((weight - least, x) for x, weight in weights.items() if weight > least)
        return least, Group(False, tuple(w for w, _ in terms), tuple(x for _, x in terms))

    def _none(self, inserter: Inserter, clique: tuple[int, ...]) -> int:
        """A literal that is true exactly when none of the clique is."""
        if clique not in self._none_of:
            none = self._none_of[clique] = self._cnf.fresh()
            self._cnf.add(none, *clique)
            self._cnf.add_each(-none, negated(clique))
            inserter.emit_with(sat.ClausesOp, (), sat.ClausesOp.properties_of((self._cnf.take(),)))
        return self._none_of[clique]

    def _is_stated(self, clique: tuple[int, ...]) -> bool:
        """Whether one AMO op, or a binary clause for each pair, enforces the clique."""
        amos, implications = self._prober.amos, self._prober.implications
        if set(amos.get(clique[0], ())).intersection(*[amos.get(x, ()) for x in clique[1:]]):
            return True
        return len(clique) <= _LARGEST_CHECKED_PAIRWISE and all(
            -b in implications.get(a, ()) for a, b in combinations(clique, 2)
        )


def _cliques(mutexes: Sequence[int], weights: Sequence[int]) -> Iterator[list[int]]:
    """Disjoint cliques of two or more, grown from high degrees and towards equal weights."""
    with_weight: dict[int, int] = {}
    for k, weight in enumerate(weights):
        with_weight[weight] = with_weight.get(weight, 0) | 1 << k
    uncovered = (1 << len(mutexes)) - 1
    for first in sorted(range(len(mutexes)), key=lambda k: -mutexes[k].bit_count()):
        candidates = mutexes[first] & uncovered
        if not candidates or not uncovered >> first & 1:
            continue
        clique = [first]
        while candidates:
            preferred = candidates & with_weight[weights[clique[-1]]] or candidates
            clique.append((preferred & -preferred).bit_length() - 1)
            candidates &= mutexes[clique[-1]]
        for k in clique:
            uncovered &= ~(1 << k)
        yield clique
