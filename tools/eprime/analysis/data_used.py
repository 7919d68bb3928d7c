"""Which parameters and constants one instance of a constraint reads."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import suppress
from itertools import islice

from xdsl.dialects.builtin import ModuleOp

from eprime.reference import Evaluator
from eprime.reference.expressions import DECISIONS, expect
from eprime_dialects import eprime
from eprime_dialects.semantics.matrix import Constant, Matrix, UndefinedError
from eprime_dialects.semantics.notation import Notation, Plain, cell_of, cell_text
from eprime_dialects.support.base import Value
from eprime_dialects.support.blocks import ops_of
from eprime_dialects.support.errors import Position, position_of
from eprime_dialects.support.legend import legend_of

_MOST_READS = 200
_LARGEST_MATRIX = 12


class DataUsed:
    def __init__(self, model: ModuleOp) -> None:
        self._expressions, self._legend = Evaluator(model).expressions, legend_of(model)
        self._constraints = {
            position_of(op.location): op.args[0]
            for op in ops_of(model)
            if isinstance(op, eprime.RequireOp)
        }

    def by(self, position: Position, quantifiers: Mapping[str, Constant]) -> dict[str, Plain]:
        """Such as `{"clue[3, 1]": 7}`, for the constraint that starts at this position."""
        if position not in self._constraints:
            return {}
        return dict(islice(self._reads(self._constraints[position], quantifiers), _MOST_READS))

    def _reads(self, value: Value, bound: Mapping[str, Constant]) -> Iterator[tuple[str, Plain]]:
        op = value.op
        if isinstance(op, eprime.FindOp | eprime.GeneratorOp) or eprime.kind_of(value).is_domain:
            return
        if isinstance(op, eprime.ComprehensionOp):
            yield from self._reads_in_loop(value, bound)
        elif named := self._name_of(value):
            name, notation = named
            with suppress(UndefinedError):
                constant = self._expressions.closures[value].run()
                if isinstance(constant, int) or (
                    isinstance(constant, Matrix) and len(constant.cells()) <= _LARGEST_MATRIX
                ):
                    yield name, notation.plain(constant)
        else:
            for arg in op.args:
                yield from self._reads(arg, bound)

    def _reads_in_loop(
        self, value: Value, bound: Mapping[str, Constant]
    ) -> Iterator[tuple[str, Plain]]:
        loop = self._expressions.loops[value]
        is_bound = all(generator.op.label.data in bound for generator in loop.generators)
        for generator in loop.generators if is_bound else ():
            generator.cell[0] = bound[generator.op.label.data]
        with suppress(UndefinedError):
            for _ in [None] if is_bound else self._expressions.steps(loop)():
                for part in (*loop.conditions, loop.element):
                    yield from self._reads(part, bound)

    def _name_of(self, value: Value) -> tuple[str, Notation] | None:
        """The text of a named constant, or of an element or slice of one at constant indices."""
        op, closures = value.op, self._expressions.closures
        if isinstance(op, eprime.LettingOp):
            return op.label.data, self._legend.of(op.label.data)
        if not isinstance(op, eprime.IndexOp) or closures[value].names & DECISIONS:
            return None
        matrix, *indices = op.args
        if not isinstance(matrix.op, eprime.LettingOp):
            return None
        name, free = matrix.op.label.data, op.free.data
        cells, axes = self._legend.of(name)
        axes = axes or (None,) * (len(indices) + len(free))
        fixed = [axis for at, axis in enumerate(axes) if at not in free]
        try:
            numbers = [expect(int, closures[index].run()) for index in indices]
        except UndefinedError:
            return None
        texts = list(map(cell_text, map(cell_of, numbers, fixed)))
        for at in free:
            texts.insert(at, "..")
        return f"{name}[{', '.join(texts)}]", Notation(cells, tuple([axes[at] for at in free]))
