"""Tables as multi-valued decision diagrams."""

from __future__ import annotations

from collections.abc import Sequence

from eprime_dialects import sat
from eprime_dialects.cnf.clauses import Cnf, negated
from eprime_dialects.sat import TRUE, Column
from eprime_dialects.semantics.matrix import diagram_layers
from eprime_passes.sat.encodings.base import TableEncoding


class MddTable(TableEncoding):
    """table(columns, rows)  →  a literal for each node and edge of the rows' decision diagram.

    The diagram is the trie of the rows, with equal subtrees merged. An edge implies its two ends
    and its value. A node implies an edge in and an edge out, and a value implies one of its edges.
    Unit propagation keeps GAC. Binary tables are left for the support encoding.
    """

    def wants(self, op: sat.TableOp) -> bool:
        return len(op.columns.data) > 2

    def encode(self, cnf: Cnf, columns: Sequence[Column], rows: Sequence[tuple[int, ...]]) -> None:
        layers = diagram_layers(rows)
        sources = [TRUE]
        for column, layer, width in zip(columns, layers, [*map(len, layers[1:]), 1], strict=True):
            targets = cnf.fresh_many(width) if width > 1 else [TRUE]
            literal_of = dict(zip(*column, strict=True))
            entering: list[list[int]] = [[] for _ in targets]
            labelled: dict[int, list[int]] = {value: [] for value in column.values}
            for source, node in zip(sources, layer, strict=True):
                # A node's only edge is taken exactly when the node is reached.
                edges = cnf.fresh_many(len(node)) if len(node) > 1 else [source]
                if len(node) > 1:
                    cnf.add(-source, *edges)
                    cnf.add_each(negated(edges), source)
                for edge, (value, child) in zip(edges, node, strict=True):
                    cnf.add(-edge, literal_of[value])
                    cnf.add(-edge, targets[child])
                    entering[child].append(edge)
                    labelled[value].append(edge)
            if len(targets) > 1:
                for target, edges in zip(targets, entering, strict=True):
                    cnf.add(-target, *edges)
            for value, edges in labelled.items():
                cnf.add(-literal_of[value], *edges)
            sources = targets
