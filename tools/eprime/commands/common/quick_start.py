"""Two ways to import our libraries sooner. They save 20% and about 4% of a small run.

Both change the interpreter, so they are only for a process that a command owns, never for one that
calls the Python API. Neither changes what any code does, and neither has a plainer equivalent.
"""

from __future__ import annotations

import marshal
import sys
from contextlib import suppress
from importlib import import_module
from types import CodeType, ModuleType

from eprime_frontend.cache_files import CacheFile

_SELDOM_USED = ("ctypes", "getpass", "hashlib", "pkgutil", "tempfile", "traceback")
"""xDSL and lark import these, or import modules that do, but only for functions we do not call."""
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


class _Deferred(ModuleType):
    """Stands for a module, and imports it when one of its names is first used."""

    def __getattr__(self, name: str) -> object:
        if sys.modules.get(self.__name__) is self:
            del sys.modules[self.__name__]
        return getattr(import_module(self.__name__), name)


def import_libraries(*libraries: str) -> None:
    """Import them without the modules that they seldom use. Later imports get the real ones."""
    deferred = {name: _Deferred(name) for name in _SELDOM_USED if name not in sys.modules}
    sys.modules.update(deferred)
    try:
        for library in libraries:
            import_module(library)
    finally:
        for name, module in deferred.items():
            if sys.modules.get(name) is module:
                del sys.modules[name]
