"""Replacing what a back end lacks by what it has."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp
from xdsl.passes import ModulePass

from eprime_dialects import unrolled
from eprime_dialects.base import Op
from eprime_dialects.blocks import ops_of, users_of
from eprime_dialects.capabilities import DECOMPOSABLE
from eprime_dialects.context import reporter_of
from eprime_dialects.errors import InternalError, UsageError
from eprime_passes.rewriting.builder import Builder
from eprime_passes.rewriting.interner import Term
from eprime_passes.rewriting.sweep import check_unrolled, rebuild

_NAMES: dict[type[Any], str] = {
    cls: name
    for cls in unrolled.Unrolled.operations
    if (name := cls.name.partition(".")[2]) in DECOMPOSABLE
}
_MAX_ROUNDS = 16
"""Each round works on what the last one made. No decomposition is nearly this deep."""


def _is_top_level(op: Op) -> bool:
    return all(type(user) is unrolled.RequireOp for user in users_of(op.value))


@dataclass(frozen=True)
class DecomposePass(ModulePass):
    """Rewrite each global constraint and function that the back end does not take.

    alldiff(x, y, z)       →  x != y and x != z and y != z
    require(max(x, y) < z) →  require(m >= x), require(m >= y), require(m <= x or m <= y),
                              require(m < z)

    `native`, `reified` and `division` are the back end's `Capabilities`. With `pairwise`,
    `alldiff` always becomes disequalities. `make_table` marks are dropped. New variables are
    functions of the old ones. Keeps the solution set.
    """

    name = "unrolled-decompose"
    native: tuple[str, ...] = ()
    reified: tuple[str, ...] = ()
    division: str = "floor"
    pairwise: bool = False

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        check_unrolled(op, self.name)
        self._check_options()
        for _ in range(_MAX_ROUNDS):
            ops = ops_of(op)
            if unrolled.MakeTableOp in map(type, ops):
                rebuild(op, {unrolled.MakeTableOp: lambda _, __, args: args[0]})
            elif any(self._lacks(each) for each in ops if type(each) in _NAMES):
                self._sweep(ctx, op)
            else:
                return
        raise InternalError("the decompositions do not come to an end")

    def _check_options(self) -> None:
        for name in (*self.native, *self.reified):
            if name not in DECOMPOSABLE:
                hint = f"The choices are: {', '.join(sorted(DECOMPOSABLE))}."
                raise UsageError(f"{self.name} has no decomposition for '{name}'", hint=hint)
        if self.division not in ("floor", "natural"):
            raise UsageError(f"{self.name}: division is floor or natural, not '{self.division}'")

    def _lacks(self, op: Op) -> bool:
        name = _NAMES[type(op)]
        if op.value.is_bool:
            return not (name in self.reified or (name in self.native and _is_top_level(op)))
        if name in ("div", "mod") and self.division == "natural":
            dividend, divisor = op.args
            if dividend.lo < 0 or divisor.lo < 1:
                return True
        return name not in self.native

    def _sweep(self, ctx: Context, module: ModuleOp) -> None:
        from eprime_passes.lower.decompositions import LIBRARY
        from eprime_passes.lower.decompositions.site import Settings, Site

        settings = Settings(self.native, self.pairwise, {})
        fired = reporter_of(ctx).fired

        def rule(builder: Builder, op: Op, args: list[Term]) -> Term | None:
            if not self._lacks(op):
                return None
            name = _NAMES[type(op)]
            fired[f"decompose {name}"] += 1
            top_level = op.value.is_bool and _is_top_level(op)
            return LIBRARY[name](Site(builder, op, args, top_level, settings))

        rebuild(module, dict.fromkeys(_NAMES, rule))
