"""The pass that applies the decompositions."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache

from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp
from xdsl.passes import ModulePass

from eprime_dialects import unrolled
from eprime_dialects.support.base import Op
from eprime_dialects.support.blocks import ops_of
from eprime_dialects.support.errors import InternalError, UsageError
from eprime_passes.lower.decompose import division, functions
from eprime_passes.lower.decompose.site import Decomposition, Settings, Site
from eprime_passes.rewriting.builder import Builder
from eprime_passes.rewriting.expression_patterns import (
    ExpressionPattern,
    apply_rewrites,
    sweep_patterns,
)
from eprime_passes.rewriting.global_constraints import (
    GLOBAL_OPS,
    definition_of,
    global_names,
    name_of,
)
from eprime_passes.rewriting.global_definition import GlobalConstraint
from eprime_passes.rewriting.interner import Term, high, low
from eprime_passes.rewriting.patterns import stage_patterns
from eprime_passes.rewriting.sweep import check_unrolled

_FUNCTION_RULES = (
    functions.DecomposeCount,
    functions.DecomposeElement,
    functions.DecomposeLookup,
    functions.DecomposeMin,
    functions.DecomposeMax,
    functions.DecomposeAbs,
    functions.DecomposePow,
    division.DecomposeDivision,
)
_FUNCTION_OPS = frozenset(cls for rule in _FUNCTION_RULES for cls in rule.MATCHES)
_DECOMPOSABLE = _FUNCTION_OPS | GLOBAL_OPS
_MAX_ROUNDS = 16
"""Each round works on what the last one made. No decomposition is nearly this deep."""


def decomposable_names() -> set[str]:
    """The names that a back end can list as native."""
    return global_names() | {cls.name.partition(".")[2] for cls in _FUNCTION_OPS}


class DropTableMark(ExpressionPattern[unrolled.MakeTableOp]):
    """make_table(c)  →  c."""

    def rewrite(self, op: unrolled.MakeTableOp, build: Builder) -> Term:
        return build.operands(op)[0]


@cache
def rule_of(definition: GlobalConstraint) -> type[Decomposition]:
    """The `decompose` method of a global constraint, as a rule with a name of its own."""

    class Rule(Decomposition[Op]):
        MATCHES = tuple(GLOBAL_OPS)

        def applies_to(self, op: Op) -> bool:
            return name_of(op) == definition.name and self.settings.lacks(op)

        def decompose(self, site: Site, op: Op, args: list[Term]) -> Term:
            term = definition.decompose(site, *definition.arguments_of(op, args))
            if not isinstance(term, Term) or not 0 <= low(term) <= high(term) <= 1:
                message = f"the decomposition of {definition.name} must return a Boolean term"
                raise UsageError(message, op.location)
            return site.builder.at_least(term, 1)

    Rule.__name__ = Rule.__qualname__ = f"Decompose{type(definition).__name__}"
    Rule.__doc__ = definition.decompose.__doc__
    return Rule


@dataclass(frozen=True)
class DecomposePass(ModulePass):
    """Rewrite each global constraint and function that the back end does not take.

    alldiff(x, y, z)       →  x != y and x != z and y != z
    require(max(x, y) < z) →  require(m >= x), require(m >= y), require(m <= x or m <= y),
                              require(m < z)

    `native`, `reified`, `division` and `max_int` are the back end's `Capabilities`. With a
    `max_int`, a native global is decomposed too if the solver would form a larger number inside
    it, or go through too many values one by one. With `pairwise`, `alldiff` always becomes
    disequalities. `make_table` marks are dropped. The rules that plug-ins add to the stage
    `decompose` come first, native or not. New variables are functions of the old ones. Keeps the
    solution set.
    """

    name = "unrolled-decompose"
    native: tuple[str, ...] = ()
    reified: tuple[str, ...] = ()
    division: str = "floor"
    pairwise: bool = False
    max_int: int = 0

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        check_unrolled(op, self.name)
        self._check_options()
        if added := stage_patterns(ctx, "decompose"):
            apply_rewrites(ctx, op, added)
        settings = Settings(self.native, self.reified, self.division, self.pairwise, self.max_int)
        for _ in range(_MAX_ROUNDS):
            ops = ops_of(op)
            if unrolled.MakeTableOp in map(type, ops):
                sweep_patterns(ctx, op, [DropTableMark()])
                continue
            candidates = [each for each in ops if type(each) in _DECOMPOSABLE]
            if not any(map(settings.lacks, candidates)):
                return
            # Only the global constraints that occur are imported.
            present = dict.fromkeys(definition_of(x) for x in candidates if type(x) in GLOBAL_OPS)
            own = [rule_of(definition)(settings) for definition in present]
            sweep_patterns(ctx, op, [*[rule(settings) for rule in _FUNCTION_RULES], *own])
        stuck = next(filter(settings.lacks, candidates))
        message = f"the decomposition of {name_of(stuck)} does not come to an end"
        raise InternalError(message, stuck.location)

    def _check_options(self) -> None:
        names = decomposable_names()
        for name in (*self.native, *self.reified):
            if name not in names:
                hint = f"The choices are: {', '.join(sorted(names))}."
                raise UsageError(f"{self.name} has no decomposition for '{name}'", hint=hint)
        if self.division not in ("floor", "natural"):
            raise UsageError(f"{self.name}: division is floor or natural, not '{self.division}'")
