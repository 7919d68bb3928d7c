"""`--explain`: showing which constraints of an unsatisfiable instance conflict."""

from __future__ import annotations

from dataclasses import asdict

from xdsl.dialects.builtin import ModuleOp

from eprime.analysis import explanation
from eprime.commands.common.session import Session


def explain(session: Session, module: ModuleOp) -> int:
    def between_passes(_: object, __: object, following: object) -> None:
        if following is None:  # From here on a signal keeps the conflict found so far.
            session.on_signal = session.driver.stop.set

    session.driver.callbacks.append(between_passes)
    found = explanation.explain(session.driver, module)
    if not session.options.json:
        session.say(str(found or "The instance has a solution, so there is nothing to explain."))
        return 0
    if found:
        session.write_json(type="conflict", **asdict(found))
    session.write_json(type="result", status="unsatisfiable" if found else "satisfiable")
    return 0
