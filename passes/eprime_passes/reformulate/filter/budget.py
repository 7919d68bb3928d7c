"""How many steps filtering may take, weighed against the output that it could save."""

from __future__ import annotations

from typing import NamedTuple

from eprime_dialects import unrolled
from eprime_passes.reformulate.filter.network import Network

_ARITHMETIC = frozenset(
    {unrolled.CompareOp, unrolled.SumOp, unrolled.ProductOp}
    | {unrolled.DivOp, unrolled.ModOp, unrolled.PowOp}
)
_MOST_CLAUSES = 50_000
"""A larger constraint is likely to be encoded in binary."""
_MOST_PATIENCE = 3_500_000
"""The most steps that the size of an instance adds to the allowance and the reserve."""


class Budget(NamedTuple):
    """Steps of shaving. It starts with a small allowance, and earns more by removing values.

    The unspent steps never exceed the reserve, and the total never exceeds the ceiling.
    """

    allowance: int
    per_refutation: int
    per_change: int
    reserve: int
    ceiling: int
    prize: int = 0
    """What fixing every variable would be worth. Each one fixed earns its share, which also raises
    the ceiling, and in part the reserve."""


def propagation_budget(network: Network) -> int:
    return 500_000 + 300 * network.size


def shaving_budget(network: Network, strength: str, for_sat: bool) -> Budget:
    size = network.size
    clauses = projected_clauses(network) if for_sat else 0
    patience = min(6 * size, _MOST_PATIENCE)
    budget = Budget(
        allowance=100_000 + patience + clauses // 4,
        per_refutation=15_000 + clauses // 30,
        per_change=300,
        reserve=250_000 + patience + 5 * clauses,
        ceiling=1_000_000 + 40 * size + clauses // 2,
        prize=20_000_000 + 20 * clauses if for_sat else 0,
    )
    if not strength.endswith("_limit"):
        return Budget(*[50 * budget.ceiling] * len(budget))._replace(prize=0)
    return budget if strength == "SACBounds_limit" else Budget(*[4 * steps for steps in budget])


def projected_clauses(network: Network) -> int:
    """Roughly how many clauses the arithmetic takes: one for each pair of values of two operands.

    All other ops take about as many as they have operands, which the size already counts.
    """
    total = 0
    for op in network.ops:
        if type(op) in _ARITHMETIC:
            # A comparison of two integers only matches each value of one with the other.
            fewest = 3 if type(op) is unrolled.CompareOp else 2
            if len(op.args) >= fewest:
                sizes = sorted([arg.domain.size for arg in op.args if arg.hi - arg.lo > 1])
                if len(sizes) >= fewest:
                    total += min(sizes[-1] * sizes[-2], _MOST_CLAUSES)
    return total
