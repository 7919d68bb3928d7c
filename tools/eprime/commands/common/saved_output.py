"""Solutions from the saved output of a solver: `-mode ReadSolution` and `--solver-output`."""

from __future__ import annotations

from eprime.commands.common.files import check_output, input_paths
from eprime.commands.common.session import Session
from eprime.commands.common.showing import SolutionWriter
from eprime.solving.interface import Found, Interface
from eprime.solving.symbols import parse_symbols
from eprime_dialects.support.errors import UsageError
from eprime_solvers.protocol import Outcome


def read_solution_mode(session: Session) -> int:
    options = session.options
    base = options.out_prefix or next(iter(options.parameter_files + options.models), None)
    symbols = options.out_aux or (base and f"{base}.aux")
    solution = options.out_solution or (base and f"{base}.solution")
    needs_file = options.show == "files" and not options.json
    if not symbols or not options.solver_output or (needs_file and not solution):
        raise UsageError("-mode ReadSolution needs -out-aux, -minion-sol-file and -out-solution")
    if needs_file and solution:
        check_output(solution, [symbols, *input_paths(options)])
    text = session.driver.read_file(options.solver_output).text
    show_saved_output(session, symbols, text, solution if needs_file else None)
    return 0


def show_saved_output(
    session: Session, symbols_path: str, text: str, solution_path: str | None
) -> None:
    """Show the last solution, or all or the first few if the flags ask for that."""
    options = session.options
    driver = session.driver
    symbols = parse_symbols(driver.read_file(symbols_path).text, symbols_path, driver.registry)
    outcome = Outcome()
    found = symbols.read_output(text, outcome)
    if symbols.interface.optimises:
        found = _improvements(found, symbols.interface, outcome, session)
    several = options.was_given("solutions")
    writer = SolutionWriter(session, symbols.interface, solution_path or None, numbered=several)
    for solution in found[: options.solutions] if several else found[-1:]:
        writer.show(solution)
        writer.save(solution)
    writer.finish()
    if found:
        status = "optimal" if symbols.interface.optimises and outcome.complete else "satisfiable"
    else:
        status = "unsatisfiable" if outcome.complete else "unknown"
    if options.json:
        session.write_json(type="result", status=status, statistics=outcome.statistics)
    elif not found:
        proven = status == "unsatisfiable"
        session.say("No solution found." if proven else "The solver's output holds no solution.")


def _improvements(
    found: list[Found], interface: Interface, outcome: Outcome, session: Session
) -> list[Found]:
    """Those that are better than all before them. A parallel solver prints others too."""
    if interface.maximises is None:
        values = [solution.objective for solution in found]
        if values != sorted(values) and values != sorted(values, reverse=True):
            outcome.complete = False
            session.reporter.warn(
                "The last solution may not be the best: the objective goes up and down, and "
                "this symbol file does not give its direction.",
                hint="Write the symbol file again.",
            )
        return found
    kept: list[Found] = []
    for solution in found:
        if interface.is_better(solution.objective, kept[-1].objective if kept else None):
            kept.append(solution)
    return kept
