"""How every command starts and ends. It imports nothing slow, to turn the GC off first."""

from __future__ import annotations

import gc
import os
import sys
import time

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence


def enter(command: str, module: str, argv: Sequence[str] | None) -> int:
    """Run the `run` function of a module. Without `argv` the process is ours, and ends here."""
    owns_process = argv is None
    if owns_process:
        gc.disable()
    started = time.monotonic()
    try:
        from eprime.commands.common.session import Session

        session = Session(command, started, owns_process)
        status = session.guard(module, sys.argv[1:] if argv is None else argv)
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
