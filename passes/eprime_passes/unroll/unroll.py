"""Running the statements of a model, each staged as Python, to build its instance."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from math import prod
from time import perf_counter
from typing import Any

from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp, UnitAttr
from xdsl.ir import Block
from xdsl.passes import ModulePass

from eprime_dialects import eprime, unrolled
from eprime_dialects.semantics.matrix import Matrix, Shape, UndefinedError
from eprime_dialects.semantics.notation import Legend
from eprime_dialects.support.attributes import Origin
from eprime_dialects.support.base import Op, Value
from eprime_dialects.support.blocks import ops_of
from eprime_dialects.support.context import Reporter, reporter_of
from eprime_dialects.support.errors import LimitError, ModelError, WhereError, position_of
from eprime_dialects.support.legend import legend_of
from eprime_passes.rewriting.builder import Builder
from eprime_passes.rewriting.interner import Term
from eprime_passes.rewriting.sweep import remove_dead_ops
from eprime_passes.unroll.code import Code, indent
from eprime_passes.unroll.finds import SparseFind, declare
from eprime_passes.unroll.fixing import Fixer
from eprime_passes.unroll.limits import Limits
from eprime_passes.unroll.loops import Nest
from eprime_passes.unroll.matrix_runtime import dimensions
from eprime_passes.unroll.parameters import Conformer
from eprime_passes.unroll.runtime import Runtime
from eprime_passes.unroll.stage import choices, domains, integers, logic, matrices, predicates
from eprime_passes.unroll.stage.stager import Language, Stager
from eprime_passes.unroll.undefined import UndefinedWarnings

LANGUAGE = Language(
    {
        **integers.HANDLERS,
        **choices.HANDLERS,
        **predicates.HANDLERS,
        **matrices.HANDLERS,
        **domains.HANDLERS,
    },
    logic.boolean,
    logic.tests,
)
_CELLS_PER_ROW = 16
"""What a row of a matrix costs, beside its cells."""
_LEAST_SPARSE = 50_000
"""A smaller matrix is quicker to make whole than cell by cell."""


class _Unroller:
    def __init__(
        self, options: UnrollPass, block: Block, reporter: Reporter, legend: Legend
    ) -> None:
        self.legend = legend
        self.reporter = reporter
        self.max_variables = options.max_variables
        self.variables = self.joined_cells = 0
        self.reserve = bytes(1 << 25)
        """Memory to give back when it has run out, so that the error can still be reported."""
        self.drops_unused = options.drop_unused
        self.sparse_finds: list[SparseFind] = []
        self.builder = Builder(block, share=options.share)
        self.builder.keeps_repeats = options.repeats
        self.builder.max_rank = options.max_size
        warnings = UndefinedWarnings(reporter, options.warn_undefined)
        self.limits = Limits(self.builder, reporter, options.max_steps, options.max_memory)
        self.runtime = Runtime(self.builder, warnings, self.limits)
        self.stager = Stager(LANGUAGE, self.runtime, options.marks)
        self.program = self.stager.program
        self.fixer = Fixer(self.builder) if options.fix else None
        self.post = (self.fixer or self.builder).require
        self.handlers: dict[type[Op], Callable[..., None]] = {
            eprime.LettingOp: self.letting,
            eprime.DefineOp: self.define,
            eprime.FindOp: self.find,
            eprime.WhereOp: self.where,
            eprime.RequireOp: self.require,
            eprime.ObjectiveOp: self.objective,
            eprime.SearchOp: self.search,
        }

    def run(self, op: Op) -> None:
        handler = self.handlers.get(type(op))
        if handler is not None:
            started = perf_counter()
            self.builder.location = op.location
            self.stager.guards.add_statement(op)
            try:
                handler(op)
            except MemoryError:
                del self.reserve
                raise LimitError("unrolling this runs out of memory", op.location) from None
            finally:
                if position := position_of(op.location):
                    self.reporter.unroll_seconds[position] += perf_counter() - started
        elif op.dialect_name() != "eprime":
            raise ModelError(f"eprime-unroll works on the eprime dialect, not on {op.name}")

    def evaluate(self, code: Code) -> Any:
        return self.program.evaluate(code.text) if code.known is None else code.known

    def constant(self, value: Value, op: Op, what: str) -> Any:
        try:
            result = self.runtime.constant(self.evaluate(self.stager.code(value)), op.location)
        except UndefinedError:
            hint = "look for an index out of range, or a division by zero"
            raise ModelError(f"{what} is undefined", op.location, hint) from None
        if self.runtime.guards:
            raise ModelError(f"{what} must not depend on a decision variable", op.location)
        return result

    def letting(self, op: eprime.LettingOp) -> None:
        name, source = op.label.data, op.source
        value = self.constant(source, op, f"the value of {name}")
        code = self.stager.code(source)
        self._count_cells(value, op)
        if op.domain is not None:
            domain = self.constant(op.domain, op, f"the domain of {name}")
            conformer = Conformer(name, source.op, self.reporter, self.legend.of(name))
            value = conformer.conform(value, domain)
        if type(value) is bool and not eprime.kind_of(op.value).is_bool:
            value = int(value)
        is_same = code.known is value
        self.stager.codes[op.value] = (
            code if is_same else self.stager.known(value, False, code.sliced)
        )

    def _count_cells(self, value: object, op: eprime.LettingOp | eprime.DefineOp) -> None:
        """Each letting can double the one before it, with no loop for a limit to watch."""
        if isinstance(op.source.op, eprime.ApplyOp | eprime.MatrixOp) and isinstance(value, Matrix):
            *outer, last = (index.size for index in dimensions(value))
            self.joined_cells += prod(outer) * (last + _CELLS_PER_ROW)
            self.limits.expect_items(self.joined_cells, op.location)

    def define(self, op: eprime.DefineOp) -> None:
        """The expression is built once, and each use repeats its condition for being defined."""
        stager, code = self.stager, self.stager.code(op.source)
        thing, defined = self.runtime.attempt(lambda: self.evaluate(code))
        self._count_cells(thing, op)
        named = stager.known(thing, True, code.sliced)
        if defined is not True:
            text = stager.call(self.runtime.assuming, self.program.bind(defined), named)
            named = Code(text, symbolic=True, partial=True, guarded=True, sliced=code.sliced)
        stager.codes[op.value] = named

    def find(self, op: eprime.FindOp) -> None:
        name = op.label.data
        domain = self.constant(op.domain, op, f"the domain of {name}")
        shape = domain if isinstance(domain, Shape) else Shape((), domain)
        if not all(part.is_finite for part in (*shape.indices, shape.base)):
            hint = "give every range both ends, as in int(1..10)"
            raise ModelError(f"the domain of {name} must be finite", op.location, hint)
        self.variables += shape.size
        if max(self.variables, _rows(shape)) > self.max_variables:
            raise LimitError(
                f"with {name} the model has more than {self.max_variables:,} variables",
                op.location,
                "raise the limit with --max-variables",
            )
        if shape.size and not shape.base:
            message = f"the domain of {name} is empty, so there is no solution"
            self.reporter.warn(message, op.location)
        if self.drops_unused and shape.base and shape.size >= _LEAST_SPARSE:
            sparse = SparseFind(self.builder, name, shape, self.fixer, self.limits)
            self.sparse_finds.append(sparse)
            text = self.program.bind(sparse.matrix)
            code = Code(text, symbolic=True, known=sparse.matrix, indices=shape.indices)
        else:
            self.limits.expect_ops(shape.size, f"{name}, with {shape.size:,} cells,", op.location)
            code = self.stager.known(declare(self.builder, name, shape, self.fixer), symbolic=True)
        self.stager.codes[op.value] = code

    def where(self, op: eprime.WhereOp) -> None:
        if not self.constant(op.condition, op, "this condition"):
            raise WhereError("the parameters break this where statement", op.location)

    def require(self, op: eprime.RequireOp) -> None:
        lines = []
        for part in logic.parts(self.stager, op.condition, False, True):
            posting, code = logic.statements(self.stager, [part], True, self._posting, (), True)
            if code.partial:
                verdict = self.stager.call(self.post, str(part.negated))
                posting = ["try:", *indent(posting), f"except Undefined: {verdict}"]
            lines += posting
        self.program.evaluate(self.program.function((), lines or ["pass"]))

    def _posting(self, code: Code, nests: Sequence[Nest]) -> list[str]:
        loops = [loop for nest in nests for loop in nest.loops]
        if not loops:
            return [self.stager.call(self.post, code)]
        labels = self.program.bind(tuple(loop.label for loop in loops))
        values = ", ".join(loop.variable for loop in loops)
        origin = self.stager.call(Origin, labels, f"({values},)")
        return [f"t = {code.text}", f"if t is not True: {self.stager.call(self.post, 't', origin)}"]

    def _cells(self, values: Sequence[Value]) -> list[Term]:
        things = [self.evaluate(self.stager.code(value)) for value in values]
        return self.stager.matrices.listed(*things).cells()

    def objective(self, op: eprime.ObjectiveOp) -> None:
        """An assignment for which the objective is undefined is no solution."""
        try:
            levels = self._cells(op.args) or [0]
        except UndefinedError:
            levels = [0]
            self.builder.require(False)
        self.builder.require(self.runtime.take_guards(0))
        self.builder.emit(unrolled.ObjectiveOp, self.builder.values(levels), op.data)

    def search(self, op: eprime.SearchOp) -> None:
        try:
            cells = self._cells(op.args)
        except UndefinedError:
            raise ModelError("an item of this branching list is undefined", op.location) from None
        self.runtime.guards.clear()
        order = dict.fromkeys(cell for cell in cells if isinstance(cell, Value))
        self.builder.emit(unrolled.SearchOp, list(order), op.data)


def _rows(shape: Shape) -> int:
    """The most rows at any depth, which can be many even when there are no cells."""
    most = count = 1
    for index in shape.indices:
        count *= index.size
        most = max(most, count)
    return most


@dataclass(frozen=True)
class UnrollPass(ModulePass):
    """Check and substitute the parameters, unroll quantifiers, and make partial functions total.

    forall i : int(1..2) . M[i] / y = i  →  require(y != 0), require(M[1] / y = 1), ...

    Equal expressions are built once, across constraints only with `share`. `marks` keeps
    `makeTable` for tabulation, and `repeats` keeps each copy of a constraint with its own origin.
    With `fix`, a cell that one constraint fixes is a constant in the later ones. An expression
    that is certainly undefined, and not behind a guard, gets a warning; with `warn_undefined`, so
    does any that may be undefined. The limits are on variables, expressions, loop steps and bytes.
    The old block is detached from the module unharmed.

    Keeps the solution set, unless `drop_unused` is set: then the cells of a large matrix that
    nothing mentions get no variable, and take their least value.
    """

    name = "eprime-unroll"
    share: bool = True
    marks: bool = False
    repeats: bool = False
    fix: bool = False
    warn_undefined: bool = False
    max_variables: int = 10_000_000
    max_size: int = 30_000_000
    max_steps: int = 2_000_000_000
    max_memory: int | None = None
    drop_unused: bool = False

    @property
    def KEEPS_SOLUTIONS(self) -> bool:
        return not self.drop_unused

    def apply(self, ctx: Context, op: ModuleOp) -> None:
        block = Block()
        unroller = _Unroller(self, block, reporter_of(ctx), legend_of(op))
        for statement in ops_of(op):
            unroller.run(statement)
        for find in unroller.sparse_finds:
            find.finish()
        op.body.detach_block(op.body.block)
        op.body.add_block(block)
        if not self.share:
            op.attributes[unrolled.UNSHARED] = UnitAttr()
        remove_dead_ops(op)
