"""The settings of one run, read from command-line words or Python keywords."""

from __future__ import annotations

import copy
import os
from collections.abc import Mapping, Sequence

from eprime.options.flags import EPRIME, FLAGS, GROUPS, PYTHON, Flag, keyword_of
from eprime_dialects.support.errors import UsageError
from eprime_frontend.source import MODEL_ENDINGS, PARAMETER_ENDINGS

_HELP_HINT = "For command line help, use the -help flag."
_SOLVER_SETTINGS = {flag.sets for flag in GROUPS["Solvers"]} | {"solver_options", "opt_strategy"}


class Options:
    """What the flags said; `flags` describes each. `pipeline` works out what levels imply.

    A limit or threshold of None leaves the default to the part that enforces it.
    """

    help = version = False

    out_prefix: str | None = None
    out_minion: str | None = None
    out_flatzinc: str | None = None
    out_minizinc: str | None = None
    out_sat: str | None = None
    out_smt: str | None = None
    out_solution: str | None = None
    out_info: str | None = None
    out_aux: str | None = None
    output: str | None = None
    save_symbols = False

    level = 2
    symmetry_level = 1
    deletevars = reduce_domains = reduce_domains_extend = aggregate = factor_encoding = False
    remove_redundant_vars = aux_non_functional = var_sym_breaking = no_bound_vars = False
    filter_with = "eprime"
    preprocess = "SACBounds_limit"
    tabulate: str | None = None
    tab_satsizelimit = tab_diagnostics = False
    seed = 0

    sat_amo = "product"
    sat_pb = sat_sum = "tree"
    sat_table = "support"
    amo_detect = sat_polarity = classic_wcnf = False
    binary_threshold: int | None = None
    cnflimit = 0

    smt_logic = "QF_BV"
    smt_flat = False
    smt_alldiff = "default"

    threads: int | None = None
    hint: str | None = None
    gap: float | None = None
    optimal_set: str | None = None
    confirm = False
    solve = run_solver = cgroups = interactive_solver = False
    solutions: int | None = 1
    """None for all."""
    opt_strategy: str | None = None
    check = "first"
    sat_family: str | None = None
    smt_solver: str | None = None
    minion_bin: str | None = None
    gecode_bin: str | None = None
    chuffed_bin: str | None = None
    or_tools_bin: str | None = None
    fzn_bin: str | None = None
    minizinc_bin: str | None = None
    satsolver_bin: str | None = None
    smtsolver_bin: str | None = None
    boolector_bin: str | None = None
    z3_bin: str | None = None
    yices2_bin: str | None = None

    show = "files"
    solution_format: str | None = None
    tables: str | None = None
    html: str | None = None
    json = False
    strict = False

    timelimit = total_timelimit = 0.0
    max_memory: int | None = None
    max_depth: int | None = None
    max_variables: int | None = None
    max_size: int | None = None
    max_steps: int | None = None
    max_file_size: int | None = None

    warn_undefined = check_only = verbose = no_progress = stats = False
    explain = relax = profile = validate = portfolio = False
    validate_time = 10.0
    generate = 0
    reduce: str | None = None
    reduce_test: str | None = None
    features: str | None = None
    trace = False
    new: str | None = None
    check_solution: str | None = None
    print_pipeline = list_passes = print_between_passes = time_passes = False
    print_locations = print_op_generic = False
    disable_verify = split_input_file = verify_diagnostics = False

    mode = "Normal"
    solver_output: str | None = None
    param_to_json = False

    def __init__(self) -> None:
        self.given: list[Flag] = []
        """The flags that were used, in their order."""
        self.arguments: list[str | None] = []
        """The argument of each of those flags, as it was written."""
        self.portfolio_configs: list[str] = []
        self.models: list[str] = []
        self.parameter_files: list[str] = []
        self.other_files: list[str] = []
        self.params: list[str] = []
        self.backends: list[str] = []
        self.unknown_flags: dict[str, UsageError] = {}
        """Flags that may name a plug-in's back end, with the error to raise if they do not."""
        self.shown: list[str] = []
        self.relax_only: list[str] = []
        self.cse: list[str] = []
        self.solver_options: list[str] = []
        self.plugins: list[str] = []
        self.placements: list[tuple[str, str]] = []
        self.passes: list[str] = []
        self.skip: list[str] = []
        self.streamline: list[str] = []

    def was_given(self, setting: str) -> bool:
        return any(flag.sets == setting for flag in self.given)

    @property
    def uses_portfolio(self) -> bool:
        """`--solve` chooses the solvers, unless a back end or a solver's option is named."""
        names_solver = self.backends or any(flag.sets in _SOLVER_SETTINGS for flag in self.given)
        return self.portfolio or (self.solve and not names_solver)

    @property
    def drops_unused(self) -> bool:
        """Whether variables that no constraint mentions are fixed."""
        return not self.hint and (self.symmetry_level >= 1 or self.remove_redundant_vars)

    @property
    def breaks_symmetry(self) -> bool:
        """As with `drops_unused`, not under a hint, which may be among the solutions that go."""
        return not self.hint and (self.symmetry_level >= 2 or self.var_sym_breaking)

    def keep_solutions(self) -> None:
        """Whoever asks for several solutions expects none to be dropped, unless they say so."""
        wants_several = self.solutions != 1 or self.optimal_set == "all-optimal"
        if wants_several and not self.was_given("symmetry_level"):
            self.symmetry_level = 0

    def changed(self, flags: str = "", **settings: object) -> Options:
        """A copy with these flags on top, and then these attributes."""
        own = parse_options(split_words(flags))
        if files := own.models + own.parameter_files + own.params:
            raise UsageError(f"The flags '{flags}' are for one instance, so cannot take {files[0]}")
        other = Options()
        vars(other).update({name: copy.copy(value) for name, value in vars(self).items()})
        for flag, argument in zip(own.given, own.arguments, strict=True):
            other.apply(flag, argument)
        for name, value in settings.items():
            assert hasattr(other, name), name
            setattr(other, name, value)
        return other

    def limits_only(self) -> Options:
        """A copy with the defaults in place of all else."""
        other = Options()
        vars(other).update({flag.sets: getattr(self, flag.sets) for flag in GROUPS["Limits"]})
        return other

    def apply(self, flag: Flag, argument: str | None = None) -> None:
        value = flag.value
        if argument is not None:
            try:
                value = flag.read(argument)
            except ValueError as expected:
                raise UsageError(f"{flag.name} takes {expected}, not '{argument}'") from None
        current = getattr(self, flag.sets)
        if isinstance(current, list):
            current.append(value)
        else:
            setattr(self, flag.sets, value)
        self.given.append(flag)
        self.arguments.append(argument)


def parse_options(
    words: Sequence[str], user: str = EPRIME, keywords: Mapping[str, object] | None = None
) -> Options:
    """Read the words of a command line, then any keywords, as `user` of `flags` takes them."""
    options = Options()
    has_plugins = "plugin" in [*(keywords or ()), *[keyword_of(x.split("=")[0]) for x in words]]
    rest = iter(words)
    for word in rest:
        if not word.startswith("-") or word == "-":
            _add_file(options, word, user)
            continue
        name, equals, attached = word.partition("=")
        if not equals and _awaits_plugins(options, name, user, has_plugins):
            continue
        flag = _look_up(name, user)
        argument = attached if equals else next(rest, None) if flag.argument else None
        if flag.argument and argument is None:
            raise UsageError(f"{flag.name} must be followed by {flag.argument}", hint=flag.help)
        if equals and not flag.argument:
            raise UsageError(f"{flag.name} takes no value")
        options.apply(flag, argument)
    for keyword, value in (keywords or {}).items():
        if not (value is True and _awaits_plugins(options, keyword, user, has_plugins)):
            _apply_keyword(options, _look_up(keyword, user), value)
    _reconcile(options)
    if user == PYTHON or options.solve or options.portfolio or options.optimal_set:
        options.keep_solutions()
    return options


def split_words(text: str) -> list[str]:
    """Split as a shell would, without running one."""
    if not any(special in text for special in "'\"\\"):
        return text.split()
    import shlex

    try:
        return shlex.split(text)
    except ValueError as error:
        raise UsageError(f"Cannot split into words ({str(error).lower()}): {text}") from None


def _awaits_plugins(options: Options, name: str, user: str, has_plugins: bool) -> bool:
    """Set an unknown flag aside if it may be that of a plug-in's back end."""
    try:
        _look_up(name, user)
    except UsageError as error:
        from importlib.metadata import entry_points

        if has_plugins or entry_points(group="xdsl.universe").names - {"xdsl", "eprime"}:
            options.unknown_flags[keyword_of(name).replace("_", "-")] = error
            return True
    return False


def _look_up(name: str, user: str) -> Flag:
    flag = None if name.startswith("---") else FLAGS.get(keyword_of(name))
    if flag and user in flag.users:
        return flag
    if flag:
        users = ", ".join(flag.users)
        raise UsageError(f"{name} is not an option of {user}", hint=f"It belongs to: {users}.")
    from eprime_frontend.diagnostics import nearest

    close = nearest(keyword_of(name), (key for key, flag in FLAGS.items() if user in flag.users))
    if close and name.startswith("-"):
        close = FLAGS[close].name
    hints = ([f"Did you mean {close}?"] if close else []) + ([_HELP_HINT] if user != PYTHON else [])
    raise UsageError(
        f"Failed to parse the following argument: {name}", hint=" ".join(hints) or None
    )


def _add_file(options: Options, word: str, user: str) -> None:
    if user == PYTHON:
        raise UsageError(f"Failed to parse the following argument: {word}")
    if word.lower().endswith(MODEL_ENDINGS):
        options.models.append(word)
    elif word.lower().endswith(PARAMETER_ENDINGS):
        options.parameter_files.append(word)
    elif user != EPRIME:
        options.other_files.append(word)
    else:
        raise UsageError(
            f"Failed to parse the following argument: {word}",
            hint=f"Put -in-eprime or -in-param before a file with another ending. {_HELP_HINT}",
        )


def _apply_keyword(options: Options, flag: Flag, value: object) -> None:
    if value is None or value is False:
        return
    if not flag.argument:
        if value is not True:
            raise UsageError(f"{flag.keyword} takes True or False, not {value!r}")
        options.apply(flag)
        return
    if value is True:
        raise UsageError(f"{flag.keyword} takes {flag.argument}, not True", hint=flag.help)
    for item in value if isinstance(value, list | tuple) else [value]:
        if isinstance(item, float):
            item = f"{item:f}"
        options.apply(flag, os.fspath(item) if isinstance(item, os.PathLike) else str(item))


def _reconcile(options: Options) -> None:
    """Refuse flags that contradict each other, and apply what one implies."""
    backends = list(dict.fromkeys(options.backends))
    if len(backends) > 1:
        raise UsageError(f"Two back ends were chosen: -{backends[0]} and -{backends[1]}")
    inputs = options.models + options.other_files
    if len(inputs) > 1:
        raise UsageError(f"Two models were given: {inputs[0]} and {inputs[1]}")
    if backends == ["sat"] and options.satsolver_bin and not options.sat_family:
        raise UsageError(
            "-satsolver-bin needs -sat-family, which says how to talk to that solver",
            hint="Most solvers work with -sat-family cadical.",
        )
    options.validate |= options.was_given("validate_time")
    if options.portfolio or options.portfolio_configs:
        options.portfolio = options.run_solver = True
    goals = {flag.name for flag in options.given if flag.sets in ("optimal_set", "gap")}
    if len(goals) > 1:
        raise UsageError(f"{' and '.join(sorted(goals))} cannot be combined")
    options.relax |= bool(options.relax_only)
    if options.solve or options.relax or (options.optimal_set and not options.run_solver):
        options.solve = options.run_solver = True
    if (options.sat_family or "").endswith("_all") and not options.was_given("solutions"):
        options.solutions = None
