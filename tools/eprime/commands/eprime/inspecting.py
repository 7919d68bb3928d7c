"""The modes of `eprime` that translate nothing: checking files, and converting parameters."""

from __future__ import annotations

from itertools import islice

from xdsl.dialects.builtin import ModuleOp

from eprime.answers.text import json_text
from eprime.commands.common.files import check_output, input_paths
from eprime.commands.common.session import Session
from eprime.reference import Evaluator
from eprime.solving.checking import describe
from eprime.solving.lettings import read_lettings
from eprime_backends.common.files import atomic_write
from eprime_dialects.support.blocks import ops_of
from eprime_dialects.support.errors import Diagnostic, UsageError

_MOST_VIOLATIONS = 100


def check_model(session: Session) -> int:
    """`--check-only`. With parameters, their values are checked too, but nothing is unrolled."""
    driver = session.driver
    with driver.translating():
        model = driver.read_file(session.options.models[0])
        parameters = driver.read_parameters()
        module = driver.load(model, parameters, allow_unbound=not parameters)
        if not any(op.name == "eprime.unbound" for op in ops_of(module)):
            driver.check_parameters(module)
        if session.options.features:
            write_features(session, module, session.options.features)
    if session.options.json:
        session.write_json(type="result", status="valid")
    else:
        session.say(f"No errors in {model.name}")
    return 0


def write_features(session: Session, module: ModuleOp, path: str) -> None:
    from eprime.analysis.features import features_of, features_text

    check_output(path, input_paths(session.options))
    text = features_text(features_of(session.driver, module))
    with atomic_write(path) as file:
        file.write(text)


def check_solution(session: Session, path: str) -> int:
    """`--check-solution`: list what the solution breaks. The exit status is 1 if anything."""
    options, driver = session.options, session.driver
    with driver.translating():
        module = driver.load_files()
        driver.check_parameters(module)
        evaluator = Evaluator(module)
        values, places, legend = read_lettings(driver, driver.read_file(path), module)
        for name in values:
            if name not in evaluator.finds:
                driver.reporter.warn(f"the model has no find named {name}", places[name])
        # A matrix with no cells has no column in a CSV file.
        empty = {name: shape for name, shape in evaluator.finds.items() if not shape.size}
        values = {**{name: shape.fill(iter(())) for name, shape in empty.items()}, **values}
        violations = list(islice(evaluator.violations(values), _MOST_VIOLATIONS + 1))
        levels = () if violations else evaluator.objective(values) or ()
    for violation in violations[:_MOST_VIOLATIONS]:
        session.report(Diagnostic(describe(violation, legend), violation.position))
    if options.json:
        status = "invalid" if violations else "valid"
        session.write_json(type="result", status=status, objective=legend.objective(levels))
    elif violations:
        count = len(violations)
        amount = f"more than {_MOST_VIOLATIONS}" if count > _MOST_VIOLATIONS else count
        session.say(f"{path} is not a solution: it has {amount} fault{'s' if count > 1 else ''}.")
    else:
        ending = f", with objective {legend.objective_text(levels)}" if levels else ""
        session.say(f"{path} is a solution{ending}.")
    return int(bool(violations))


def parameters_to_json(session: Session) -> int:
    """`-param-to-json`: write P.param.json. Index domains, and named domains, are left out."""
    options, driver = session.options, session.driver
    if len(options.parameter_files) != 1:
        raise UsageError("-param-to-json needs one parameter file")
    [path] = options.parameter_files
    check_output(path + ".json", input_paths(options))
    with driver.translating():
        values, _, legend = read_lettings(driver, driver.read_file(path))
    plain = {name: enum.members for name, enum in legend.enums.items()} | legend.plain_values(
        values
    )
    entries = [f'"{name}" : {json_text(value)}' for name, value in plain.items()]
    with atomic_write(path + ".json") as file:
        file.write("{\n" + ",\n".join(entries) + "\n}\n")
    return 0
