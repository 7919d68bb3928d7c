"""The `%%eprime` cell magic."""

from __future__ import annotations

from collections.abc import Callable
from typing import Protocol

from eprime.answers.result import Result
from eprime.api.functions import parameter_names, solve
from eprime_dialects.support.errors import EprimeError


class Shell(Protocol):
    """What we use of IPython's."""

    user_ns: dict[str, object]
    register_magic_function: Callable[[Callable[[str, str], Result], str, str], None]


class CellError(Exception):
    """Fails a cell with a diagnostic in place of a traceback."""

    def _render_traceback_(self) -> list[str]:
        return str(self).splitlines()


def register_magic(shell: Shell) -> None:
    def eprime(line: str, cell: str) -> Result:
        """Solve the cell as an Essence Prime model. The line holds flags, such as `-sat -O3`.

        Each `given` takes the value of the notebook variable of that name.
        """
        try:
            names = parameter_names(cell + "\n")
            values = {name: shell.user_ns[name] for name in names if name in shell.user_ns}
            return solve(cell + "\n", values, flags=line)
        except EprimeError as error:
            lines = [f"ERROR: {error}", *getattr(error, "__notes__", [])]
            raise CellError("\n".join(lines)) from None

    shell.register_magic_function(eprime, "cell", "eprime")
