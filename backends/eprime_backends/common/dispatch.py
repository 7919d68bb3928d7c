"""Tables that give each kind of op the function that writes it."""

from __future__ import annotations

from collections.abc import Callable
from typing import Concatenate, ParamSpec, TypeVar

from eprime_dialects.support.base import Op

OpT = TypeVar("OpT", bound=Op)
T = TypeVar("T")
P = ParamSpec("P")


def on(
    kind: type[OpT], function: Callable[Concatenate[OpT, P], T], name: str | None = None
) -> tuple[type | str, Callable[Concatenate[Op, P], T]]:
    """An entry whose function mypy checks against its op. A `flat.global` goes by its `name`."""

    def checked(op: Op, /, *arguments: P.args, **named: P.kwargs) -> T:
        assert isinstance(op, kind)
        return function(op, *arguments, **named)

    return name or kind, checked
