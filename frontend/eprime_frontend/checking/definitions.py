"""Lettings with arguments. A call means the letting's body, with the arguments put in."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from xdsl.ir import Block

from eprime_dialects.support.errors import LimitError, ModelError
from eprime_frontend.checking.context import TextContext
from eprime_frontend.checking.scope import Argument, Definition, Scope
from eprime_frontend.emitter import Call, Typed
from eprime_frontend.error_list import UnknownTypeError
from eprime_frontend.syntax import Node

_LEAST_BUDGET = 50_000
_BUDGET_PER_CHARACTER = 20
"""Calls may expand to this many expressions in all. Nested calls can grow exponentially."""


class Expander:
    """`check` is the checker of expressions, which comes back here for calls and arguments."""

    def __init__(self, context: TextContext, check: Callable[[Node], Typed]) -> None:
        self.context = context
        self.emitter = context.emitter
        self.names = context.names
        self.check = check
        length = len(self.emitter.locator.source.text) if self.emitter.locator else 0
        self.budget = _LEAST_BUDGET + _BUDGET_PER_CHARACTER * length
        self.spent = 0
        self.outermost: Node | None = None
        """The call that is being expanded, as the model's statement has it."""
        self.defining: str | None = None
        """The letting whose body is being checked with no call."""

    def define(self, statement: Node) -> None:
        """Report what is wrong in the body whatever the arguments are, and declare the name."""
        name, (body, *arguments) = statement.value, statement.parts
        self.names.check_new(name)
        definition = Definition(arguments, body, dict(self.names.scope.names))
        errors, before = self.context.errors, self.context.errors.count
        self.defining = name.value
        with self._at(Scope(definition.names), None), self._discarding_ops():
            for argument in arguments:
                if argument.value in self.names.scope.names:
                    errors.add(
                        self.emitter.error(f"{argument.value} is an argument twice", argument)
                    )
                self.names.declare(argument, "argument", None)
            self._check_alone(body)
        self.defining = None
        self.names.declare(name, "function", definition if errors.count == before else None, body)

    def call(self, node: Node, definition: Definition | None) -> Typed:
        if definition and len(node.parts) != len(definition.arguments):
            names = [argument.value for argument in definition.arguments]
            wanted = f"{len(names)} argument{'s' if len(names) > 1 else ''}"
            hint = f"write {node.value.value}({', '.join(names)})"
            message = f"{node.value.value} takes {wanted}, not {len(node.parts)}"
            raise self.emitter.error(message, node, hint)
        if definition is None or self.defining:
            for text in node.parts:
                self._check_alone(text)
            raise UnknownTypeError
        outermost, self.outermost = self.outermost, self.outermost or node
        try:
            return self._expand(node, definition)
        finally:
            self.outermost = outermost

    def _expand(self, node: Node, definition: Definition) -> Typed:
        around = self.names.scope, self.emitter.current_call
        call = Call(self.emitter.position(node), self.emitter.location(node))
        declared = []
        try:
            with self._at(Scope(definition.names), call):
                for name, text in zip(definition.arguments, node.parts, strict=True):
                    declared.append(self.names.declare(name, "argument", Argument(text, *around)))
                return self.check(definition.body)
        finally:
            for declaration, text in zip(declared, node.parts, strict=False):
                if not declaration.is_used and self.spent <= self.budget:
                    with self._discarding_ops():
                        self._check_alone(text)

    def argument(self, argument: Argument) -> Typed:
        """An argument is checked at each use, with the names that its call could see."""
        with self._at(argument.scope, argument.call):
            return self.check(argument.text)

    def spend(self) -> None:
        """Count one expression of an expansion."""
        self.spent += 1
        if self.spent > self.budget and self.outermost:
            self.emitter.current_call = None
            raise LimitError(
                f"with this call, the lettings expand to more than {self.budget:,} expressions",
                self.emitter.position(self.outermost),
                "an argument is copied at each use: name a repeated part by a letting of its own",
            )

    def _check_alone(self, text: Node) -> None:
        try:
            with suppress(UnknownTypeError):
                self.check(text)
        except ModelError as error:
            self.context.errors.add(error)

    @contextmanager
    def _at(self, scope: Scope, call: Call | None) -> Iterator[None]:
        saved = self.names.scope, self.emitter.current_call
        self.names.scope, self.emitter.current_call = scope, call
        try:
            yield
        finally:
            self.names.scope, self.emitter.current_call = saved

    @contextmanager
    def _discarding_ops(self) -> Iterator[None]:
        inserter = self.emitter.inserter
        block, inserter.block = inserter.block, Block()
        try:
            yield
        finally:
            inserter.block.drop_all_references()
            inserter.block = block
