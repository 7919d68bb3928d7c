"""Running a prepared search for the `eprime` command, and reporting what it finds."""

from __future__ import annotations

import gc
import sys
import time
from collections.abc import Generator, Iterator, Sequence
from contextlib import closing

from eprime.answers.result import MOST_SHOWN, Result
from eprime.commands.common.files import OutputFiles
from eprime.commands.common.session import Session
from eprime.commands.common.showing import SolutionWriter, minion_comments, write_info
from eprime.solving.interface import Found
from eprime.solving.search import Search, Statistics
from eprime_dialects.semantics.notation import Number, cell_text
from eprime_dialects.support.errors import InternalError, SolverError


def solve(session: Session, search: Search, files: OutputFiles) -> None:
    options = session.options
    if session.owns_process:  # Collect the search's garbage, without scanning the IR each time.
        gc.freeze()
        gc.enable()
    writer = SolutionWriter(session, search.interface, files.solution, numbered=search.enumerates)
    tables = None
    if options.tables:
        from eprime.commands.eprime.reports import TableWriter

        tables = TableWriter(session, search, options.tables, files.paths(solving=True))

    def deliver(found: Found, statistics: Statistics | None = None) -> None:
        comments = _comments(session, search, found, statistics)
        if search.enumerates or not options.json:
            writer.show(found, comments, search.finder)
        writer.save(found, comments)
        if tables:
            tables.write(found)

    def kept(stream: Iterator[Found]) -> Iterator[Found]:
        """What must not wait for the end goes out at once. Of a long list, only the first stay."""
        for found in stream:
            if search.enumerates:
                deliver(found)
            elif options.json:
                writer.show(found, finder=search.finder)
            if search.improves or search.count <= MOST_SHOWN:
                yield found

    try:
        with closing(follow(session, search)) as stream:
            result = Result.of(search, kept(stream))
    except (SolverError, InternalError) as error:
        writer.finish()
        if isinstance(error, SolverError):
            write_info(session, files.info, search.statistics())
        raise
    session.end_progress()
    if search.last and not search.enumerates:
        deliver(search.last, result.statistics)
    _say_outcome(session, search)
    writer.finish()
    if tables:
        tables.finish()
    if files.page:
        from eprime.commands.eprime.reports import write_page

        write_page(session, result, files.page)
    write_info(session, files.info, result.statistics)
    if options.json:
        figures = {"objective": _best(search), "bound": result.bound, "gap": search.gap}
        figures = figures if search.interface.optimises else {}
        session.write_json(
            type="result", status=result.status, **figures, statistics=result.statistics
        )


def follow(session: Session, search: Search) -> Generator[Found, None, None]:
    """Run the search, show its progress, and let a signal end it."""
    is_portfolio = session.options.uses_portfolio

    def show_progress() -> None:
        if session.progress:
            session.progress.phase = "solving"
            finder = [f"by {search.finder}"] if search.count and is_portfolio else []
            session.progress.set_figures("  ".join([*_figures(search), *finder]))

    search.on_bound = show_progress
    show_progress()
    if _is_for_reading(session) and not (is_portfolio and session.options.stats):
        search.say = lambda line: None
    session.on_signal = session.driver.stop.set
    try:
        with closing(search.run()) as stream:
            for found in stream:
                show_progress()
                yield found
    except SolverError:
        # A signal sent to the whole process group also ends the solver, which is not its fault.
        if not session.signal:
            raise
        search.outcome.timed_out = True
        search.check_best()


def _is_for_reading(session: Session) -> bool:
    """Whether the output is meant for a person, and so leaves out the lines that scripts read."""
    options = session.options
    return options.show == "pretty" or (
        options.solve and options.show == "files" and not options.json
    )


def _comments(
    session: Session, search: Search, found: Found, statistics: Statistics | None
) -> Sequence[str]:
    if session.options.optimal_set:
        return [f"Objective: {search.interface.legend.objective_text(found.objective)}"]
    return minion_comments(statistics) if statistics and search.solver.name == "-minion" else ()


def _best(search: Search) -> Number | list[Number] | None:
    levels = search.last.objective if search.last and not search.is_front else ()
    return search.interface.legend.objective(levels)


def _best_text(search: Search) -> str | None:
    if search.last is None or not search.last.objective or search.is_front:
        return None
    return search.interface.legend.objective_text(search.last.objective)


def _bound_text(search: Search) -> str | None:
    return None if search.bound is None else cell_text(search.interface.legend.level(search.bound))


def _figures(search: Search) -> list[str]:
    best, bound, gap = _best_text(search), _bound_text(search), search.gap
    figures = [f"solutions {search.count}"] if search.enumerates else []
    figures += [f"best {best}"] if best is not None else []
    figures += [f"bound {bound}"] if bound is not None else []
    return figures + ([f"gap {gap:.2%}"] if gap is not None else [])


def _say_outcome(session: Session, search: Search) -> None:
    options, is_terminal = session.options, sys.stdout.isatty()
    if options.portfolio and (winner := search.outcome.statistics.get("PortfolioWinner")):
        session.say(f"The portfolio was won by: {winner}")
    is_for_scripts = not (
        options.portfolio
        or options.solve
        or options.json
        or options.show == "pretty"
        or is_terminal
    )
    if not search.count and is_for_scripts:
        # Savile Row's words, also after a time-out. It only says them for SAT and SMT.
        if session.driver.target.file_kind != "file":
            session.say("No solution found.")
    elif search.status == "unsatisfiable":
        advice = (
            " Add --explain to see why, or --relax." if is_terminal and not options.json else ""
        )
        session.say(f"No solution found.{advice}")
    elif not search.count and not search.finished:
        cause = "Time ran out" if _is_past(session.driver.deadline) else "The search stopped"
        session.say(f"{cause} before a solution was found, or shown not to exist.")
    figures = ", ".join(_figures(search))
    if search.reached_gap and not search.finished:
        session.say(f"Stopped within the gap that was asked for: {figures}.")
    elif not search.finished:
        ending = f" ({figures})" if search.bound is not None else ""
        session.reporter.warn(f"The search was stopped early: {_what_is_open(search)}{ending}.")
    if search.confirming and not options.solve:
        session.say(f"Confirmed: {_confirmation(search)}")
    if options.solve and not options.json:
        for label, value in _summary(session, search).items():
            if value is not None:
                session.say(f"{label}: {value}")


def _is_past(deadline: float | None) -> bool:
    """A search ends a little early, to leave time for checking and writing."""
    return deadline is not None and time.monotonic() > deadline - 1


def _confirmation(search: Search) -> str | None:
    if search.confirming is None:
        return None
    if search.confirming.doubt:
        return f"no, {search.confirming.doubt}"
    solver = search.confirming.confirmed_by
    return f"by {solver}" if solver else "there is no proof to confirm"


def _what_is_open(search: Search) -> str:
    if not search.count:
        return "there may still be a solution"
    if search.is_front:
        return "the front may have more points, and the last solution may be short of it"
    is_improvable = search.interface.optimises and search.status != "optimal"
    return f"there may be {'a better solution' if is_improvable else 'more solutions'}"


def _summary(session: Session, search: Search) -> dict[str, object]:
    gap, count = search.gap, f"at least {search.count}" if search.may_miss else search.count
    return {
        "Status": search.status,
        "Solutions": count if search.enumerates else None,
        "Objective": _best_text(search),
        "Bound": _bound_text(search),
        "Gap": f"{gap:.2%}" if gap else None,
        "Time": f"{time.monotonic() - session.started:.2f} s",
        "Solver": None if search.status == "unknown" else search.finder,
        "Confirmed": _confirmation(search),
    }
