"""Staging constants, matrices, their cells and their slices."""

from __future__ import annotations

from collections.abc import Sequence

from eprime_dialects import eprime
from eprime_dialects.eprime import ApplyOp, kind_of
from eprime_dialects.semantics.domain import Domain
from eprime_dialects.semantics.eprime_types import Operator
from eprime_dialects.semantics.matrix import Matrix
from eprime_dialects.support.base import Op
from eprime_dialects.support.errors import ModelError
from eprime_passes.unroll.code import Code, combine, container, texts
from eprime_passes.unroll.loops import Nest
from eprime_passes.unroll.stage.stager import Handlers, Stager


def _constant(stager: Stager, op: eprime.ConstantOp) -> Code:
    return stager.known(op.literal.data)


def _unbound(stager: Stager, op: eprime.UnboundOp) -> Code:
    hint = "give it one in a parameter file"
    raise ModelError(f"the parameter {op.label.data} has no value", op.location, hint)


def _once(stager: Stager, view: Code) -> Code:
    """A view of a matrix that no loop changes is made once."""
    return view if view.free or view.guarded or view.depth > 1 else stager.run_now(view)


def _index(stager: Stager, op: eprime.IndexOp) -> Code:
    matrix, indices = stager.code(op.matrix), list(map(stager.code, op.indices))
    if op.free.data:
        return _once(stager, _slice(stager, op, matrix, indices))
    return _cell(stager, op, matrix, indices)


def _cell(stager: Stager, op: eprime.IndexOp, matrix: Code, indices: list[Code]) -> Code:
    source = stager.observed(matrix, op)
    unknown = any(index.symbolic for index in indices)
    in_range = (
        not unknown
        and matrix.indices is not None
        and len(matrix.indices) == len(indices)
        and all(map(_covers, matrix.indices, indices))
    )
    if unknown or (not in_range and stager.may_warn(op)):
        function = stager.matrices.index if unknown else stager.matrices.cell
        text = stager.call(function, source, f"({texts(indices)},)", stager.use(op, indices))
        if unknown and kind_of(op.value).is_bool:
            text = stager.call(stager.runtime.truth, text)
    elif matrix.known is not None and not matrix.sliced and any(i.free for i in indices):
        text = _cells_of(stager, matrix) + "".join([f"[{index.text}]" for index in indices])
    else:
        text = source + "".join([f".at[{index.text}]" for index in indices])
    code = combine(text, [matrix, *indices], lo=matrix.lo, hi=matrix.hi)
    return code if in_range else code._replace(partial=True, guarded=code.guarded or unknown)


def _cells_of(stager: Stager, matrix: Code) -> str:
    """A name for a known matrix as nested dictionaries, which are quicker to index."""
    name = f"{matrix.text}_cells"
    if name not in stager.program.names:
        stager.program.names[name] = _nested(matrix.known)
    return name


class _Rows(dict[int, object]):
    def __init__(self, matrix: Matrix) -> None:
        self.matrix = matrix

    def __missing__(self, index: int) -> object:
        row = self[index] = _nested(self.matrix.at[index])
        return row


def _nested(matrix: Matrix) -> dict[int, object]:
    return _Rows(matrix) if matrix.items and type(matrix.items[0]) is Matrix else matrix.at


def _covers(domain: Domain, index: Code) -> bool:
    return index.lo <= index.hi and Domain.interval(index.lo, index.hi).is_subset(domain)


def _slice(stager: Stager, op: eprime.IndexOp, matrix: Code, indices: list[Code]) -> Code:
    spec = [index.text for index in indices]
    for dimension in op.free.data:
        spec.insert(dimension, "None")
    unknown = any(index.symbolic for index in indices)
    text = stager.call(
        stager.matrices.slice if unknown or matrix.known is None else stager.matrices.known_slice,
        stager.observed(matrix, op) if indices else matrix,
        f"({', '.join(spec)},)",
        str(kind_of(op.value).is_bool),
        stager.use(op, indices),
    )
    code = combine(text, [matrix, *indices], lo=matrix.lo, hi=matrix.hi, sliced=True)
    if not unknown and matrix.indices is not None and len(matrix.indices) == len(spec):
        domains = list(enumerate(matrix.indices))
        if all(map(_covers, [d for at, d in domains if at not in op.free.data], indices)):
            free = [Domain.interval(1, d.size) for at, d in domains if at in op.free.data]
            return code._replace(indices=tuple(free))
    return code._replace(partial=True, guarded=code.guarded or unknown)


def _subrange(stager: Stager, op: ApplyOp) -> Code:
    source, *constants = op.arguments
    matrix, (dimension, span) = stager.code(source), map(stager.constant, constants)
    if dimension.known not in range(kind_of(source).rank):
        raise ModelError("the matrix has no such dimension", op.location)
    runtime = stager.matrices
    function = runtime.subrange if matrix.known is None else runtime.known_subrange
    text = stager.call(
        function, stager.observed(matrix, op), dimension, span, stager.use(op, [span])
    )
    return combine(text, [matrix, span], lo=matrix.lo, hi=matrix.hi, partial=True)


def _rearranged(stager: Stager, op: Op, text: str, args: Sequence[Code]) -> Code:
    sliced = kind_of(op.value).rank > 1 and any(arg.sliced for arg in args)
    return _once(stager, container(text, args, sliced))


def _flatten_levels(stager: Stager, op: eprime.FlattenOp) -> Code:
    matrix = stager.code(op.matrix)
    text = stager.call(stager.matrices.flatten, matrix, str(op.levels.data))
    return _rearranged(stager, op, text, [matrix])


def _joined(stager: Stager, op: ApplyOp) -> Code:
    """`cat`, `list` and `flatten`."""
    args = list(map(stager.code, op.arguments))
    function = stager.matrices.cat if op.function.data is Operator.CAT else stager.matrices.listed
    return _rearranged(stager, op, stager.call(function, *args), args)


def _literal(stager: Stager, op: eprime.MatrixOp) -> Code:
    items = [stager.converted(item, op.value) for item in op.items]
    cells = f"[{texts(items)}]"
    code = container(stager.call(Matrix, cells), items, any(item.sliced for item in items))
    if op.index_domain is None:
        is_vector = kind_of(op.value).rank == 1
        return code._replace(indices=(Domain.interval(1, len(items)),)) if is_vector else code
    index = stager.constant(op.index_domain)
    text = stager.call(stager.matrices.matrix, cells, index, stager.where(op))
    return combine(text, [*items, index], lo=code.lo, hi=code.hi, sliced=code.sliced, risky=True)


def _comprehension(stager: Stager, op: eprime.ComprehensionOp) -> Code:
    nest = Nest()
    item = stager.converted(stager.extend(nest, op), op.value)
    items = stager.generator(nest, [f"yield {item.text}"], [item], stored=True)
    index = Code("None") if op.index_domain is None else stager.constant(op.index_domain)
    text = stager.call(stager.matrices.collect, items, index, stager.where(op))
    code = combine(text, [items, index], lo=item.lo, hi=item.hi, sliced=item.sliced)
    return code._replace(risky=True) if op.index_domain else code


HANDLERS: Handlers = {
    eprime.ConstantOp: _constant,
    eprime.UnboundOp: _unbound,
    eprime.IndexOp: _index,
    eprime.FlattenOp: _flatten_levels,
    eprime.MatrixOp: _literal,
    eprime.ComprehensionOp: _comprehension,
    Operator.SUBRANGE: _subrange,
    Operator.CAT: _joined,
    Operator.LIST: _joined,
    Operator.FLATTEN: _joined,
}
