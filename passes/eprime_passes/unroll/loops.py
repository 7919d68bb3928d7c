"""Loop nests: each test is hoisted as far as it can be, and becomes a loop bound if possible."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import takewhile
from math import prod
from typing import NamedTuple

from eprime_dialects.semantics.domain import Domain
from eprime_passes.unroll.code import Code, Program, combine, indent
from eprime_passes.unroll.runtime import Runtime
from eprime_passes.unroll.selections import Selections

MAX_LOOPS = 8
"""Python allows 20 nested blocks in a function, so longer nests are cut into pieces."""
_SELECTED_SIZES = range(16, 50_001)
"""The lengths of the loops whose selections are worth keeping."""
_MIRRORED = {"<": ">", "<=": ">=", ">": "<", ">=": "<=", "==": "=="}


class Loop(NamedTuple):
    variable: str
    label: str
    domain: Code
    where: str
    """The name of its location."""
    outer: frozenset[str] = frozenset()
    """The variables of the loops around it, other than matrices."""

    def repeats(self, code: Code) -> bool:
        """Whether an outer loop makes this one compute the same again, and that can be spared."""
        domain = self.domain.known
        if not isinstance(domain, Domain) or domain.size not in _SELECTED_SIZES:
            return False
        is_pure = not (code.symbolic or code.risky)
        return is_pure and self.variable in code.free and code.free - {self.variable} < self.outer


class Test(NamedTuple):
    """A condition without which the body is skipped."""

    code: Code
    sides: tuple[Code, str, Code] | None = None
    """Its operands and Python operator, if it is a comparison."""


class Nest:
    """Loops, outermost first, and the tests that follow each of them."""

    def __init__(self) -> None:
        self.loops: list[Loop] = []
        self.tests: list[list[Test]] = [[]]
        """Those at position k run inside the first k loops."""

    def add_loop(self, loop: Loop) -> None:
        self.loops.append(loop)
        self.tests.append([])

    def add_test(self, test: Test) -> None:
        level = len(self.loops)
        while level and not test.code.risky:
            loop = self.loops[level - 1]
            # A loop whose domain may be undefined must be reached whatever the test says.
            if loop.variable in test.code.free or loop.domain.partial or loop.domain.guarded:
                break
            level -= 1
        self.tests[level].append(test)

    def codes(self) -> list[Code]:
        tests = [test.code for level in self.tests for test in level]
        return [*[loop.domain for loop in self.loops], *tests]

    def around(self, parts: Sequence[Code]) -> Code:
        """What is known of the whole nest with these parts as its body; its text is empty."""
        code = combine("", [*self.codes(), *parts], depth=1)
        return code._replace(free=code.free - {loop.variable for loop in self.loops})

    def certain_steps(self) -> int:
        """How often the body runs at least, as far as is known before running."""
        known = [loop.domain.known for loop in self.loops]
        if any(self.tests) or not all(isinstance(d, Domain) and d.is_finite for d in known):
            return 0
        return prod(domain.size for domain in known)

    def lines(
        self, program: Program, runtime: Runtime, body: Sequence[str], is_outermost: bool
    ) -> list[str]:
        """The loops and tests around a body, which may use `continue`."""
        levels = [
            _level(program, runtime, loop, self.tests[at + 1], is_outermost and not at)
            for at, loop in enumerate(self.loops)
        ]
        variables = [loop.variable for loop in self.loops]
        while len(levels) > MAX_LOOPS:
            done = f"({', '.join(variables[: len(variables) - len(levels) + MAX_LOOPS])},)"
            piece = _nested(levels[:MAX_LOOPS], [f"yield {done}"])
            call = program.function(self.around(()).free, piece)
            levels[:MAX_LOOPS] = [[f"for {done} in {call}:"]]
        lines = _nested(levels or [["for _ in (0,):"]], body)
        if (steps := self.certain_steps()) > 1_000_000:
            lines.insert(
                0, program.call(runtime.limits.expect_steps, str(steps), self.loops[0].where)
            )
        if self.tests[0]:
            return [f"if {' and '.join(test.code.text for test in self.tests[0])}:", *indent(lines)]
        return lines


def _level(
    program: Program, runtime: Runtime, loop: Loop, tests: Sequence[Test], is_paced: bool
) -> list[str]:
    count = len(tests)
    if loop.domain.ends is None:
        values = program.call(runtime.each, loop.domain, loop.where)
    else:
        lows, highs = ([end] for end in loop.domain.ends)
        tests = [test for test in tests if not _narrow(test, loop.variable, lows, highs)]
        values = program.call(
            runtime.limits.span, _pick("max", lows), _pick("min", highs), loop.where
        )
    if len(tests) == count and tests and loop.repeats(tests[0].code):
        values, tests = _selected(program, runtime, loop, values, tests)
    if is_paced:
        values = program.call(runtime.limits.paced, values, program.bind(loop.label), loop.where)
    return _tested(loop, values, tests)


def _tested(loop: Loop, values: str, tests: Sequence[Test]) -> list[str]:
    skips = [f" if not {test.code.text}: continue" for test in tests]
    return [f"for {loop.variable} in {values}:", *skips]


def _selected(
    program: Program, runtime: Runtime, loop: Loop, values: str, tests: Sequence[Test]
) -> tuple[str, Sequence[Test]]:
    """The values that pass the first tests, kept by what those read; and the other tests."""
    read = tests[0].code.free
    first = list(takewhile(lambda test: loop.repeats(test.code) and test.code.free <= read, tests))
    outer = sorted(read - {loop.variable})
    select = program.function(outer, [*_tested(loop, values, first), f" yield {loop.variable}"])
    selections = Selections(runtime.limits, loop.domain.known.size)
    call = program.call(selections.values, select.partition("(")[0], loop.where, *outer)
    return call, tests[len(first) :]


def _narrow(test: Test, variable: str, lows: list[str], highs: list[str]) -> bool:
    """Turn `variable <= e` and the like into bounds on the loop."""
    if test.sides is None or test.code.risky or test.sides[1] not in _MIRRORED:
        return False
    left, operator, right = test.sides
    if right.text == variable:
        left, operator, right = right, _MIRRORED[operator], left
    if left.text != variable or variable in right.free or right.partial:
        return False
    if operator in ("<", "<=", "=="):
        highs.append(f"{right.text} - 1" if operator == "<" else right.text)
    if operator in (">", ">=", "=="):
        lows.append(f"{right.text} + 1" if operator == ">" else right.text)
    return True


def _pick(function: str, bounds: Sequence[str]) -> str:
    return bounds[0] if len(bounds) == 1 else f"{function}({', '.join(bounds)})"


def _nested(levels: Sequence[Sequence[str]], body: Sequence[str]) -> list[str]:
    lines = list(body)
    for level in reversed(levels):
        lines = [*level, *indent(lines)]
    return lines
