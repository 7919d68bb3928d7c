"""A cache that saves a fifth of a small run. `dataclasses` offers no plainer way to one.

It changes the interpreter, so it is only for a process that a command owns, never for one that
calls the Python API. It changes nothing that any code does.
"""

from __future__ import annotations

import marshal
from contextlib import suppress
from importlib import import_module
from types import CodeType

from eprime_frontend.cache_files import CacheFile

_MOST_METHODS = 3000


class DataclassCode:
    """Byte code for the methods that `dataclasses` generates, kept as a .pyc keeps a module's.

    xDSL's classes and our passes are dataclasses, whose thousand methods Python would compile in
    every run. The code is looked up by its whole source text, so it cannot be out of date.
    """

    def __init__(self, file: CacheFile) -> None:
        self.file = file
        saved = file.read()
        self.compiled: dict[str, CodeType] = marshal.loads(saved) if saved else {}
        self.saved_count = len(self.compiled)

    def install(self) -> None:
        """`dataclasses` finds a global of its own before the built-in `exec`."""
        vars(import_module("dataclasses"))["exec"] = self.execute

    def execute(self, source: str, *namespaces: dict[str, object]) -> None:
        code = self.compiled.get(source)
        if code is None:
            code = self.compiled[source] = compile(source, "<string>", "exec", dont_inherit=True)
        exec(code, *namespaces)

    def save(self) -> None:
        """A file that has grown too large, as with many plug-ins, is begun again."""
        if (count := len(self.compiled)) > self.saved_count:
            with suppress(MemoryError):
                self.file.write(marshal.dumps(self.compiled if count <= _MOST_METHODS else {}))
