"""Domain filtering by Minion. It is here because it needs both the passes and a back end."""

from __future__ import annotations

import re
from dataclasses import dataclass

from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp
from xdsl.passes import ModulePass

from eprime_backends.common.flat_model import FlatModel
from eprime_backends.minion.emitter import minion_file
from eprime_dialects import unrolled
from eprime_dialects.semantics.domain import Domain
from eprime_dialects.support.base import Value
from eprime_dialects.support.blocks import Inserter, ops_of
from eprime_dialects.support.context import reporter_of
from eprime_passes.lower.bound_expressions.bound_expressions import BoundExpressionsPass
from eprime_passes.lower.decompose import DecomposePass
from eprime_passes.lower.fit_range import FitRangePass
from eprime_passes.lower.flatten.flatten import FlattenPass
from eprime_passes.reformulate.filter.filter_domains import check_strength
from eprime_passes.reformulate.filter.findings import apply_domains, apply_failure
from eprime_passes.rewriting.sweep import check_unrolled
from eprime_solvers.minion.backend import MinionBackend
from eprime_solvers.processes.process import require_binary
from eprime_solvers.processes.program import solver_on_text

_ADVICE = (
    "--filter-with minion needs it: put it on PATH or name it with -minion-bin, or leave that "
    "option out to use the built-in filtering."
)
_DOMAIN_LINE = re.compile(r"find (\w+) : int\(((?:-?\d+\.\.-?\d+,?)*)\)")
_RANGE = re.compile(r"(-?\d+)\.\.(-?\d+)")


@dataclass(frozen=True)
class FilterWithMinionPass(ModulePass):
    """As `unrolled-filter-domains`, but Minion's preprocessing finds the domains.

    x, y : 1..9, require(x + y = 4)  →  x, y : 1..3, require(x + y = 4)

    No budget applies, other than Minion's own for a `_limit` strength. Keeps the solution set.
    """

    name = "unrolled-filter-with-minion"
    strength: str = "SACBounds_limit"
    extend: bool = False
    delete: bool = False
    binary: str = "minion"

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        check_unrolled(op, self.name)
        check_strength(self.strength)
        binary = require_binary(self.binary, advice=_ADVICE)
        watched = [each.value for each in ops_of(op) if each.results and self._watches(each.value)]
        model = _flat_copy(op, watched)
        file = minion_file(model)
        reported = _run_minion(binary, file.text, self.strength, list(file.names.values()))
        assert model.search is not None
        domains = {}
        for value, image in zip(watched, model.search.args, strict=True):
            domain = value.domain.intersect(reported.get(file.names.get(image, ""), image.domain))
            if domain != value.domain:
                domains[value] = domain
        if not all(reported.values()) or not all(domains.values()):
            apply_failure(op, self.delete)
            return
        if domains:
            reporter_of(ctx).fired["FilterDomain"] += len(domains)
        apply_domains(op, domains, self.extend, self.delete)

    def _watches(self, value: Value) -> bool:
        if type(value.op) is unrolled.VarOp:
            return True
        return self.extend and bool(value.op.args) and not value.is_bool


def _flat_copy(module: ModuleOp, watched: list[Value]) -> FlatModel:
    """The constraints as Minion takes them. A `search` op lists what became of `watched`."""
    copy = ModuleOp([])
    inserter = Inserter(copy.body.block)
    images: dict[Value, Value] = {}
    for op in ops_of(module):
        if op.results or type(op) is unrolled.RequireOp:
            inserter.location = op.location
            args = [images[arg] for arg in op.args]
            domain = op.value.domain if op.results else None
            image = inserter.emit_with(type(op), args, op.properties.copy(), domain)
            if op.results:
                images[op.value] = image.value
    inserter.emit(unrolled.SearchOp, [images[value] for value in watched], ("static", True))
    accepted = MinionBackend.capabilities
    assert accepted.max_int is not None
    quiet = Context()
    BoundExpressionsPass(accepted.max_int).apply(quiet, copy)
    DecomposePass(
        native=tuple(sorted(accepted.native)),
        reified=tuple(sorted(accepted.reified)),
        division=accepted.division,
    ).apply(quiet, copy)
    FlattenPass().apply(quiet, copy)
    FitRangePass(max_int=accepted.max_int).apply(quiet, copy)
    return FlatModel(copy)


def _run_minion(binary: str, text: str, strength: str, names: list[str]) -> dict[str, Domain]:
    """The domain of each variable by name. All are empty if there is no solution."""
    domains = {}
    options = ["-preprocess", strength, "-outputCompressedDomains"]
    with solver_on_text([binary], text, ".minion", options, None) as solver:
        for line in solver.lines():
            if match := _DOMAIN_LINE.fullmatch(line.strip()):
                spans = [(int(low), int(high)) for low, high in _RANGE.findall(match[2])]
                domains[match[1]] = Domain.of_ranges(spans)
        if solver.wait() != 0:
            raise solver.failure()
        if any(name not in domains for name in names):
            raise solver.failure("did not print the filtered domains")
    return domains
