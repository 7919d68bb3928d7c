"""The inputs that are to blame for a violation, or for the cost."""

from __future__ import annotations

from random import Random

from eprime_solvers.local_search.evaluation.formulas import Values
from eprime_solvers.local_search.evaluation.network import Network
from eprime_solvers.local_search.evaluation.nodes import Computed, Total

_MOST_VISITS = 100


def culprits(network: Network, values: Values, root: int, random: Random) -> list[int]:
    """A sample of the inputs that could lower the root's value."""
    found: list[int] = []
    waiting, seen = [(root, -1)], {root}
    for _ in range(_MOST_VISITS):
        if not waiting:
            break
        node, way = waiting.pop()
        kind = network.nodes[node]
        if isinstance(kind, Total) and way:
            sources = kind.movable(values, way)
        else:
            sources = [(source, 0) for source in kind.suspects(node, values)]
        if len(sources) > 1:
            sources = random.sample(sources, min(len(sources), _MOST_VISITS))
        for source, source_way in sources:
            if network.is_input(source):
                found.append(source)
            elif source not in seen:
                seen.add(source)
                if isinstance(kind, Computed):
                    source_way = _way(kind, node, source, values) * way
                waiting.append((source, source_way))
    return found


def _way(kind: Computed, node: int, source: int, values: Values) -> int:
    """Whether the formula rises (1) or falls (-1) with the source, if one step shows that."""
    own = values[source]
    try:
        for step in (1, -1):
            values[source] = own + step
            if change := kind.formula.evaluate(values) - values[node]:
                return step if change > 0 else -step
    except IndexError:
        pass  # The step left a table.
    finally:
        values[source] = own
    return 0
