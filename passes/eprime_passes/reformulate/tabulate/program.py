"""Compiling a normal form to nested Python loops that list its solutions.

There is one loop for each variable. Each node is computed in the outermost loop that knows its
operands, and each constraint is tested, as far as it is known, in every loop that adds to it.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Sequence
from functools import lru_cache

from eprime_dialects import unrolled
from eprime_dialects.semantics.bounds import linear_span
from eprime_dialects.semantics.domain import Domain
from eprime_dialects.semantics.relations import EQ, LE, NE
from eprime_passes.reformulate.tabulate.form import Form
from eprime_passes.reformulate.tabulate.semantics import distinct_text, linear_text, python_text

_Conflicts = dict[int, list[frozenset[int]]]

_PRUNING_DEPTH = 4
"""How far below a constraint its partly known operands are looked at."""
_LOOP_STEPS = 8
"""What it costs to start a loop, or to record a row, in evaluations of one operand."""


@lru_cache(maxsize=1024)
def _outside(domain: Domain, values: Domain) -> frozenset[int]:
    return frozenset(domain.minus(values).values())


def _conjuncts(form: Form) -> list[int]:
    found: list[int] = []
    pending = [] if form.is_function else list(form.roots)
    for root in pending:
        if type(form.nodes[root].op) is unrolled.AndOp:
            pending += form.nodes[root].args
        else:
            found.append(root)
    return list(dict.fromkeys(found))


def _variable_order(form: Form, conjuncts: list[int]) -> list[int]:
    """First occurrence, except that a variable which an equation gives outright comes last."""
    nodes = form.nodes
    order = [at for at, node in enumerate(nodes) if type(node.op) is unrolled.VarOp]
    uses = Counter(arg for node in nodes for arg in node.args)
    given = [
        arg
        for root in conjuncts
        if type(op := nodes[root].op) is unrolled.CompareOp and op.relation.data == EQ
        for arg in nodes[root].args
        if type(nodes[arg].op) is unrolled.VarOp and uses[arg] == 1
    ]
    if given:
        last = max(reversed(given), key=lambda arg: nodes[arg].domain.size)
        order.remove(last)
        order.append(last)
    return order


class Program:
    """`source` defines `search(constants, record, check)`, which returns the steps that it took.

    It gives `record` each row: the variables in `order`, and the result of a function. Whenever
    it has passed the number of steps that `check` last returned, it calls `check` with its steps
    and the values of the outer variables.
    """

    def __init__(self, form: Form) -> None:
        self.nodes = nodes = form.nodes
        self.constants: list[object] = []
        conjuncts = _conjuncts(form)
        self.order = _variable_order(form, conjuncts)
        self.levels: list[int] = []
        """For each node, the loop in which it becomes known; -1 if it is constant."""
        for at, node in enumerate(nodes):
            if type(node.op) is unrolled.VarOp:
                self.levels.append(self.order.index(at))
            else:
                self.levels.append(max([self.levels[arg] for arg in node.args], default=-1))
        self.names = {at: f"v{level}" for level, at in enumerate(self.order)}
        self.bodies: dict[int, list[str]] = {level: [] for level in range(-1, len(self.order))}
        self.weights = dict.fromkeys(self.bodies, 1)
        self.narrowings: list[list[str]] = [[] for _ in self.order]
        """Statements that cut down `values` before a loop runs over them."""
        self.sets: dict[int, str] = {}
        self.conflicts: dict[tuple[int, int], _Conflicts] = {}
        for root in conjuncts:
            self._constrain(root)
        columns = [self.names[at] for at in self.order]
        if form.is_function:
            columns.append(f"+{self._value(form.roots[0])}")  # `+` makes an int of a bool
        self.source = self._assemble(columns)

    def _name(self, constant: object) -> str:
        self.constants.append(constant)
        return f"k{len(self.constants) - 1}"

    def _value(self, wanted: int) -> str:
        """The name of a node, after adding the statements that compute it."""
        needed, pending = set(), [wanted]
        while pending:
            at = pending.pop()
            if at not in self.names and at not in needed:
                needed.add(at)
                pending += self.nodes[at].args
        for at in sorted(needed):
            node = self.nodes[at]
            if type(node.op) is unrolled.ConstOp:
                self.names[at] = self._name(node.domain.lo)
                continue
            text = python_text(node.op, [self.names[arg] for arg in node.args], self._name)
            self.names[at] = f"t{at}"
            self.bodies[self.levels[at]].append(f"t{at} = {text}")
            self.weights[self.levels[at]] += len(node.args)
        return self.names[wanted]

    def _test(self, level: int, condition: str) -> None:
        self.bodies[level].append(
            f"if not ({condition}): {'continue' if level >= 0 else 'return 0'}"
        )
        self.weights[level] += 1 + condition.count(" ") // 2

    def _constrain(self, root: int) -> None:
        last = self.levels[root]
        if self._narrow_by_clause(root):
            return
        for level in range(last):
            condition, is_new = self._possible(root, level, _PRUNING_DEPTH)
            if condition and is_new:
                self._test(level, condition)
        if not self._narrow_by_equation(root):
            self._test(last, self._value(root))

    def _possible(self, at: int, level: int, depth: int) -> tuple[str, bool]:
        """A condition without which a node cannot become true, or "" if none is known in this
        loop; and whether the condition says more than it did in the loop outside."""
        node = self.nodes[at]
        if self.levels[at] <= level:
            return self._value(at), self.levels[at] == level
        if type(node.op) in (unrolled.AndOp, unrolled.OrOp) and depth:
            parts = []
            for arg in sorted(node.args, key=lambda arg: -self.levels[arg]):
                part = self._possible(arg, level, depth - 1)
                if part[0]:
                    parts.append(part)
                elif type(node.op) is unrolled.OrOp:
                    return "", False
            word = " or " if type(node.op) is unrolled.OrOp else " and "
            return word.join([f"({text})" for text, _ in parts]), any(new for _, new in parts)
        known = [arg for arg in node.args if self.levels[arg] <= level]
        is_new = any(self.levels[arg] == level for arg in known)
        if type(node.op) is unrolled.AllDiffOp and len(known) > 1:
            return distinct_text([self._value(arg) for arg in known]), is_new
        if type(node.op) is unrolled.CompareOp and known and node.op.relation.data != NE:
            return self._within_reach(node.op, node.args, level), is_new
        return "", False

    def _split(
        self, op: unrolled.CompareOp, args: Sequence[int], level: int
    ) -> tuple[str, list[tuple[int, int]]]:
        """The part of a comparison's sum that a loop knows, and the other terms."""
        terms = list(zip(op.coeffs.data, args, strict=True))
        known = [(coeff, self._value(arg)) for coeff, arg in terms if self.levels[arg] <= level]
        text = linear_text([coeff for coeff, _ in known], [name for _, name in known], self._name)
        return text, [(coeff, arg) for coeff, arg in terms if self.levels[arg] > level]

    def _within_reach(self, op: unrolled.CompareOp, args: Sequence[int], level: int) -> str:
        relation, bound = op.relation.data, op.bound.data
        known, rest = self._split(op, args, level)
        least, most = linear_span([c for c, _ in rest], [self.nodes[arg].domain for _, arg in rest])
        text = f"{known} <= {self._name(bound - least)}"
        return text if relation == LE else f"{self._name(bound - most)} <= {text}"

    def _set_of(self, level: int) -> str:
        if level not in self.sets:
            self.sets[level] = self._name(frozenset(self.nodes[self.order[level]].domain.values()))
        return self.sets[level]

    def _narrow(self, level: int, statement: str) -> None:
        self._set_of(level)
        self.narrowings[level].append(statement)
        self.weights[level - 1] += 2

    def _narrow_by_equation(self, root: int) -> bool:
        """Solve for the last variable instead of trying each of its values."""
        node, level = self.nodes[root], self.levels[root]
        if type(node.op) is not unrolled.CompareOp or node.op.relation.data != EQ or level < 0:
            return False
        if [arg for arg in node.args if self.levels[arg] == level] != [self.order[level]]:
            return False
        known, [(coeff, _)] = self._split(node.op, node.args, level - 1)
        if not coeff:
            return False
        self._narrow(
            level,
            f"q, r = divmod({self._name(node.op.bound.data)} - ({known}), {self._name(coeff)})",
        )
        self._narrow(level, "values = values & {q} if not r else frozenset()")
        return True

    def _narrow_by_clause(self, root: int) -> bool:
        """Where all else in a clause is false, keep the values that pass its one last test."""
        node, level = self.nodes[root], self.levels[root]
        if type(node.op) is not unrolled.OrOp or level < 1:
            return False
        last, *others = [arg for arg in node.args if self.levels[arg] == level]
        if others or not self._tests_variable(last):
            return False
        earlier = [arg for arg in node.args if arg != last]
        if len(earlier) == 1 and self._tests_variable(earlier[0]):
            conflicts = self._conflicts(self.levels[earlier[0]], level)
            triggers, excluded = self._failing(earlier[0]), self._failing(last)
            for value in triggers:
                conflicts[value].append(excluded)
            work = len(triggers) * (1 + len(excluded) // 4)
            self.weights[level - 1] += (
                1 + work // self.nodes[self.nodes[earlier[0]].args[0]].domain.size
            )
        else:
            known = " or ".join(map(self._value, earlier)) or "False"
            self._narrow(level, f"if not ({known}): values -= {self._name(self._failing(last))}")
        return True

    def _tests_variable(self, at: int) -> bool:
        node = self.nodes[at]
        return (
            type(node.op) is unrolled.InOp and type(self.nodes[node.args[0]].op) is unrolled.VarOp
        )

    def _failing(self, test: int) -> frozenset[int]:
        op = self.nodes[test].op
        assert isinstance(op, unrolled.InOp)
        return _outside(op.operand.domain, op.values.data)

    def _conflicts(self, outer: int, inner: int) -> _Conflicts:
        """For each value of one variable, those that it rules out for another. As data, any number
        of binary clauses take one statement."""
        if (outer, inner) not in self.conflicts:
            conflicts = self.conflicts[outer, inner] = defaultdict(list)
            self._narrow(inner, f"values = values.difference(*{self._name(conflicts)}[v{outer}])")
        return self.conflicts[outer, inner]

    def _assemble(self, columns: list[str]) -> str:
        lines = ["steps, next_check = 0, check(0, ())", *self.bodies[-1]]
        tails = ["return steps"]
        for level, at in enumerate(self.order):
            if self.narrowings[level]:
                head = [f"values = {self.sets[level]}", *self.narrowings[level]]
                head.append(f"d{level} = sorted(values)")
            else:
                head = [f"d{level} = {self._name(self.nodes[at].domain.values())}"]
            outer = "".join([f"v{each}, " for each in range(level)])
            head.append(f"if steps > next_check: next_check = check(steps, ({outer}))")
            head.append(f"for v{level} in d{level}:")
            lines += [" " * level + line for line in head]
            lines += [" " * (level + 1) + line for line in self.bodies[level]]
            weight = self._name(self.weights[level])
            tails.append(f"{' ' * level}steps += {_LOOP_STEPS} + {weight} * len(d{level})")
        lines += [f"{' ' * len(self.order)}record(({', '.join(columns)},))", *reversed(tails)]
        unpack = "".join([f"k{at}, " for at in range(len(self.constants))]) + "= constants"
        return "\n ".join(["def search(constants, record, check):", unpack, *lines])
