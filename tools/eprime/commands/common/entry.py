"""How every command starts and ends. It imports nothing slow, to turn the GC off first."""

from __future__ import annotations

import gc
import os
import sys
import time

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from eprime.commands.common.quick_start import DataclassCode


def enter(command: str, module: str, argv: Sequence[str] | None) -> int:
    """Run the `run` function of a module. Without `argv` the process is ours, and ends here."""
    owns_process = argv is None
    if owns_process:
        gc.disable()
        # NumPy would start a thread for each core, each with address space of its own.
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    started = time.monotonic()
    try:
        dataclass_code = _start_quickly() if owns_process else None
        from eprime.commands.common.session import Session

        session = Session(command, started, owns_process)
        status = session.guard(module, sys.argv[1:] if argv is None else argv)
        if dataclass_code:
            dataclass_code.save()
    except KeyboardInterrupt:
        if not owns_process:
            raise
        status = 130
    if owns_process:
        # All is flushed and cleaned up. Freeing the IR op by op would only waste the user's time.
        import atexit

        atexit._run_exitfuncs()
        os._exit(status)
    return status


def _start_quickly() -> DataclassCode:
    from eprime.commands.common.quick_start import DataclassCode, import_libraries
    from eprime_frontend.cache_files import CacheFile, cache_folders

    dataclass_code = DataclassCode(CacheFile("dataclasses", cache_folders()))
    dataclass_code.install()
    import_libraries("xdsl.dialects.builtin", "lark")
    return dataclass_code
