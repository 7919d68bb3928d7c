"""Writing an instance as a model that has no parameters and no quantifiers."""

from __future__ import annotations

import re
from itertools import count, product
from typing import IO

from xdsl.dialects.builtin import ModuleOp

from eprime_backends.essence_prime.expressions import Binding, Expressions, Text, vector
from eprime_dialects import unrolled
from eprime_dialects.semantics.domain import Domain
from eprime_dialects.support.base import Op, Value
from eprime_dialects.support.blocks import ops_of, users_of
from eprime_dialects.support.errors import position_of

_LONGEST_REPEATED = 60
"""A shared expression with a longer text gets a variable, so that the file cannot blow up."""


def write_model(module: ModuleOp, output: IO[str]) -> None:
    output.write(_Writer(module).text())


class _Writer:
    """The finds keep their names and shapes, so that a solution is one of the original model."""

    def __init__(self, module: ModuleOp) -> None:
        self._ops: list[Op] = ops_of(module)
        self._finds = [op for op in self._ops if isinstance(op, unrolled.FindOp)]
        self._names = {op.label.data for op in self._finds}
        self._numbers = count(1)
        self._texts: dict[Value, Text] = {}
        self._expressions = Expressions(self._texts, self._named_constant)
        self._constants: dict[str, str] = {}
        self._declarations: list[str] = []
        self._control: list[str] = []
        self._objective: list[str] = []
        self._constraints: list[tuple[str, str]] = []
        """Each with a comment on where it comes from."""

    def text(self) -> str:
        derived_cells = [pair for op in self._finds for pair in self._declare(op)]
        for op in self._ops:
            if op.maybe_value:
                self._define(op)
            else:
                self._state(op)
        for name, value in derived_cells:
            self._equate(name, value, "")
        lettings = [f"letting {name} = {text}" for text, name in self._constants.items()]
        lines = ["language ESSENCE' 1.0", *lettings, *self._declarations]
        lines += [*self._control, *self._objective, "such that"]
        constraints = self._constraints or [("true", "")]
        for at, (text, comment) in enumerate(constraints, 1):
            lines.append(f"    {text}{',' if at < len(constraints) else ''}{comment}")
        return "\n".join(lines) + "\n"

    def _declare(self, find: unrolled.FindOp) -> list[tuple[str, Value]]:
        """Give its variables their names, and return the cells that are something else."""
        label, (indices, base) = find.label.data, find.shape.data
        matrix = f"matrix indexed by {vector(indices)} of " if indices else ""
        self._declarations.append(f"find {label} : {matrix}{base}")
        derived = []
        for place, cell in zip(product(*map(_index_texts, indices)), find.cells, strict=True):
            name = label + (vector(place) if place else "")
            is_own = isinstance(cell.op, unrolled.VarOp) and cell.is_bool == base.is_bool
            if not is_own or cell in self._texts:
                derived.append((name, cell))
                continue
            self._texts[cell] = Text(name)
            if cell.domain != base:
                narrowed = self._expressions.test(Text(name), cell.domain, base)
                self._constraints.append((narrowed.text, ""))
        return derived

    def _define(self, op: Op) -> None:
        value = op.value
        if isinstance(op, unrolled.VarOp):
            if value not in self._texts:
                self._texts[value] = Text(self._auxiliary(value, op.label.data))
            return
        self._texts[value] = self._expressions.of(op)
        uses = sum(not isinstance(user, unrolled.HintOp) for user in users_of(value))
        is_nested = any(not isinstance(user, unrolled.RequireOp) for user in users_of(value))
        if uses > 1 and is_nested and len(self._texts[value].text) > _LONGEST_REPEATED:
            name = self._auxiliary(value, "")
            self._equate(name, value, "  $ shared")
            self._texts[value] = Text(name)

    def _state(self, op: Op) -> None:
        texts = [self._texts[arg].text for arg in op.args]
        if isinstance(op, unrolled.RequireOp):
            self._constraints.append((self._expressions.boolean(op.condition).text, _source(op)))
        elif isinstance(op, unrolled.ObjectiveOp):
            goal = texts[0] if len(texts) == 1 else vector(texts)
            self._objective.append(f"{'maximising' if op.maximise.data else 'minimising'} {goal}")
        elif isinstance(op, unrolled.SearchOp):
            if op.distinct.data:
                self._control.append(f"branching on {vector(texts)}")
            if op.heuristic.data != "static":
                self._control.append(f"heuristic {op.heuristic.data}")

    def _equate(self, name: str, value: Value, comment: str) -> None:
        text = self._texts[value].within(Binding.COMPARISON)
        self._constraints.append((f"{name} = {text}", comment))

    def _auxiliary(self, value: Value, label: str) -> str:
        name = self._fresh("aux" + re.sub(r"\W+", "_", f"_{label}_", flags=re.ASCII) * bool(label))
        self._declarations.append(f"find {name} : {value.domain}")
        return name

    def _named_constant(self, text: str) -> str:
        if text not in self._constants:
            self._constants[text] = self._fresh("data")
        return self._constants[text]

    def _fresh(self, stem: str) -> str:
        return next(name for n in self._numbers if (name := f"{stem}{n}") not in self._names)


def _index_texts(index: Domain) -> list[str]:
    return ["false", "true"] if index.is_bool else list(map(str, index.values()))


def _source(op: unrolled.RequireOp) -> str:
    if (position := position_of(op.location)) is None:
        return ""
    values = [f", {name} = {str(v).lower()}" for name, v in zip(*op.origin.data, strict=True)]
    return f"  $ line {position.line}{''.join(values)}"
