"""Ending a solver with all its descendants, also when we are killed ourselves.

A solver leads a session of its own. As a script, this file reads the solver's process id from a
pipe that only we hold, and waits for the pipe's end. However we die, even by SIGKILL, it then ends
the session and removes the folders that its arguments name. It imports little, to start quickly.
"""

import os
import sys
import time

_HANG_UP, _INTERRUPT, _KILL, _TERMINATE = 1, 2, 9, 15


def signal_group(leader: int, number: int) -> None:
    try:  # noqa: SIM105
        os.killpg(leader, number)
    except OSError:
        pass


def kill_session(leader: int) -> None:
    """MiniZinc gives its solver another process group. Only /proc can list such processes."""
    signal_group(leader, _KILL)
    for name in os.listdir("/proc") if os.path.isdir("/proc") else ():
        try:
            if name.isdigit() and os.getsid(int(name)) == leader:
                os.kill(int(name), _KILL)
        except OSError:
            pass


def _watch(folders: list[str]) -> None:
    import _signal  # type: ignore[import-not-found]

    for number in (_HANG_UP, _INTERRUPT, _TERMINATE):
        _signal.signal(number, _signal.SIG_IGN)
    told = sys.stdin.buffer.read()
    if told:
        signal_group(int(told), _TERMINATE)
        time.sleep(0.3)
        kill_session(int(told))
    import shutil

    for folder in folders:
        shutil.rmtree(folder, ignore_errors=True)


if __name__ == "__main__":
    _watch(sys.argv[1:])
