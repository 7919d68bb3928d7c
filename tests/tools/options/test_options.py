"""The table of flags, and the pipeline that flags choose."""

import pytest

from eprime import UsageError
from eprime.commands.common.help import help_text
from eprime.compile.driver import Driver
from eprime.options.flags import EPRIME, FLAGS, PYTHON
from eprime.options.settings import Options, parse_options

SUMS = ["tree", "mdd", "gpw", "lpw", "swc", "ggt", "rggt", "ggth", "gmto"]
SAVILE_ROW_FLAGS = [
    *"""-help -minion -gecode -chuffed -or-tools -flatzinc -minizinc -sat -smt -maxsat -choco
    -save-symbols -O0 -O1 -O2 -O3 -S0 -S1 -S2 -no-cse -identical-cse -active-cse -ac-cse
    -active-ac-cse -deletevars -reduce-domains -reduce-domains-extend -aggregate -tabulate -tabid
    -tabid-light -tab-satsizelimit -tab-diagnostics -factor-encoding -no-bound-vars
    -remove-redundant-vars -aux-non-functional -var-sym-breaking -sat-table-mdd -sat-amo-product
    -sat-amo-commander -sat-amo-ladder -sat-amo-tree -sat-amo-pairwise -sat-amo-bimander -amo-detect
    -sat-polarity -smt-bv -smt-idl -smt-lia -smt-nia -smt-nested -smt-flat -smt-no-decomp-alldiff
    -smt-pairwise-alldiff -boolector -z3 -yices2 -Wundef -run-solver -all-solutions
    -solutions-to-stdout -solutions-to-null -solutions-to-stdout-one-line -interactive-sat
    -interactive-solver -param-to-json -cgroups -v""".split(),  # noqa: SIM905
    *[f"-sat-{kind}-{name}" for kind in ("pb", "sum") for name in SUMS],
    *[f"-in-{kind} F" for kind in ("eprime", "param")],
    *[f"-out-{kind} F" for kind in ("minion", "flatzinc", "minizinc", "sat", "smt")],
    *[f"-out-{kind} F" for kind in ("solution", "info", "aux", "prefix")],
    *[f"-{solver}-bin F" for solver in ("minion", "gecode", "chuffed", "or-tools", "fzn")],
    *[f"-{solver}-bin F" for solver in ("satsolver", "smtsolver", "boolector", "z3", "yices2")],
    *["-params P", "-timelimit 5", "-cnflimit 5", "-seed -5", "-num-solutions 5"],
    *["-solver-options -f", "-preprocess GAC", "-sat-family glucose", "-opt-strategy unsat"],
    *["-mode ReadSolution", "-minion-sol-file F"],
]


def settings(words):
    return {key: value for key, value in vars(parse_options(words)).items() if key != "given"}


def pass_names(flags):
    return [step.name for step in Driver(parse_options(flags.split())).pipeline()]


@pytest.mark.parametrize("usage", SAVILE_ROW_FLAGS)
def test_each_flag_of_savile_row_works_with_one_dash_or_two(usage):
    words = usage.split()
    assert settings(words) != settings([])
    assert settings(["-" + words[0], *words[1:]]) == settings(words)
    assert f"  {words[0]} " in help_text(EPRIME)


def test_each_flag_sets_a_declared_option():
    assert [flag.name for flag in FLAGS.values() if not hasattr(Options(), flag.sets)] == []


def test_keywords_are_the_flags_names():
    keywords = {"sat": True, "O3": True, "num_solutions": 4, "sat_pb_mdd": True, "smt": False}
    flags = ["-sat", "-O3", "-num-solutions", "4", "-sat-pb-mdd"]
    assert vars(parse_options([], PYTHON, keywords)) == vars(parse_options(flags, PYTHON))


@pytest.mark.parametrize(
    ("flags", "complaint"),
    [
        ("-all-solution", "Did you mean -all-solutions?"),
        ("--o3", "Did you mean -O3?"),
        ("-x", "Failed to parse the following argument: -x"),
        ("model.txt", "-in-eprime"),
        ("a.eprime b.eprime", "Two models"),
        ("-sat -minion", "Two back ends"),
        ("-num-solutions 0", "at least 1"),
        ("-num-solutions", "must be followed by N"),
        ("-timelimit soon", "a number of seconds"),
        ("-preprocess Lots", "one of None, GAC"),
        ("-sat=1", "takes no value"),
        ("-sat -satsolver-bin cadical", "needs -sat-family"),
        ("-p to-sat", "eprime-opt"),
        ("-sat", "No model was given"),
    ],
)
def test_usage_errors(run_eprime, flags, complaint):
    status, out, err = run_eprime(*flags.split())
    assert (status, out) == (1, "")
    assert err.startswith("ERROR: ")
    assert complaint in err


def test_help_and_version(run_eprime, run_opt):
    assert run_eprime("-h") == run_eprime("--help")
    assert run_eprime("-help").out.startswith(run_eprime("--version").out.strip())
    assert "--list-passes" in run_opt("--help").out
    assert "  -run-solver" not in run_opt("--help").out


def test_the_later_count_wins_and_solver_options_accumulate():
    assert parse_options(["-all-solutions", "-num-solutions", "2"]).solutions == 2
    assert parse_options(["-num-solutions", "2", "-all-solutions"]).solutions is None
    assert parse_options(["-sat", "-sat-family", "bc_minisat_all"]).solutions is None
    words = ["-solver-options", "-f", "--solver-options=-p 2"]
    assert parse_options(words).solver_options == ["-f", "-p 2"]


@pytest.mark.parametrize(
    ("flags", "same"),
    [
        ("", "-O2 -S1"),
        ("-O3 -O0", "-O0"),
        ("-deletevars -O0", "-O0 -deletevars"),
        ("-O1", "-O0 -deletevars -active-cse"),
        ("-O2", "-O1 -reduce-domains-extend -aggregate"),
        ("-O3", "-tabulate -ac-cse"),
        ("-S1", "-S0 -remove-redundant-vars -aux-non-functional"),
        ("-S2", "-var-sym-breaking"),
        ("-O0 -no-cse -identical-cse", "-O0 -identical-cse"),
        ("-identical-cse -no-cse -O1", "-O0 -deletevars"),
    ],
)
def test_levels_are_shorthand_for_flags(flags, same):
    pipelines = [
        Driver(parse_options(["-sat", *text.split()])).pipeline() for text in (flags, same)
    ]
    assert pipelines[0] == pipelines[1]


def test_the_order_of_passes():
    assert pass_names("-sat -O3 -S2 -factor-encoding -amo-detect") == [
        *("eprime-unroll", "unrolled-delete-vars", "unrolled-bound-expressions"),
        "unrolled-filter-domains",
        *("unrolled-break-symmetry", "unrolled-aggregate", "unrolled-tabulate"),
        *("unrolled-factor-encoding", "unrolled-ac-cse", "unrolled-remove-redundant-vars"),
        *("unrolled-decompose", "unrolled-active-cse", "unrolled-flatten"),
        *("flat-aggregate-differences", "flat-share-sums"),
        *("flat-to-sat", "sat-detect-amo", "sat-encode"),
    ]


def test_added_passes_go_where_they_are_put():
    a, b = "unrolled-ac-cse", "unrolled-tabulate"
    names = pass_names(
        f"-O0 -S0 --add-pass {a} --add-pass {b} --after {a} --add-pass dce --before eprime-unroll"
    )
    assert names[:4] == ["dce", "eprime-unroll", "unrolled-simplify", "unrolled-bound-expressions"]
    assert names[4:8] == [a, b, "unrolled-bound-expressions", "unrolled-decompose"]
    with pytest.raises(UsageError, match="does not run"):
        pass_names("-O0 --add-pass dce --after unrolled-aggregate")
    with pytest.raises(UsageError, match="must follow"):
        pass_names("--after eprime-unroll")


@pytest.mark.parametrize(
    ("flags", "warning"),
    [
        ("-minion -sat-pb-mdd", "-sat-pb-mdd has no effect without -sat or -maxsat."),
        ("-sat -smt-lia", "-smt-lia has no effect without -smt."),
        ("-sat -all-solutions", "-all-solutions has no effect unless a solver is run."),
        ("-sat -minion-bin m", "-minion-bin has no effect unless Minion is run."),
    ],
)
def test_a_flag_without_effect_is_warned_of(flags, warning):
    driver = Driver(parse_options(flags.split()))
    driver.pipeline()
    assert [str(each) for each in driver.reporter.warnings] == [warning]
