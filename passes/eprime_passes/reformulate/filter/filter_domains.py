"""Domain filtering by propagation and shaving."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass

from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp
from xdsl.passes import ModulePass

from eprime_dialects.semantics.domain import Domain
from eprime_dialects.support.base import Value
from eprime_dialects.support.blocks import ops_of
from eprime_dialects.support.context import reporter_of
from eprime_dialects.support.errors import UsageError
from eprime_passes.normalise.simplify import simplify
from eprime_passes.reformulate.filter.budget import propagation_budget, shaving_budget
from eprime_passes.reformulate.filter.findings import apply_domains, apply_failure
from eprime_passes.reformulate.filter.network import Network
from eprime_passes.reformulate.filter.shaving import Shaver
from eprime_passes.reformulate.filter.store import ConflictError, OutOfWorkError
from eprime_passes.rewriting.sweep import check_unrolled

_SHAVING = ("SACBounds", "SAC", "SSACBounds", "SSAC")
STRENGTHS = ("None", "GAC", *[level + end for level in _SHAVING for end in ("_limit", "")])
_LARGE_NETWORK = 200_000
"""Above this size a full probe that survives is slow, so shallow probes go first."""


def check_strength(strength: str) -> None:
    if strength not in STRENGTHS:
        raise UsageError(
            f"'{strength}' is not a strength of filtering",
            hint=f"choose one of {', '.join(STRENGTHS)}",
        )


def _filter(network: Network, strength: str, for_sat: bool) -> None:
    store = network.store
    store.limit = propagation_budget(network)
    try:
        store.propagate()
    except OutOfWorkError:
        from eprime_passes.reformulate.filter.cycles import has_contradictory_cycle

        if has_contradictory_cycle(network.values, store):
            raise ConflictError from None
        raise
    if strength == "GAC":
        return
    variables = [
        node for node in sorted(store.variables) if store.bits[node] != 1 and store.is_watched(node)
    ]
    shaver = Shaver(store, shaving_budget(network, strength, for_sat), variables)
    # The probes that are cheapest and likeliest to fail go first, in case the budget runs out.
    leads = [order.head for order in network.orders]
    if network.size > _LARGE_NETWORK:
        shaver.follow(leads, shallow=True)
    shaver.follow(leads)
    shaver.run(inner=False, levels=1)
    inner = "Bounds" not in strength
    if inner:
        shaver.run(inner, levels=1)
    if strength.startswith("SSAC"):
        shaver.run(inner, levels=2)


def _narrowed(network: Network) -> dict[Value, Domain]:
    """The values that have lost part of their type, other than the constraints themselves."""
    store = network.store
    domains = {}
    for node, (bits, initial) in enumerate(zip(store.bits, network.initial_bits, strict=False)):
        if bits != initial or not bits:
            value = network.values[node]
            domain = value.domain.intersect(store.domain(node))
            if node in store.listed and node in store.variables:
                domain = domain.intersect(Domain.of_values(store.listed[node]))
            if not domain:
                raise ConflictError
            if domain != value.domain:
                domains[value] = domain
    return domains


@dataclass(frozen=True)
class FilterDomainsPass(ModulePass):
    """Remove values that no solution has, by propagation and shaving, and then simplify.

    x, y : 1..9, require(x + y = 4), require(x < y or b)  →  x, y : 1..3, and the same constraints

    `strength` is a level of `-preprocess`. With `extend`, integer expressions get hints of their
    narrowed domains. With `delete`, variables are deleted as by `unrolled-delete-vars`. Work is
    counted and bounded, so the result is the same in every run. With `for_sat`, the bound grows
    with the clauses that could be saved. Keeps the solution set.
    """

    name = "unrolled-filter-domains"
    strength: str = "SACBounds_limit"
    extend: bool = False
    delete: bool = False
    for_sat: bool = False

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        check_unrolled(op, self.name)
        check_strength(self.strength)
        if self.strength == "None":
            simplify(op, self.delete)
            return
        reporter = reporter_of(ctx)
        try:
            network = Network(ops_of(op))
            with suppress(OutOfWorkError):
                _filter(network, self.strength, self.for_sat)
            domains = _narrowed(network)
        except ConflictError:
            reporter.fire("RefuteByFiltering")
            apply_failure(op, self.delete)
            return
        for value in domains:
            reporter.fire("FilterDomain", value.op.location)
        apply_domains(op, domains, self.extend, self.delete)
