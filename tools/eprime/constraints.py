"""What a plug-in global constraint needs. See docs/extending/adding-a-global.md."""

from __future__ import annotations

from eprime.reference.functions import MisuseError
from eprime.reference.global_constraints import AddedConstraint
from eprime_dialects.semantics.domain import BOOL, Domain
from eprime_dialects.semantics.eprime_types import SIGNATURES
from eprime_dialects.semantics.matrix import Constant
from eprime_dialects.support.errors import ModelError, UsageError
from eprime_dialects.unrolled import Unrolled
from eprime_passes.lower.decompose.site import Site
from eprime_passes.reformulate.filter.store import ConflictError, Store
from eprime_passes.rewriting import global_definition
from eprime_passes.rewriting.global_constraints import is_built_in
from eprime_passes.rewriting.global_definition import ARGUMENT_KINDS, plain

__all__ = ["BOOL", "ConflictError", "Domain", "GlobalConstraint", "ModelError", "Site", "Store"]


class GlobalConstraint(global_definition.GlobalConstraint, AddedConstraint):
    """Models, passes and the reference evaluator know a subclass in the runs that load it."""

    @classmethod
    def check_definition(cls) -> None:
        name = cls.name
        if not (isinstance(name, str) and name.isascii() and name.isidentifier()):
            raise UsageError(f"the name of a constraint must be one word, not {name!r}")
        is_op = any(op.name == f"unrolled.{name}" for op in Unrolled.operations)
        if is_op or is_built_in(name) or name in SIGNATURES:
            raise UsageError(f"the name {name} is taken by a built-in function")
        parameters = getattr(cls, "parameters", None)
        if not isinstance(parameters, dict) or not parameters:
            raise UsageError(f"{name} needs `parameters`, such as {{'items': 'ints'}}")
        for parameter, word in parameters.items():
            if word not in ARGUMENT_KINDS:
                raise UsageError(
                    f"the parameter {parameter} of {name} has the type {word!r}, "
                    f"which is none of {', '.join(ARGUMENT_KINDS)}"
                )
        for method in ("holds", "decompose"):
            if getattr(cls, method) is getattr(GlobalConstraint, method):
                raise UsageError(f"{name} needs a `{method}` method")

    def evaluate(self, *arguments: Constant) -> bool:
        try:
            return bool(self.holds(*map(plain, arguments)))
        except Exception as error:
            fault = f"{type(error).__name__}: {error}"
            raise MisuseError(f"`holds` of the plug-in {self.name} failed: {fault}") from error
