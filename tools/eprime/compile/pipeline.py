"""Which passes run, in which order and with which options. This is the only place that says."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from xdsl.dialects.builtin import ModuleOp
from xdsl.utils.arg_spec import ArgSpec, ParameterListType, ParameterType, parse_pipeline
from xdsl.utils.exceptions import ArgSpecParseError

from eprime.compile.placement import Addition, DialectLookup, place
from eprime.options.flags import GROUPS
from eprime.options.settings import Options
from eprime_dialects.support.blocks import ops_of
from eprime_dialects.support.capabilities import Capabilities
from eprime_dialects.support.errors import UsageError
from eprime_solvers.protocol import Backend

LEVELS = ("eprime", "unrolled", "flat", "sat")
"""The dialects, from the top down."""


def build_pipeline(
    options: Options,
    target: Backend,
    module: ModuleOp | None = None,
    until: str | None = None,
    *,
    solving: bool = False,
    dialect_of: DialectLookup = lambda name: None,
) -> list[ArgSpec]:
    """The passes that take a module (by default, any model) to what the back end reads.

    `until` stops at the end of that dialect instead. IR that is already unrolled is only
    reformulated if a flag asks for that. `solving` says that the back end will be run on it.
    `dialect_of` places the passes of `--add-pass`.
    """
    level = "eprime" if module is None else level_of(module)
    goal = until or target.dialect
    if LEVELS.index(level) > LEVELS.index(goal):
        raise UsageError(f"The input is in the {level} dialect, which cannot be raised to {goal}")
    marks = module is not None and _has_table_marks(module, level)
    steps: list[ArgSpec] = []
    if level == "eprime":
        marks = marks and (options.level >= 2 or options.tabulate is not None)
        steps += [unroll_step(options, marks), *_reformulate(options, target, marks)]
    elif level == "unrolled" and asks_for_reformulation(options):
        steps += _reformulate(options, target, marks)
    elif level == "unrolled":
        steps.append(step("unrolled-bound-expressions"))
        if marks:
            steps.append(_tabulate(options, target, "none"))
    default_place = len(steps)
    if level in ("eprime", "unrolled") and until != "unrolled":
        steps += _lower(options, target)
    if level != "sat" and goal in ("flat", "sat"):
        if (max_int := target.capabilities.max_int) is not None:
            steps.append(step("flat-fit-range", max_int=max_int))
        if target.capabilities.linear:
            steps.append(step("flat-linearise"))
        if goal == "sat":
            search = solving and target.searches_anytime and _may_optimise(module)
            steps += [*_to_sat(options, target, search), *_encode(options, search)]
    elif level == "sat":
        steps += _encode(options)
    return place(steps, _additions(options.placements), default_place, goal, dialect_of)


def unroll_step(options: Options, marks: bool = False) -> ArgSpec:
    return step(
        "eprime-unroll",
        share=None if any(_cse_kinds(options)) else False,
        marks=marks or None,
        fix=options.level >= 1 or options.deletevars or None,
        warn_undefined=options.warn_undefined or None,
        max_variables=options.max_variables,
        max_size=options.max_size,
        max_steps=options.max_steps,
        drop_unused=options.drops_unused or None,
    )


def _reformulate(options: Options, target: Backend, marks: bool) -> Iterator[ArgSpec]:
    delete = options.level >= 1 or options.deletevars
    yield step("unrolled-delete-vars" if delete else "unrolled-simplify")
    yield step("unrolled-bound-expressions")
    # Filtering decides some of the constraints that spell out a global, which would hide it.
    yield from _recognise(options, target.capabilities)
    # Narrower domains and fewer constraints help propagation, but stand in the way of moves.
    tightens = options.level >= 2 and not target.capabilities.moves
    extend = tightens or options.reduce_domains_extend
    if extend or options.reduce_domains:
        settings: dict[str, ParameterType] = {
            "strength": options.preprocess,
            "extend": extend,
            "delete": delete,
        }
        if options.filter_with == "minion":
            yield step("unrolled-filter-with-minion", **settings, binary=options.minion_bin)
        else:
            yield step(
                "unrolled-filter-domains", **settings, for_sat=target.dialect == "sat" or None
            )
    # The greedy choices of the passes below would hide symmetries.
    if options.breaks_symmetry:
        yield step("unrolled-break-symmetry", seed=options.seed or None)
    if tightens or options.aggregate:
        # In CNF a gcc is the same counts again, with a variable more for each.
        has_gcc = "gcc" in target.capabilities.native and target.dialect != "sat"
        yield step("unrolled-aggregate", gcc=None if has_gcc else False)
    heuristics = options.tabulate or ("all" if options.level >= 3 else "none")
    if heuristics != "none" or marks:
        yield _tabulate(options, target, heuristics)
    if options.factor_encoding:
        yield step("unrolled-factor-encoding")
    if ac_cse := _cse_kinds(options)[1]:
        yield step("unrolled-ac-cse", active=ac_cse == "active-ac" or None)
    if options.level >= 2 and target.capabilities.prefers_literals:
        if "circuit" in target.capabilities.native:
            yield step("unrolled-tours")
        if not target.capabilities.linear:  # Linearising does as much, with fewer ops.
            yield step("unrolled-value-literals")
    if options.level >= 2 and target.capabilities.moves:
        yield step("unrolled-bound-distinct-cells")
    if options.drops_unused:
        yield step("unrolled-remove-redundant-vars")


def _recognise(options: Options, capabilities: Capabilities) -> Iterator[ArgSpec]:
    native = capabilities.native
    if options.level >= 2 and (capabilities.prefers_choices or "disjunctive" in native):
        # A hint may give values to the variables that `drop` removes.
        wants_one = options.solutions == 1 and not (options.optimal_set or options.hint)
        yield step(
            "unrolled-recognise-choices",
            everywhere=capabilities.prefers_choices,
            drop=(wants_one and options.symmetry_level >= 1) or None,
        )
    wanted = {name: name in native for name in ("disjunctive", "cumulative", "circuit")}
    wanted["disjunctive"] |= capabilities.moves
    wanted["packing"] = "bin_packing" in native
    wanted["circuit"] &= not capabilities.linear  # Its linear form would only add more ranks.
    if (options.level >= 2 or options.aggregate) and any(wanted.values()):
        yield step("unrolled-recognise-globals", **wanted)


def _tabulate(options: Options, target: Backend, heuristics: str) -> ArgSpec:
    return step(
        "unrolled-tabulate",
        heuristics=heuristics,
        for_sat=target.dialect == "sat" or None,
        sat_size_limit=options.tab_satsizelimit or None,
        diagnostics=options.tab_diagnostics or None,
    )


def _lower(options: Options, target: Backend) -> Iterator[ArgSpec]:
    kind = _cse_kinds(options)[0]
    cse = [step(f"unrolled-{kind}-cse")] if kind else []
    capabilities = target.capabilities
    if capabilities.max_int is not None:
        yield step("unrolled-bound-expressions", max_int=capabilities.max_int)
    yield step(
        "unrolled-decompose",
        native=tuple(sorted(capabilities.native)),
        reified=tuple(sorted(capabilities.reified)),
        division=capabilities.division,
        pairwise=capabilities.pairwise_alldiff or None,
        max_int=capabilities.max_int,
    )
    yield from cse
    if capabilities.logic:
        logic, counts = capabilities.logic, capabilities.largest_count
        yield step("unrolled-restrict-logic", logic=logic, counts=counts)
    if capabilities.named_subterms:
        yield step("unrolled-name-subterms")
    if capabilities.moves:
        yield step("unrolled-find-structure")
    if target.dialect == "unrolled":
        return
    polarity = (options.sat_polarity and target.dialect == "sat") or capabilities.linear
    yield step(
        "unrolled-flatten",
        half_reify=_non_functional(options) or polarity or None,
        goal=capabilities.needs_goal or None,
    )


def _may_optimise(module: ModuleOp | None) -> bool:
    return module is None or any(op.name.endswith(".objective") for op in ops_of(module))


def _to_sat(options: Options, target: Backend, search: bool) -> Iterator[ArgSpec]:
    aggregates = options.level >= 2 or options.aggregate
    if aggregates:
        yield step("flat-aggregate-differences", binary_threshold=options.binary_threshold)
    if uses_ac_cse(options) or (aggregates and any(_cse_kinds(options))):
        yield step("flat-share-sums", binary_threshold=options.binary_threshold)
    yield step(
        "flat-to-sat",
        binary_threshold=options.binary_threshold,
        functional=not _non_functional(options),
        objective="soft" if target.capabilities.soft_objective else None,
        unify=None if options.level >= 1 or options.deletevars else False,
        share_gates=None if any(_cse_kinds(options)) else False,
        search=search or None,
        clause_limit=options.cnflimit or None,
    )


def _encode(options: Options, search: bool = False) -> Iterator[ArgSpec]:
    if options.amo_detect:
        yield step("sat-detect-amo")
    yield step(
        "sat-encode",
        amo=options.sat_amo,
        pb=options.sat_pb,
        sum=options.sat_sum,
        table=options.sat_table,
        oversize="gpw" if search else None,
        functional=not _non_functional(options),
        clause_limit=options.cnflimit or None,
    )


def _non_functional(options: Options) -> bool:
    return options.symmetry_level >= 1 or options.aux_non_functional


def _cse_kinds(options: Options) -> tuple[str | None, str | None]:
    """The plain and the associative-commutative kind of CSE. Single flags apply over the level."""
    kinds = [kind for kind, least in (("active", 1), ("ac", 3)) if options.level >= least]
    for kind in options.cse:
        kinds = [] if kind == "none" else [*kinds, kind]
    return (
        next((kind for kind in ("active", "identical") if kind in kinds), None),
        next((kind for kind in ("active-ac", "ac") if kind in kinds), None),
    )


def uses_ac_cse(options: Options) -> bool:
    return _cse_kinds(options)[1] is not None


def asks_for_reformulation(options: Options) -> bool:
    settings = {flag.sets for flag in GROUPS["Reformulation"]}
    settings -= {"aux_non_functional", "no_bound_vars", "seed", "cse", "preprocess"}
    return (
        any(flag.sets in settings or flag.sets == "level" for flag in options.given)
        or uses_ac_cse(options)
        or options.symmetry_level >= 2
    )


def _additions(placements: list[tuple[str, str]]) -> list[Addition]:
    groups: list[list[Addition]] = []
    for kind, text in placements:
        if kind == "add":
            groups.append([Addition(spec) for spec in parse_steps(text)])
        elif not groups or any(each.side for each in groups[-1]):
            raise UsageError(f"--{kind} must follow an --add-pass of its own")
        else:
            groups[-1] = [Addition(each.spec, kind, text) for each in groups[-1]]
    return [each for group in groups for each in group]


def step(name: str, **settings: ParameterType | ParameterListType | None) -> ArgSpec:
    """A pass with its options. One that is None keeps its default."""
    return ArgSpec(
        name,
        {
            key: value if isinstance(value, tuple) else (value,)
            for key, value in settings.items()
            if value is not None
        },
    )


def parse_steps(text: str) -> list[ArgSpec]:
    try:
        return list(parse_pipeline(text.strip()))
    except ArgSpecParseError as error:
        cause = str(error).strip().splitlines()[-1].strip()
        raise UsageError(
            f"Cannot read the pipeline '{text}': {cause}",
            hint="Write it as pass-a,pass-b{option=1 other=x,y}.",
        ) from None


def pipeline_text(steps: Iterable[ArgSpec]) -> str:
    """The text that `eprime-opt -p` accepts."""
    return ",".join(map(str, steps))


def level_of(module: ModuleOp) -> str:
    """The dialect that a module is in. An empty one counts as a model."""
    first = module.body.block.first_op
    dialect = first.name.partition(".")[0] if first else "eprime"
    if dialect not in LEVELS:
        raise UsageError(f"The {dialect} dialect is none of {', '.join(LEVELS)}")
    return dialect


def _has_table_marks(module: ModuleOp, level: str) -> bool:
    if level == "eprime":
        return any(
            op.name == "eprime.apply" and op.properties["function"].data == "makeTable"  # type: ignore[attr-defined]
            for op in module.walk()
        )
    return level == "unrolled" and any(op.name == "unrolled.make_table" for op in ops_of(module))
