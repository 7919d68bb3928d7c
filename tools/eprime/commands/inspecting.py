"""The modes of `eprime` that translate nothing: checking files, and converting parameters."""

from __future__ import annotations

import json
from collections.abc import Iterator, Mapping
from itertools import islice

from eprime.checking import with_values
from eprime.commands.files import check_output, input_paths
from eprime.commands.session import Session
from eprime.reference import Evaluator
from eprime.search import objective_value, plain_values
from eprime_backends.files import atomic_write
from eprime_dialects.blocks import ops_of
from eprime_dialects.domain import Domain
from eprime_dialects.errors import Diagnostic, ModelError, Position, UsageError, position_of
from eprime_dialects.matrix import Constant, Matrix, Shape
from eprime_frontend.model import load_lettings
from eprime_frontend.source import Source

_MOST_VIOLATIONS = 100


def check_model(session: Session) -> int:
    """`--check-only`. With parameters, their values are checked too, but nothing is unrolled."""
    driver = session.driver
    with driver.translating():
        model = driver.read_file(session.options.models[0])
        parameters = driver.read_parameters()
        module = driver.load(model, parameters, allow_unbound=not parameters)
        if parameters:
            driver.check_parameters(module)
    if session.options.json:
        session.write_json(type="result", status="valid")
    else:
        session.say(f"No errors in {model.name}")
    return 0


def check_solution(session: Session, path: str) -> int:
    """`--check-solution`: list what the solution breaks. The exit status is 1 if anything."""
    options, driver = session.options, session.driver
    with driver.translating():
        module = driver.load(driver.read_file(options.models[0]), driver.read_parameters())
        driver.check_parameters(module)
        evaluator = Evaluator(module)
        values, places = _lettings(driver.read_file(path))
        for name in values:
            if name not in evaluator.finds:
                driver.reporter.warn(f"the model has no find named {name}", places[name])
        assignment = {}
        for name, shape in evaluator.finds.items():
            if name not in values:
                raise ModelError(f"{path} gives no value to {name}")
            assignment[name] = _fitted(values[name], shape, name, places[name])
        violations = list(islice(evaluator.violations(assignment), _MOST_VIOLATIONS + 1))
        objective = None if violations else objective_value(evaluator.objective(assignment) or ())
    for violation in violations[:_MOST_VIOLATIONS]:
        message = f"the solution breaks this{with_values(violation)}"
        session.report(Diagnostic(message, violation.position))
    if options.json:
        status = "invalid" if violations else "valid"
        session.write_json(type="result", status=status, objective=objective)
    elif violations:
        count = len(violations)
        amount = f"more than {_MOST_VIOLATIONS}" if count > _MOST_VIOLATIONS else count
        session.say(f"{path} is not a solution: it breaks {amount} constraint{'s' * (count > 1)}.")
    else:
        ending = "" if objective is None else f", with objective {objective}"
        session.say(f"{path} is a solution{ending}.")
    return int(bool(violations))


def _fitted(value: Constant, shape: Shape, name: str, place: Position | None) -> Constant:
    """The value with the index domains of its `find`, if it fits that domain."""

    def cells(item: Constant, indices: tuple[Domain, ...], at: tuple[int, ...]) -> Iterator[int]:
        label = f"{name}[{', '.join(map(str, at))}]" if at else name
        if not indices:
            if isinstance(item, Matrix) or item not in shape.base:
                raise ModelError(f"{label} is {item}, which is not in {shape.base}", place)
            if shape.base.is_bool and not isinstance(item, bool):
                raise ModelError(f"{label} is {item}, but must be true or false", place)
            yield item if shape.base.is_bool else int(item)
        elif not isinstance(item, Matrix) or len(item.items) != indices[0].size:
            raise ModelError(f"{label} must be a matrix of {indices[0].size} items", place)
        else:
            for index, inner in zip(indices[0].values(), item.items, strict=True):
                yield from cells(inner, indices[1:], (*at, index))

    fitted: Constant = shape.fill(iter(list(cells(value, shape.indices, ()))))
    return fitted


def parameters_to_json(session: Session) -> int:
    """`-param-to-json`: write P.param.json. Index domains, and named domains, are left out."""
    options, driver = session.options, session.driver
    if len(options.parameter_files) != 1:
        raise UsageError("-param-to-json needs one parameter file")
    [path] = options.parameter_files
    check_output(path + ".json", input_paths(options))
    with driver.translating():
        values, _ = _lettings(driver.read_file(path))
    entries = [f'"{name}" : {json.dumps(value)}' for name, value in plain_values(values).items()]
    with atomic_write(path + ".json") as file:
        file.write("{\n" + ",\n".join(entries) + "\n}\n")
    return 0


def _lettings(source: Source) -> tuple[Mapping[str, Constant], Mapping[str, Position | None]]:
    """The values in a parameter or solution file in their order, and where each is written."""
    module = load_lettings(source)
    places = {
        op.label.data: position_of(op.location)
        for op in ops_of(module)
        if op.name == "eprime.letting"
    }
    lettings = Evaluator(module).lettings
    values = {name: value for name, value in lettings.items() if isinstance(value, int | Matrix)}
    return values, places
