"""Staging matrices and domains."""

from __future__ import annotations

from typing import Any

from eprime_dialects import eprime
from eprime_dialects.domain import Domain
from eprime_dialects.eprime import kind_of
from eprime_dialects.errors import ModelError
from eprime_dialects.matrix import Matrix
from eprime_dialects.scalars import Value
from eprime_passes.unroll.code import Code, combine, texts
from eprime_passes.unroll.loops import Nest
from eprime_passes.unroll.stage_integers import IntegerStager


class MatrixStager(IntegerStager):
    def structure(self, value: Value) -> Code:
        """Code for a constant, a cell, a matrix or a domain."""
        op = value.op
        if isinstance(op, eprime.ConstantOp | eprime.DomainOp):
            return self.known(op.data[0])
        if isinstance(op, eprime.IndexOp) and not op.free.data:
            return self._cell(op)
        if isinstance(op, eprime.ApplyOp) and kind_of(value).is_domain:
            return self._domain(op)
        if isinstance(op, eprime.ComprehensionOp):
            return self._comprehension(op)
        if isinstance(op, eprime.MatrixOp):
            return self._literal(op)
        if isinstance(op, eprime.UnboundOp):
            raise ModelError(
                f"the parameter {op.label.data} has no value",
                op.location,
                "give it one in a parameter file",
            )
        code = self._slice(op) if isinstance(op, eprime.IndexOp) else self._rearranged(value)
        # A view of a matrix that no loop changes is made once.
        return code if code.free or code.guarded or code.depth > 1 else self.run_now(code)

    def _cell(self, op: eprime.IndexOp) -> Code:
        matrix = self.code(op.args[0])
        indices = [self.code(arg) for arg in op.args[1:]]
        parts = [matrix, *indices]
        source = self.observed(matrix, op)
        unknown = any(index.symbolic for index in indices)
        in_range = (
            not unknown
            and matrix.indices is not None
            and len(matrix.indices) == len(indices)
            and all(map(_covers, matrix.indices, indices))
        )
        if unknown or (self.warn_undefined and not in_range):
            text = f"index({source}, ({texts(indices)},), {self.where(op)})"
            if kind_of(op.value).is_bool:
                text = f"truth({text})"
        elif matrix.known is not None and not matrix.sliced and any(i.free for i in indices):
            text = self._cells_of(matrix) + "".join([f"[{index.text}]" for index in indices])
        else:
            text = source + "".join([f".at[{index.text}]" for index in indices])
        code = combine(text, parts, lo=matrix.lo, hi=matrix.hi)
        if in_range:
            return code
        return code._replace(partial=True, guarded=code.guarded or unknown)

    def _cells_of(self, matrix: Code) -> str:
        """A name for a known matrix as nested dictionaries, which are quicker to index."""
        name = f"{matrix.text}_cells"
        if name not in self.program.names:
            self.program.names[name] = _nested(matrix.known)
        return name

    def _slice(self, op: eprime.IndexOp) -> Code:
        matrix = self.code(op.args[0])
        indices = [self.code(arg) for arg in op.args[1:]]
        spec = [index.text for index in indices]
        for dimension in op.free.data:
            spec.insert(dimension, "None")
        source = self.observed(matrix, op) if indices else matrix.text
        is_bool = kind_of(op.value).is_bool
        unknown = any(index.symbolic for index in indices)
        function = "slice" if unknown or matrix.known is None else "known_slice"
        text = f"{function}({source}, ({', '.join(spec)},), {is_bool}, {self.where(op)})"
        code = combine(text, [matrix, *indices], lo=matrix.lo, hi=matrix.hi, sliced=True)
        if not unknown and matrix.indices is not None and len(matrix.indices) == len(spec):
            domains = list(enumerate(matrix.indices))
            if all(map(_covers, [d for at, d in domains if at not in op.free.data], indices)):
                free = [Domain.interval(1, d.size) for at, d in domains if at in op.free.data]
                return code._replace(indices=tuple(free))
        return code._replace(partial=True, guarded=code.guarded or unknown)

    def _rearranged(self, value: Value) -> Code:
        op = value.op
        args = [self.code(arg) for arg in op.args]
        if isinstance(op, eprime.FlattenOp):
            text = f"flatten({args[0].text}, {op.levels.data})"
        else:
            text = f"{'cat' if op.data == ('cat',) else 'listed'}({texts(args)})"
        sliced = kind_of(value).rank > 1 and any(arg.sliced for arg in args)
        return _holding(text, args, sliced)

    def _item(self, item: Value, matrix: Value) -> Code:
        is_converted = not kind_of(matrix).is_bool and not kind_of(item).rank
        return self.integer(item) if is_converted else self.code(item)

    def _literal(self, op: eprime.MatrixOp) -> Code:
        count = len(op.args) - op.indexed.data
        items = [self._item(arg, op.value) for arg in op.args[:count]]
        code = _holding(f"Matrix([{texts(items)}])", items, any(item.sliced for item in items))
        if not op.indexed.data:
            is_vector = kind_of(op.value).rank == 1
            return code._replace(indices=(Domain.interval(1, count),)) if is_vector else code
        index = self.constant(op.args[-1])
        text = f"matrix([{texts(items)}], {index.text}, {self.where(op)})"
        return combine(
            text, [*items, index], lo=code.lo, hi=code.hi, sliced=code.sliced, risky=True
        )

    def _comprehension(self, op: eprime.ComprehensionOp) -> Code:
        nest = Nest()
        item = self._item(self.extend(nest, op), op.value)
        parts = [self.generator(nest, [f"yield {item.text}"], [item], stored=True)]
        parts += map(self.constant, op.args)
        text = f"collect({texts(parts)}, {'' if op.args else 'None, '}{self.where(op)})"
        code = combine(text, parts, lo=item.lo, hi=item.hi, sliced=item.sliced)
        return code._replace(risky=True) if op.args else code

    def _domain(self, op: eprime.ApplyOp) -> Code:
        function = op.function.data
        if function == "indexOf":
            matrix = self.code(op.args[0])
            text = f"Domain({self.observed(matrix, op)}.index)"
            return combine(text, [matrix], symbolic=False)
        first, *rest = args = [self.constant(arg) for arg in op.args]
        if function in ("range", "single"):
            ends = first.text, args[-1].text
            return combine(
                f"interval({', '.join(ends)})" if rest else f"single({first.text})",
                args,
                lo=first.lo,
                hi=max(first.lo, args[-1].hi),
                ends=ends if rest or first.depth < 3 else None,
            )
        if function in ("from", "upto"):
            low, high = (first.text, "OPEN") if function == "from" else ("-OPEN", first.text)
            return combine(f"interval({low}, {high})", args)
        if function == "matrixDomain":
            return combine(f"matrix_domain({texts(args)})", args)
        if function == "toSet":
            return _holding(f"of_values({first.text}.items)", args, False)
        return _holding(f"{first.text}.{function}({texts(rest)})", args, False)


def _nested(matrix: Matrix) -> dict[int, Any]:
    if not matrix.items or type(matrix.items[0]) is not Matrix:
        return matrix.at
    return type(matrix.at)({index: _nested(row) for index, row in matrix.at.items()})


def _covers(domain: Domain, index: Code) -> bool:
    return index.lo <= index.hi and Domain.interval(index.lo, index.hi).is_subset(domain)


def _holding(text: str, parts: list[Code], sliced: bool) -> Code:
    """Code for a matrix or a domain whose values all come from its parts."""
    if not parts:
        return Code(text)
    lo, hi = min(part.lo for part in parts), max(part.hi for part in parts)
    return combine(text, parts, lo=lo, hi=hi, sliced=sliced)
