"""Choosing the back end, and telling the user of flags that it makes pointless."""

from __future__ import annotations

from xdsl.utils.arg_spec import ArgSpec, parse_spec
from xdsl.utils.exceptions import ArgSpecParseError

from eprime.options.flags import Flag
from eprime.options.settings import Options
from eprime_dialects.support.context import Reporter
from eprime_dialects.support.errors import UsageError
from eprime_dialects.support.extensions import Extensions
from eprime_solvers import BACKENDS, DEFAULT, FALLBACK, all_backends
from eprime_solvers.protocol import Backend


def choose_target(
    options: Options, reporter: Reporter, extensions: Extensions | None = None, *, solving: bool
) -> Backend:
    """The back end that the flags name, or another if a solver is needed and that one has none."""
    backend = make_backend(
        options.backends[0] if options.backends else DEFAULT, options, extensions
    )
    other = backend.stand_in if options.backends else FALLBACK
    if not solving or other is None or backend.is_installed():
        return backend
    if not options.backends:
        reporter.say("Minion was not found, so the embedded SAT solver is used (-sat).")
    return make_backend(other, options)


def make_backend(text: str, options: Options, extensions: Extensions | None = None) -> Backend:
    """A back end as the flags set it up. `text` is its name, or `name{setting=value ...}`."""
    name = text.partition("{")[0]
    backend = backend_class(name, extensions).from_options(options)
    if name == text:
        return backend
    try:
        given = parse_spec(text).normalize_parameter_names().parameters
        return backend.from_spec(ArgSpec(name, {**backend.spec().parameters, **given}))
    except (ArgSpecParseError, ValueError) as error:
        cause = str(error).strip().splitlines()[-1].strip()
        raise UsageError(f"Bad settings in {text}: {cause}") from None


def backend_class(name: str, extensions: Extensions | None) -> type[Backend]:
    """One of ours, or of a plug-in."""
    if name in BACKENDS:
        ours = all_backends()[name]()
        assert issubclass(ours, Backend)
        return ours
    found = None if extensions is None else extensions.find(Backend, name)  # type: ignore[type-abstract]
    if found is None:
        others = [] if extensions is None else extensions.of_kind(Backend)  # type: ignore[type-abstract]
        names = ", ".join([*BACKENDS, *[other.name for other in others]])
        raise UsageError(f"There is no back end named {name}", hint=f"There are: {names}.")
    return found


def adopt_plugin_flags(options: Options, extensions: Extensions) -> None:
    """Each flag that eprime does not know must be the name of a plug-in's back end."""
    for name, error in options.unknown_flags.items():
        if extensions.find(Backend, name) is None:  # type: ignore[type-abstract]
            raise error
        if options.backends not in ([], [name]):
            raise UsageError(f"Two back ends were chosen: -{options.backends[0]} and -{name}")
        options.backends = [name]


def warn_of_idle_flags(options: Options, name: str, reporter: Reporter, *, solving: bool) -> None:
    for flag in options.given:
        if reason := _why_idle(flag, options, name, solving):
            reporter.warn(f"{flag.name} has no effect {reason}.")


def _why_idle(flag: Flag, options: Options, name: str, solving: bool) -> str | None:
    if flag.backends and name not in flag.backends:
        return "without " + " or ".join(f"-{backend}" for backend in flag.backends)
    if flag.solving and not solving:
        return "unless a solver is run"
    filters = options.level >= 2 or options.reduce_domains or options.reduce_domains_extend
    if flag.sets == "filter_with" and not filters:
        return "without domain filtering (-O2 or -reduce-domains)"
    runs_minion = (solving and name == "minion") or (filters and options.filter_with == "minion")
    if flag.sets == "minion_bin" and not runs_minion:
        return "unless Minion is run"
    tabulates = options.level >= 3 or options.tabulate
    if flag.sets == "tab_satsizelimit" and not tabulates:
        return "without -tabid"
    if flag.sets == "solver_output" and options.mode != "ReadSolution":
        return "without -mode ReadSolution"
    return None
