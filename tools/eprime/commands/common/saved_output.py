"""Solutions from the saved output of a solver: `-mode ReadSolution` and `--solver-output`."""

from __future__ import annotations

from eprime.commands.common.files import check_output, input_paths
from eprime.commands.common.session import Session
from eprime.commands.common.showing import SolutionWriter
from eprime.solving.search import status_of
from eprime.solving.symbols import parse_symbols
from eprime_backends.protocol import Outcome
from eprime_dialects.errors import UsageError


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
    show_saved_output(session, symbols, text, solution or "")
    return 0


def show_saved_output(session: Session, symbols_path: str, text: str, solution_path: str) -> None:
    """Show the last solution, or all or the first few if the flags ask for that."""
    options = session.options
    driver = session.driver
    symbols = parse_symbols(
        driver.read_file(symbols_path).text, symbols_path, driver.registry.extensions
    )
    outcome = Outcome()
    found = symbols.read_output(text, outcome)
    several = options.was_given("solutions")
    writer = SolutionWriter(session, symbols.interface.finds, solution_path, numbered=several)
    for solution in found[: options.solutions] if several else found[-1:]:
        writer.write(solution)
    status = status_of(len(found), symbols.interface.optimises, outcome)
    if options.json:
        session.write_json(type="result", status=status, statistics=outcome.statistics)
    elif not found:
        proven = status == "unsatisfiable"
        session.say("No solution found." if proven else "The solver's output holds no solution.")
