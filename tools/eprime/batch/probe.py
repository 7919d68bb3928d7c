"""What a batch's child process runs to learn about an instance, without solving it.

It prints its findings as the statistics of a `--json` result.
"""

from __future__ import annotations

import hashlib
import io

from xdsl.dialects.builtin import ModuleOp
from xdsl.passes import ModulePass

from eprime.analysis.features import features_of
from eprime.commands.common.session import Session
from eprime.compile.ir_text import print_ir
from eprime.compile.skipping import NEEDED
from eprime_dialects.support.errors import UsageError


def run(session: Session) -> int:
    driver = session.driver
    with driver.translating():
        module = driver.load_files()
        if session.options.features:
            session.write_json(
                type="result", status="probed", statistics=features_of(driver, module)
            )
        else:
            _report_changes(session, module)
    return 0


def _report_changes(session: Session, module: ModuleOp) -> None:
    """For each optional pass and each plug-in's rule: 1 if it changes the IR, else 0."""
    driver = session.driver
    if session.options.uses_portfolio:
        raise UsageError("--ablate needs a configuration with one back end, such as -sat")
    steps = driver.pipeline(module)
    rules = [name for name in driver.registry.staged_rules if name not in session.options.skip]
    changes = {step.name: 0 for step in steps if step.name not in NEEDED}
    # If a limit ends this process, any of them may matter.
    session.write_json(
        type="result", status="probed", statistics=dict.fromkeys([*changes, *rules], 1)
    )
    before = b""

    def compare(ran: ModulePass | None, module: ModuleOp, following: ModulePass | None) -> None:
        nonlocal before
        if any(each and each.name in changes for each in (ran, following)):
            digest = _digest(module)
            if ran and ran.name in changes and digest != before:
                changes[ran.name] = 1
            before = digest

    driver.callbacks.append(compare)
    driver.run_passes(steps, lowered := module.clone())
    for name in rules:
        without = driver.variant(driver.options.changed(skip=[*driver.options.skip, name]))
        without.run_passes(steps, other := module.clone())
        changes[name] = int(_digest(other) != _digest(lowered))
    session.write_json(type="result", status="probed", statistics=changes)


def _digest(module: ModuleOp) -> bytes:
    print_ir(module, text := io.StringIO())
    return hashlib.sha256(text.getvalue().encode()).digest()
