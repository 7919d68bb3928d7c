"""What the recognisers share: a view of a whole module, and the edits that they make to it."""

from __future__ import annotations

from abc import abstractmethod
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import ClassVar, TypeVar

from xdsl.context import Context
from xdsl.dialects.builtin import ModuleOp
from xdsl.pattern_rewriter import PatternRewriter

from eprime_dialects.support.base import Op, Value
from eprime_dialects.support.blocks import Inserter, ops_of, take_ops
from eprime_dialects.unrolled import RequireOp, SearchOp
from eprime_passes.normalise.simplify import simplify
from eprime_passes.rewriting.builder import Builder
from eprime_passes.rewriting.interner import Term
from eprime_passes.rewriting.patterns import Pattern, apply_patterns
from eprime_passes.rewriting.sweep import Sweep, remove_dead_ops

T = TypeVar("T")
OpT = TypeVar("OpT", bound=Op)


class Model:
    """A module as it is between two rewrites. New ops go last."""

    rewriter: PatternRewriter
    is_stale = False
    """Whether the module may have ops that the view lacks."""

    def __init__(self, module: ModuleOp) -> None:
        self.module = module
        self.ops: list[Op] = ops_of(module)
        self.definitions: dict[Value, Term] = {}
        """Values to replace, once the rule has finished. They must not form a cycle."""
        self._constraints: defaultdict[type[Op], list[RequireOp]] = defaultdict(list)
        for op in self.ops:
            if type(op) is RequireOp:
                self._constraints[type(op.args[0].op)].append(op)

    @cached_property
    def build(self) -> Builder:
        """It reuses the module's expressions, so what it makes can be compared with them."""
        self.is_stale = True
        return Builder.over(self.module)

    def required(self, kind: type[OpT]) -> Iterator[tuple[RequireOp, OpT]]:
        """The top-level constraints whose expression is an op of this class."""
        for constraint in self._constraints[kind]:
            if constraint.parent and isinstance(op := constraint.args[0].op, kind):
                yield constraint, op

    def require(self, term: Term, like: RequireOp) -> None:
        """Add a constraint, with the place and the origin of the one that it comes from."""
        self.build.location = like.location
        self.build.require(term, like.origin.data)
        self.rewriter.has_done_action = True

    def erase(self, constraints: Iterable[RequireOp]) -> None:
        for constraint in constraints:
            if constraint.parent:
                self.rewriter.erase(constraint)

    def replace(self, constraints: Sequence[RequireOp], term: Term) -> None:
        self.require(term, constraints[0])
        self.erase(constraints)

    def commit(self) -> None:
        """Carry out the `definitions`, and restore the normal form."""
        if self.definitions:
            _substitute(self.module, self.definitions)
        remove_dead_ops(self.module)
        simplify(self.module, delete=True)


class Recogniser(Pattern[ModuleOp]):
    """A rule that looks at all the constraints before it rewrites any."""

    model: Model
    IS_DEFERRED: ClassVar[bool] = False
    """Whether its `definitions` wait for the next rule, which must read through them."""

    @abstractmethod
    def recognise(self, model: Model) -> None: ...

    def apply(self, op: ModuleOp, rewriter: PatternRewriter) -> None:
        self.model.rewriter = rewriter
        known = len(self.model.definitions)
        self.recognise(self.model)
        rewriter.has_done_action |= len(self.model.definitions) > known


def recognise(ctx: Context, module: ModuleOp, rules: Iterable[Recogniser]) -> None:
    """Apply each rule once. They share one view until one of them changes the module."""
    model, has_changed = None, False
    for rule in rules:
        rule.model = model = model or Model(module)
        has_changed |= apply_patterns(ctx, module, [rule])
        if rule.IS_DEFERRED:
            continue
        if has_changed:
            model.commit()
            model, has_changed = None, False
        elif model.is_stale:
            remove_dead_ops(module)
            model = None


def _substitute(module: ModuleOp, definitions: Mapping[Value, Term]) -> None:
    """Move each definition in front of all uses of its value, and then replace these."""
    inserter = Inserter(module.body.block)
    terms = [term for term in definitions.values() if isinstance(term, Value)]
    keeper = inserter.emit(SearchOp, terms, ("static", False))  # The sweep drops unused values.
    ops: list[Op] = take_ops(module)
    early = dict.fromkeys([op for op in ops if not op.args and op.maybe_value not in definitions])

    def hoist(term: Term) -> None:
        if isinstance(term, Value) and term.op not in early:
            for needed in (definitions.get(term, 0), *term.op.args):
                hoist(needed)
            early[term.op] = None

    for value in terms:
        hoist(value)
    for op in (*early, *[op for op in ops if op not in early]):
        inserter.append(op)
    sweep = Sweep(module)
    replaced = sweep.builder.replaced
    for op in sweep.offering({keeper, *[value.op for value in definitions]}):
        term = True if op is keeper else definitions[op.value]
        sweep.answer(replaced.get(term, term) if isinstance(term, Value) else term)


def components(items: Sequence[T], keys: Callable[[T], Iterable[Hashable]]) -> Iterator[list[T]]:
    """The items, grouped by chains of shared keys. Each group is in breadth-first order."""
    holders: defaultdict[Hashable, list[int]] = defaultdict(list)
    for number, item in enumerate(items):
        for key in keys(item):
            holders[key].append(number)
    seen: set[int] = set()
    for start in range(len(items)):
        if start not in seen:
            seen.add(start)
            group = [start]
            for number in group:
                for key in keys(items[number]):
                    group += (fresh := [n for n in holders.pop(key, ()) if n not in seen])
                    seen.update(fresh)
            yield [items[number] for number in group]
