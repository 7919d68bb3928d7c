"""What the passes need to know of a global constraint. See docs/extending/adding-a-global.md."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping, Sequence
from typing import Any, ClassVar, NamedTuple

from eprime_dialects import unrolled
from eprime_dialects.semantics.domain import BOOL, Domain
from eprime_dialects.semantics.matrix import Matrix, Rows
from eprime_dialects.support.base import Op, Value
from eprime_dialects.support.errors import ModelError
from eprime_dialects.support.global_arguments import CONSTANT, SCALAR, VECTOR, Checkable, split
from eprime_dialects.support.signatures import NamedGlobal
from eprime_passes.rewriting.interner import Term, fixed, terms_of

ARGUMENT_KINDS = {
    **dict.fromkeys(("int", "bool"), SCALAR),
    **dict.fromkeys(("ints", "bools"), VECTOR),
    **dict.fromkeys(("!int", "!bool", "!ints", "!bools", "!rows"), CONSTANT),
}
"""The types that an argument of `unrolled.global` can have, and how the op holds each."""

Roles = tuple[Hashable, list[tuple[int, Value]]]


class Needs(NamedTuple):
    """The largest numbers that solvers form inside one constraint, besides its operands."""

    number: int = 0
    """In the solver's ordinary integers: totals, ends and positions."""
    product: int = 0
    """In 64 bits: energies and areas."""
    steps: int = 0
    """The values that it goes through, or takes memory for, one by one."""


class GlobalConstraint(Checkable):
    """One global constraint. A subclass gives at least `name`, `parameters`, `holds`, `decompose`.

    Most methods take the constraint's arguments last, in the order of `arguments`. A constant is
    an integer or a tuple in all of them. An argument that may hold decision variables is given
    as terms to `fold` and `decompose`, as integers to `holds`, and as nodes to `propagate`.
    """

    name: ClassVar[str]
    """Its name in the IR, the builder and back ends' capabilities; for a plug-in, in models too."""
    parameters: ClassVar[Mapping[str, str]]
    """The name and type of each argument in a model. A type that starts with `!` is constant."""
    arguments: ClassVar[Mapping[str, str] | None] = None
    """The same for its op, if `call` changes them."""
    is_addition: ClassVar[bool] = True
    """Whether Savile Row lacks it."""
    reads_indices: ClassVar[bool] = False
    """Whether `call` looks at index domains, so that a renumbered slice deserves a warning."""
    propagates_weakly: ClassVar[bool] = True
    """Whether solvers tend to leave values that have no support, so that a table may do better."""

    def call(self, build: Any, *arguments: Any, **_: Any) -> Term:
        """The term for a call in a model, where a matrix argument is a `Matrix`.

        It raises `ModelError` for arguments that no model may pass.
        """
        return self.fold(build, *map(plain, arguments))

    def fold(self, build: Any, *arguments: Any, **_: Any) -> Term:
        """The constraint, as simple as the domains allow. Constant arguments give a constant."""
        return self.make(build, *arguments)

    def holds(self, *arguments: Any, **_: Any) -> bool:
        """The meaning: whether these values satisfy it."""
        raise NotImplementedError(f"{self.name} does not define holds")

    def decompose(self, site: Any, *arguments: Any, **_: Any) -> Term:
        """A term of simpler ops that has the same value under every assignment."""
        raise NotImplementedError(f"{self.name} does not define decompose")

    def propagate(self, store: Any, *arguments: Any, **_: Any) -> None:
        """Remove values that it rules out. This is called only where the constraint must hold."""

    def propagator(self, posting: Any, *arguments: Any, **_: Any) -> Any:
        """A `Propagator` with state of its own, in place of `propagate`."""
        return None

    def needs(self, *arguments: Any, **_: Any) -> Needs:
        """What a solver's own propagator works out. A solver that cannot gets the decomposition.

        By default that is the constants, with room to number the operands from any of them.
        """
        return Needs(_largest(arguments))

    def roles(self, op: Op) -> Roles:
        """What tells the op from others of its class, and a role for each operand.

        Operands with the same role can change places without changing the constraint.
        """
        return op.data, list(enumerate(op.args))

    def make(self, build: Any, *arguments: Any) -> Term:
        """The `unrolled.global` op with these arguments, or its truth if all are constant."""
        types = self.arguments or self.parameters
        operands: list[Term] = []
        layout = []
        for (name, word), argument in zip(types.items(), arguments, strict=True):
            kind = ARGUMENT_KINDS[word]
            if kind == CONSTANT:
                layout.append((name, kind, _frozen(argument)))
            else:
                terms = terms_of(argument) if kind == VECTOR else [fixed(argument)]
                layout.append((name, kind, len(terms)))
                operands += terms
        data = (self.name, tuple(layout))
        if not unknowns(operands):
            return bool(self.holds(*split(data[1], tuple(operands))))
        made: Value = build.make(unrolled.GlobalOp, build.values(operands), data, BOOL)
        return made

    def arguments_of(self, op: Op, operands: Sequence[Any] | None = None) -> tuple[Any, ...]:
        """The arguments of an `unrolled` or `flat` op, with `operands` in place of its own."""
        if operands is None:
            operands = op.scope
        if isinstance(op, NamedGlobal):
            return split(op.layout.data, operands)
        return (*op.split(operands), *(op.data[:-1] if op.HAS_CONTROL else op.data))

    def checker(self, op: Op) -> Callable[[Sequence[int]], bool]:
        """`holds`, as a function of the values of the op's operands."""
        return lambda values: bool(self.holds(*self.arguments_of(op, values)))


def plain(argument: Any) -> Any:
    """A model's argument with tuples in place of matrices."""
    return tuple(map(plain, argument.items)) if isinstance(argument, Matrix) else argument


def _largest(argument: object) -> int:
    if isinstance(argument, Domain):
        return max(-argument.lo, argument.hi) + 1
    if isinstance(argument, tuple | list):
        return max(map(_largest, argument), default=0) + len(argument)
    return abs(argument) if isinstance(argument, int) else 0


def _frozen(constant: Any) -> Any:
    if isinstance(constant, Rows):
        return constant
    return int(constant) if isinstance(constant, int) else tuple(map(_frozen, constant))


def constants(terms: Sequence[Term]) -> list[int]:
    return [term for term in terms if not isinstance(term, Value)]


def unknowns(terms: Sequence[Term]) -> list[Value]:
    return [term for term in terms if isinstance(term, Value)]


def check_lengths(what: str, *vectors: Matrix) -> None:
    lengths = [len(vector.items) for vector in vectors]
    if len(set(lengths)) > 1:
        listed = ", ".join(map(str, lengths[:-1]))
        raise ModelError(f"{what} must have one length, not {listed} and {lengths[-1]}")


def first_index(what: str, vector: Matrix) -> int:
    """The least index of a vector whose indices must have no gap."""
    if len(vector.index) > 1:
        raise ModelError(f"the indices of {what} must be one range, not {vector.index}")
    return vector.index.lo if vector.index else 1
