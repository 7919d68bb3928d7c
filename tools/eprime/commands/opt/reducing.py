"""`eprime-opt --reduce` and `--generate`, which look for small models that passes fail on."""

from __future__ import annotations

from xdsl.utils.arg_spec import ArgSpec

from eprime.analysis.generated.trials import validate_on_generated
from eprime.analysis.reducer import Reducer, failure_of, with_data
from eprime.analysis.validation import Validator
from eprime.commands.common.files import check_output, input_paths
from eprime.commands.common.session import Session
from eprime.options.settings import split_words
from eprime_backends.common.files import atomic_write
from eprime_dialects.support.errors import UsageError
from eprime_solvers.processes.program import solver_on_text


def generate(session: Session, steps: list[ArgSpec]) -> int:
    options, driver = session.options, session.driver
    if options.models or options.other_files or options.parameter_files or options.params:
        raise UsageError("--generate makes its own models, and takes no input")
    verdicts = validate_on_generated(driver, options.generate, steps, _reducer(session))
    session.write("".join(f"{verdict}\n" for verdict in verdicts))
    return 0


def reduce(session: Session, steps: list[ArgSpec]) -> int:
    options, driver = session.options, session.driver
    if not (options.reduce and options.models):
        raise UsageError("Reducing needs a model, and --reduce FILE for the result")
    if bool(steps) == bool(options.reduce_test) or (options.reduce_test and options.validate):
        raise UsageError("--reduce needs one test: passes, named with -p, or --reduce-test")
    reducer = _reducer(session)
    with driver.translating():
        source = driver.read_file(options.models[0])
        module = driver.load(source, driver.read_parameters())
        text = with_data(source.text, module)
        validator = Validator(driver, session.say) if options.validate else None
        failure = failure_of(driver, module, steps, validator)
    where = "on this model"
    if validator and not failure and (hidden := reducer.hidden_failure(text, steps)):
        text, failure, where = hidden
    if command := options.reduce_test:
        text = reducer.while_alike(text, lambda candidate: _exit_status(command, candidate))
    elif failure:
        session.say(f"{failure.pass_name} fails {where}")
        text, failure = reducer.while_failing(text, steps, failure)
    else:
        session.say(f"No pass fails, so {options.reduce} is not written.")
        return 0
    session.say(f"Reduced it to {len(text)} characters, in {options.reduce}:\n{text}")
    if failure:
        raise failure.error
    return 0


def _reducer(session: Session) -> Reducer:
    path = session.options.reduce
    if session.options.output:
        raise UsageError("-o is for IR, which --reduce and --generate do not print")
    if path is None:
        return Reducer(session.driver)
    check_output(path, input_paths(session.options))

    def keep(text: str) -> None:
        with atomic_write(path) as file:
            file.write(text)

    return Reducer(session.driver, keep, path)


def _exit_status(command: str, text: str) -> int:
    with solver_on_text(split_words(command), text, ".eprime", (), None) as test:
        return test.wait()
