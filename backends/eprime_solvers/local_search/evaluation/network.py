"""The nodes of one model, each after its sources, and the ways to add to them."""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce

from eprime_dialects.semantics.domain import Domain
from eprime_solvers.local_search.evaluation import formulas
from eprime_solvers.local_search.evaluation.formulas import Formula
from eprime_solvers.local_search.evaluation.nodes import (
    Computed,
    Extremum,
    Input,
    Node,
    Total,
    Violation,
)

SHORT = 6
"""Up to this many operands are evaluated afresh, rather than followed one by one."""
_LONGEST_TEXT = 300
_WIDEST_RATIO = 1000
_MOST_EAGER_STEPS = 3
"""A change is passed on at once through this many nodes, and then waits in the queue."""


class Network:
    def __init__(self) -> None:
        self.nodes: list[Node] = []
        self.spans: list[tuple[int, int]] = []
        """The least and the greatest value of each node."""
        self.violations: list[int] = []
        self.largest_violation = 0
        self._steps: list[int] = []
        self._stored: dict[Formula, Formula] = {}

    def add(self, node: Node, lo: int = 0, hi: int = 0, is_eager: bool = False) -> Formula:
        steps = self._steps
        steps.append(1 + max([steps[each] for each in node.sources], default=0) if is_eager else 0)
        self.nodes.append(node)
        self.spans.append((lo, hi))
        return formulas.read(len(self.nodes) - 1, lo, hi)

    def input(self, domain: Domain) -> Formula:
        return self.add(Input(domain), domain.lo, domain.hi)

    def is_input(self, node: int) -> bool:
        return type(self.nodes[node]) is Input

    def store(self, formula: Formula, waits: bool = False) -> Formula:
        """The formula as a node of its own, which `waits` if recomputing it is dear."""
        if formula.node is not None and not (waits and self._steps[formula.node]):
            return formula
        if formula.tests is not None:
            if formula not in self._stored:
                self._stored[formula] = self.add(Total([(1, formula)], 0), 0, 1, is_eager=True)
            return self._stored[formula]
        inner = [self._steps[each] for each in formula.sources if not self.is_input(each)]
        waits |= len(inner) > 1 or max(inner, default=0) >= _MOST_EAGER_STEPS
        return self.add(Computed(formula, waits), formula.lo, formula.hi, is_eager=not waits)

    def node_of(self, formula: Formula) -> int:
        return self.store(formula).reads[0]

    def part(self, formula: Formula) -> Formula:
        """The formula, ready to stand inside another."""
        is_apart = formula.tests is not None or formula.indirect
        return self.store(formula) if is_apart or len(formula.text) > _LONGEST_TEXT else formula

    def sum(self, pairs: Sequence[tuple[int, Formula]], offset: int = 0) -> Formula:
        offset += sum(k * term.lo for k, term in pairs if term.lo == term.hi)
        pairs = [(k, term) for k, term in pairs if term.lo < term.hi]
        if len(pairs) <= SHORT:
            return formulas.linear([(k, self.part(term)) for k, term in pairs], offset)
        terms = [(k, term if self._is_term(term) else self.store(term)) for k, term in pairs]
        total = self.add(Total(terms, offset), *formulas.span_of(pairs, offset), is_eager=True)
        return self.store(total, waits=self._steps[-1] > _MOST_EAGER_STEPS)

    def _is_term(self, formula: Formula) -> bool:
        if formula.indirect or len(formula.text) > _LONGEST_TEXT:
            return False
        return len(set(formula.reads)) == 1 or all(map(self.is_input, formula.reads))

    def extremum(self, items: Sequence[Formula], is_max: bool) -> Formula:
        if len(items) <= SHORT:
            return reduce(formulas.larger if is_max else formulas.smaller, map(self.part, items))
        pick = max if is_max else min
        node = Extremum([self.node_of(item) for item in items], is_max)
        return self.add(node, pick(item.lo for item in items), pick(item.hi for item in items))

    def require(self, violation: Formula) -> None:
        """Add a constraint, by the amount by which it is broken."""
        if violation.hi > 0:
            violation = self.store(violation) if violation.tests is not None else violation
            self.largest_violation = max(self.largest_violation, violation.hi)
            self.violations.append(self.add(Violation(violation)).reads[0])

    def first_weights(self) -> dict[int, float]:
        """For each violation, a weight under which one variable's change counts about the same."""
        steps = {}
        for node in self.violations:
            sums = [self.nodes[source] for source in self.nodes[node].sources]
            while sums and type(sums[0]) is Computed and len(sums[0].sources) == 1:
                sums[0] = self.nodes[sums[0].sources[0]]
            sizes = [each.step for each in sums]
            steps[node] = min(max(sizes, default=1), _WIDEST_RATIO)
        largest = max(steps.values(), default=1)
        return {node: float(round(largest / step)) for node, step in steps.items()}

    def needed_by(self, roots: Sequence[int]) -> list[bool]:
        """For each node, whether a root depends on it."""
        needed = [False] * len(self.nodes)
        for root in roots:
            needed[root] = True
        seen: Sequence[int] = ()
        for node in reversed(range(len(self.nodes))):
            if needed[node] and self.nodes[node].sources is not seen:
                seen = self.nodes[node].sources
                for source in seen:
                    needed[source] = True
        return needed
