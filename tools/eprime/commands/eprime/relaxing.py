"""`--relax`: showing the plan that breaks the fewest constraints. It never gets a solution file."""

from __future__ import annotations

import time
from contextlib import closing
from dataclasses import asdict

from eprime.analysis.relaxing import Relaxation
from eprime.answers.constraint_text import broken_text
from eprime.answers.result import Result
from eprime.answers.terminal import pretty_text
from eprime.commands.common.files import OutputFiles, warn_of_older_solutions
from eprime.commands.common.session import Session
from eprime.commands.common.showing import write_info
from eprime.commands.eprime.reports import TableWriter, write_page
from eprime.commands.eprime.solving import follow

_NO_PLAN = {
    "unsatisfiable": "There is no plan, since what may not give is in conflict. Try --explain.",
    "unknown": "The search stopped before a plan was found, or shown not to exist.",
}


def relax(session: Session, relaxation: Relaxation, files: OutputFiles) -> None:
    options, search, tables = session.options, relaxation.search, None
    if options.tables:
        tables = TableWriter(session, search, options.tables, files.paths(solving=True))
    with closing(follow(session, search)) as stream:
        result = relaxation.result(stream)
    session.end_progress()
    if result.plan is not None and not search.finished:
        may_be_fewer = relaxation.least_broken < len(result.broken)
        doubt = (
            "break fewer constraints" if may_be_fewer else "be better, though it breaks no fewer"
        )
        session.reporter.warn(f"The search was stopped early: another plan may {doubt}.")
    if options.json and result.plan is not None:
        broken = list(map(asdict, result.broken))
        shown = {"shown": result.plan.shown} if options.shown else {}
        figures = {"objective": result.plan.objective, "broken": broken}
        session.write_json(type="plan", values=dict(result.plan), **figures, **shown)
    elif not options.json:
        _say_plan(session, relaxation, result)
    if tables and search.last:
        tables.write(search.last)
    if tables:
        tables.finish()
    if files.solution:
        warn_of_older_solutions(files.solution, (), session.reporter)
    if files.page:
        write_page(session, result, files.page)
    write_info(session, files.info, result.statistics)
    if options.json:
        session.write_json(type="result", status=result.status, statistics=result.statistics)


def _say_plan(session: Session, relaxation: Relaxation, result: Result) -> None:
    last, legend = relaxation.search.last, relaxation.search.interface.legend
    summary: dict[str, object] = {}
    if last is None:
        session.say(_NO_PLAN[result.status])
    else:
        session.write(f"{pretty_text({**last.assignment, **last.shown}, legend)}----------\n")
        session.say(broken_text(result.broken) if result.broken else "Nothing has to give.")
        summary["Broken"] = len(result.broken)
        if relaxation.least_broken < len(result.broken):
            summary["Fewest possible"] = f"at least {relaxation.least_broken}"
        if relaxation.objective:
            summary["Objective"] = legend.objective_text(relaxation.objective)
    summary["Status"] = result.status
    summary["Time"] = f"{time.monotonic() - session.started:.2f} s"
    summary.update({"Solver": result.solver, "Confirmed by": result.confirmed_by})
    for label, value in summary.items():
        if value is not None:
            session.say(f"{label}: {value}")
