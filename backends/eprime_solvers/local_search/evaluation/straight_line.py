"""The whole network as one function of local variables, for moves that change much of it.

That is some ten times quicker for each node than following changes, and needs no undoing.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator

from eprime_solvers.local_search.evaluation.formulas import Formula, Values, fill, linear
from eprime_solvers.local_search.evaluation.nodes import Computed, Extremum, Input, Total
from eprime_solvers.local_search.evaluation.state import State

Evaluate = Callable[[Values, list[float], float, float], bool]
"""From the inputs among the values, the weights, a scale for the penalty and a limit: whether
cost + scale * penalty is within the limit. If so, it also stores the value of every node."""

_LARGEST = 20_000
_TERMS_PER_LINE = 50


def size_of(state: State) -> int | None:
    """How many operands the function would read, or None if the network can have none."""
    size, network = 0, state.network
    for node, kind in enumerate(network.nodes):
        if not state.is_live[node] or isinstance(kind, Input):
            continue
        if isinstance(kind, Computed) and all(map(network.is_input, kind.formula.indirect)):
            size += len(kind.formula.reads)
        elif isinstance(kind, Total):
            size += sum(len(term.reads) for _, term in kind.terms)
        elif isinstance(kind, Extremum):
            size += len(kind.sources)
        else:
            return None
    return size if size <= _LARGEST else None


def compile_network(state: State, cost: int) -> Evaluate:
    data: dict[str, object] = {}

    def name_of(datum: object) -> str:
        if type(datum) is int and abs(datum) < 1 << 62:
            return f"({datum:d})"
        data[name := f"d{id(datum)}"] = datum
        return name

    def text_of(formula: Formula) -> str:
        return fill(
            formula.text, [f"n{node}" for node in formula.reads], map(name_of, formula.data)
        )

    def lines() -> Iterator[str]:
        stores = []
        for node, kind in enumerate(state.network.nodes):
            if not state.is_live[node]:
                continue
            if isinstance(kind, Input):
                yield f"n{node} = v[{node}]"
                continue
            stores.append(f"v[{node}] = n{node}")
            if isinstance(kind, Computed):
                yield f"n{node} = {text_of(kind.formula)}"
            elif isinstance(kind, Extremum):
                operands = "".join(f"n{source}, " for source in kind.sources)
                yield f"n{node} = {'max' if kind.is_max else 'min'}(({operands}))"
            elif isinstance(kind, Total):
                yield f"n{node} = {name_of(kind.offset)}"
                for at in range(0, len(kind.terms), _TERMS_PER_LINE):
                    yield f"n{node} += {text_of(linear(kind.terms[at : at + _TERMS_PER_LINE]))}"
        yield "penalty = 0"
        for node in state.network.violations:
            yield f"if n{node}: penalty += weights[{node}] * n{node}"
        yield f"if n{cost} + scale * penalty > limit: return False"
        yield from stores
        yield "return True"

    names: dict[str, Evaluate] = {}
    exec("\n    ".join(["def evaluate(v, weights, scale, limit):", *lines()]), data, names)
    return names["evaluate"]
