"""The one table of flags. Parsing, the Python keywords, the help and the warnings all read it."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import NamedTuple, TypedDict, Unpack

from eprime_solvers import BACKENDS

EPRIME, OPT, TRANSLATE, PYTHON = "eprime", "eprime-opt", "eprime-translate", "Python"
EVERYWHERE = (EPRIME, OPT, TRANSLATE, PYTHON)
COMMANDS = (EPRIME, OPT, TRANSLATE)

CNF = ("sat", "maxsat")
AMO_ENCODINGS = ("product", "commander", "ladder", "tree", "pairwise", "bimander")
SUM_ENCODINGS = ("tree", "mdd", "gpw", "lpw", "swc", "ggt", "rggt", "ggth", "gmto")
SAT_FAMILIES = (
    *("kissat", "cadical", "glucose", "lingeling", "minisat"),
    *("nbc_minisat_all", "bc_minisat_all"),
)
PREPROCESSING = (
    *("None", "GAC", "SAC", "SAC_limit", "SSAC", "SSAC_limit"),
    *("SACBounds", "SACBounds_limit", "SSACBounds", "SSACBounds_limit"),
)


class Flag(NamedTuple):
    """A flag sets the attribute `sets` of `Options`, or appends to it if that is a list."""

    name: str
    """As the help shows it: one dash for Savile Row's flags and two for ours. Both always work."""
    help: str
    sets: str
    value: object = True
    """What a flag without an argument sets."""
    argument: str = ""
    """What the help calls its argument, if it takes one."""
    read: Callable[[str], object] = str
    """Converts the argument; the text of its `ValueError` says what was expected."""
    backends: tuple[str, ...] = ()
    """The back ends on which it takes effect; all of them if empty."""
    solving: bool = False
    """Whether it only takes effect when a solver runs."""
    users: tuple[str, ...] = EVERYWHERE

    @property
    def keyword(self) -> str:
        return keyword_of(self.name)


class _Scope(TypedDict, total=False):
    backends: tuple[str, ...]
    solving: bool
    users: tuple[str, ...]


def keyword_of(name: str) -> str:
    return name.lstrip("-").replace("-", "_")


def _switch(
    name: str, help: str, sets: str = "", value: object = True, **more: Unpack[_Scope]
) -> Flag:
    return Flag(name, help, sets or keyword_of(name), value, **more)


def _takes(
    usage: str,
    help: str,
    read: Callable[[str], object] = str,
    sets: str = "",
    **more: Unpack[_Scope],
) -> Flag:
    name, argument = usage.split()
    return Flag(name, help, sets or keyword_of(name), None, argument, read, **more)


def _all(flags: Iterable[Flag], **shared: Unpack[_Scope]) -> list[Flag]:
    return [flag._replace(**shared) for flag in flags]


def _at_least(least: int) -> Callable[[str], int]:
    def read(text: str) -> int:
        if not (text.isascii() and text.isdigit() and int(text) >= least):
            raise ValueError(f"a whole number of at least {least}")
        return int(text)

    return read


def _integer(text: str) -> int:
    if not (text.isascii() and text.removeprefix("-").isdigit()):
        raise ValueError("a whole number")
    return int(text)


def _seconds(text: str) -> float:
    if not (text.isascii() and text.replace(".", "", 1).isdigit()):
        raise ValueError("a number of seconds")
    return float(text)


def _fraction(text: str) -> float:
    number = text.removesuffix("%")
    if number.isascii() and number.replace(".", "", 1).isdigit():
        fraction = float(number) / (1 if number == text else 100)
        if fraction <= 1:
            return fraction
    raise ValueError("a fraction such as 0.05, or a percentage such as 5%")


def _memory(text: str) -> int:
    """In bytes, from megabytes or from a number that ends in M or G."""
    number = text.upper().removesuffix("B")
    unit = 1 << 30 if number.endswith("G") else 1 << 20
    number = number[:-1] if number.endswith(("M", "G")) else number
    if not (number.isascii() and number.replace(".", "", 1).isdigit() and 0 < float(number) < 1e12):
        raise ValueError("megabytes, or an amount such as 4G")
    return int(float(number) * unit) or 1


def _one_of(*words: str) -> Callable[[str], str]:
    def read(text: str) -> str:
        if text not in words:
            raise ValueError(f"one of {', '.join(words)}")
        return text

    return read


def _family(prefix: str, sets: str, what: str, names: tuple[str, ...]) -> list[Flag]:
    """A flag for each name. The first is the default."""
    return [
        _switch(f"{prefix}-{name}", f"{what}: {name}{' (default)' if at == 0 else ''}", sets, name)
        for at, name in enumerate(names)
    ]


def _binary(usage: str, help: str, *backends: str) -> Flag:
    return _takes(usage, help, backends=backends)


_RUNNERS = (EPRIME, PYTHON)
_READERS = (EPRIME, TRANSLATE)

# fmt: off
GROUPS: dict[str, list[Flag]] = {
    "General": _all([
        _switch("-help", "Print this help"),
        _switch("-h", "The same as -help", "help"),
        _switch("--version", "Print the version"),
    ], users=COMMANDS),
    "Input": _all([
        _takes("-in-eprime FILE", "The model; implied by the ending .eprime", sets="models"),
        _takes("-in-param FILE", "Parameters; implied by .param, .eprime-param, .json, .dzn, .csv",
               sets="parameter_files"),
        _takes("-params TEXT", "Parameters as text: \"letting n = 4\""),
    ], users=COMMANDS),
    "Back end": [
        *[_switch(flag, text, "backends", name) for name, (flag, _, text) in BACKENDS.items()],
        _takes("--backend NAME", "By name, plug-ins included; with settings, as NAME{seed=1}",
               sets="backends"),
    ],
    "Output files": [
        *_all([
            _takes("-out-prefix PREFIX", "The start of every default file name"),
            _takes("-out-minion FILE", "The Minion file"),
            _takes("-out-flatzinc FILE", "The FlatZinc file"),
            _takes("-out-minizinc FILE", "The MiniZinc file"),
            _takes("-out-sat FILE", "The CNF or weighted CNF file"),
            _takes("-out-smt FILE", "The SMT-LIB file"),
            _takes("-out-solution FILE", "The solution file; several are numbered"),
            _takes("-out-info FILE", "The statistics file"),
            _takes("-out-aux FILE", "The symbol file"),
            _switch("-save-symbols", "Write the symbol file, to read solutions back later"),
        ], users=(EPRIME,)),
        _takes("-o FILE", "Write here instead of standard output", sets="output",
               users=(OPT, TRANSLATE)),
    ],
    "Levels": [
        _switch("-O0", "Only simplify", "level", 0),
        _switch("-O1", "-deletevars -active-cse", "level", 1),
        _switch("-O2", "-O1 -reduce-domains-extend -aggregate (default)", "level", 2),
        _switch("-O3", "-O2 -tabid -ac-cse", "level", 3),
        _switch("-S0", "Keep every solution", "symmetry_level", 0),
        _switch("-S1", "-remove-redundant-vars -aux-non-functional (default)", "symmetry_level", 1),
        _switch("-S2", "-S1 -var-sym-breaking", "symmetry_level", 2),
    ],
    "Reformulation": [
        _switch("-no-cse", "No common subexpression elimination (CSE) at all", "cse", "none"),
        _switch("-identical-cse", "Share identical expressions", "cse", "identical"),
        _switch("-active-cse", "Also share an expression with its negation", "cse", "active"),
        _switch("-ac-cse", "Share parts of sums, products, ands and ors", "cse", "ac"),
        _switch("-active-ac-cse", "-ac-cse, also between a sum and its negation", "cse",
                "active-ac"),
        _switch("-deletevars", "Remove variables equal to a constant or another variable"),
        _switch("-reduce-domains", "Filter the domains of find variables"),
        _switch("-reduce-domains-extend", "Also filter those of auxiliary variables"),
        _takes("--filter-with WHO", "Who filters domains: eprime (default) or minion",
               _one_of("eprime", "minion")),
        _takes("-preprocess LEVEL", "Strength of filtering and of Minion's preprocessing: "
               f"{', '.join(PREPROCESSING)}; default SACBounds_limit", _one_of(*PREPROCESSING)),
        _switch("-aggregate", "Collect constraints into allDiff and gcc"),
        _switch("-tabid", "Turn promising expressions into tables", "tabulate", "all"),
        _switch("-tabulate", "The same as -tabid", "tabulate", "all"),
        _switch("-tabid-light", "-tabid with its cheaper heuristics only", "tabulate", "light"),
        _switch("-tab-satsizelimit", "Only tabulate where the SAT encoding would not grow"),
        _switch("-tab-diagnostics", "Say what is tabulated"),
        _switch("-factor-encoding", "Strengthen tables that overlap"),
        _switch("-remove-redundant-vars", "Fix variables that no constraint mentions"),
        _switch("-aux-non-functional", "Let auxiliary variables be constrained one way only"),
        _switch("-var-sym-breaking", "Break variable symmetries (needs the symmetry extra)"),
        _switch("-no-bound-vars", "Never use Minion's BOUND variables", backends=("minion",)),
        _takes("-seed N", "Seed whatever is random", _integer),
    ],
    "SAT encoding": [
        *_all([
            *_family("-sat-amo", "sat_amo", "At-most-one constraints", AMO_ENCODINGS),
            _takes("--sat-amo NAME", "At-most-one constraints: by name, plug-ins included"),
            *_family("-sat-pb", "sat_pb", "Sums of Booleans", SUM_ENCODINGS),
            _takes("--sat-pb NAME", "Sums of Booleans: by name, plug-ins included"),
            *_family("-sat-sum", "sat_sum", "Sums of integers", SUM_ENCODINGS),
            _takes("--sat-sum NAME", "Sums of integers: by name, plug-ins included"),
            _switch("-sat-table-mdd", "Tables: a decision diagram", "sat_table", "mdd"),
            _takes("--sat-table NAME", "Tables: by name, plug-ins included"),
            _switch("-amo-detect", "Find at-most-one groups among the terms of sums"),
            _switch("-sat-polarity", "Encode only the needed direction of a reification"),
            _takes("--binary-threshold N", "Use binary where a unary encoding is larger than this",
                   _at_least(0)),
            _takes("-cnflimit N", "Give up past this many clauses; 0 for no limit", _at_least(0)),
        ], backends=CNF),
        _switch("--classic-wcnf", "Write weighted CNF with a p line", backends=("maxsat",)),
    ],
    "SMT encoding": _all([
        _switch("-smt-bv", "Bit vectors (default)", "smt_logic", "QF_BV"),
        _switch("-smt-idl", "Integer difference logic", "smt_logic", "QF_IDL"),
        _switch("-smt-lia", "Linear integer arithmetic", "smt_logic", "QF_LIA"),
        _switch("-smt-nia", "Non-linear integer arithmetic", "smt_logic", "QF_NIA"),
        _switch("-smt-nested", "Keep expressions nested (default)", "smt_flat", False),
        _switch("-smt-flat", "Name every subexpression"),
        _switch("-smt-no-decomp-alldiff", "allDiff as distinct", "smt_alldiff", "native"),
        _switch("-smt-pairwise-alldiff", "allDiff as disequalities", "smt_alldiff", "pairwise"),
    ], backends=("smt",)),
    "Solving": [
        _switch("--solve", "Solve with the best of what is installed, and print the answer",
                users=(EPRIME,)),
        *_all([
            _switch("--relax", "Find the plan that breaks the fewest constraints, and list those"),
            _takes("--relax-only WHICH", "As --relax, but only this constraint may break: its "
                   "line, or words of its comment. Give it once for each"),
        ], users=(EPRIME, PYTHON)),
        _switch("-run-solver", "Solve the instance, and write its solutions", users=_RUNNERS),
        *_all([
            _switch("-all-solutions", "Find every solution", "solutions", None),
            _takes("-num-solutions N", "Find this many solutions", _at_least(1), "solutions"),
        ], users=(*_READERS, PYTHON), solving=True),
        *_all([
            _takes("-solver-options TEXT", "Pass options to the solver"),
            _takes("-opt-strategy NAME", "Optimise by bisect, linear or unsat. The default is the "
                   "anytime search for the embedded SAT solver, and otherwise bisect",
                   _one_of("bisect", "linear", "unsat"), backends=("sat", "smt")),
            _takes("--check WHICH", "Check solutions against the model: first (default; under an "
                   "objective, the best), all or none", _one_of("first", "all", "none")),
            _switch("--confirm", "Put each proof to a second solver, on the plain model"),
            _takes("--threads N", "Use this many cores; default: all", _at_least(1)),
            _takes("--hint FILE", "Start from this whole or partial solution"),
            _takes("--streamline FILE", "First try with these constraints added"),
            _takes("--gap FRACTION", "Stop once the objective is this close to its bound",
                   _fraction),
            _switch("--all-optimal", "List every optimal solution", "optimal_set", "all-optimal"),
            _switch("--pareto", "List the Pareto front of a list objective", "optimal_set",
                    "pareto"),
        ], users=_RUNNERS, solving=True),
        *_all([
            _switch("--portfolio", "Solve as --solve does, and write files as -run-solver does"),
            _takes("--portfolio-config FLAGS", "A solver of the portfolio; give it once for each",
                   sets="portfolio_configs"),
        ], users=_RUNNERS),
        _switch("-cgroups", "Accepted for Conjure; times are always wall-clock", users=(EPRIME,)),
    ],
    "Solvers": [
        _takes("-minion-bin FILE", "Minion, to solve or to filter domains"),
        *_all([
            _binary("-gecode-bin FILE", "Gecode (default fzn-gecode)", "gecode"),
            _binary("-chuffed-bin FILE", "Chuffed (default fzn-chuffed)", "chuffed"),
            _binary("-or-tools-bin FILE", "OR-Tools (default fzn-cp-sat)", "or-tools"),
            _binary("-fzn-bin FILE", "Any FlatZinc solver", "flatzinc", "choco"),
            _binary("--minizinc-bin FILE", "MiniZinc (default minizinc)", "minizinc"),
            _takes("-sat-family NAME", f"The kind of SAT solver: {', '.join(SAT_FAMILIES)}",
                   _one_of(*SAT_FAMILIES), backends=("sat",)),
            _binary("-satsolver-bin FILE", "A SAT solver of that family, or a MaxSAT solver", *CNF),
            _switch("-interactive-solver", "Use the embedded incremental solver", backends=CNF),
            _switch("-interactive-sat", "The same", "interactive_solver", backends=CNF),
            _switch("-boolector", "Boolector, or else Bitwuzla (default for -smt-bv)",
                    "smt_solver", "boolector", backends=("smt",)),
            _switch("-z3", "Z3 (default for -smt-nia)", "smt_solver", "z3", backends=("smt",)),
            _switch("-yices2", "Yices (default for -smt-idl and -smt-lia)", "smt_solver", "yices2",
                    backends=("smt",)),
            _binary("-smtsolver-bin FILE", "The chosen SMT solver", "smt"),
            _binary("-boolector-bin FILE", "Boolector", "smt"),
            _binary("-z3-bin FILE", "Z3", "smt"),
            _binary("-yices2-bin FILE", "Yices", "smt"),
        ], users=_RUNNERS, solving=True),
    ],
    "Showing solutions": [
        *_all([
            _switch("-solutions-to-stdout", "Print them instead of writing files", "show", "text"),
            _switch("-solutions-to-null", "Drop them", "show", "null"),
            _takes("--tables DIR", "Write a CSV file for each matrix, for a spreadsheet"),
            _takes("--html FILE", "Write a page with the status, the grids and charts"),
        ], users=(EPRIME,), solving=True),
        _takes("--show NAME", "Also give the value of this letting", sets="shown", users=_RUNNERS,
               solving=True),
        *_all([
            _switch("-solutions-to-stdout-one-line", "Print each on one line", "show", "line"),
            _switch("--pretty", "Print them with matrices as aligned grids", "show", "pretty"),
            _takes("--solution-format NAME", "essence, json or csv; by default what the ending of "
                   "-out-solution says", _one_of("essence", "json", "csv")),
        ], users=_READERS, solving=True),
        _switch("--json", "Print JSON Lines: solutions, diagnostics, then status", users=_READERS),
    ],
    "Limits": [
        _takes("-timelimit SECONDS", "On translating; 0 for no limit", _seconds, users=_RUNNERS),
        _takes("--total-timelimit SECONDS", "On translating and solving; keeps the best solution",
               _seconds, users=_RUNNERS),
        _takes("--max-memory MB", "On the memory for translating; default: what is free", _memory),
        _takes("--max-depth N", "On the nesting of expressions", _at_least(1)),
        _takes("--max-variables N", "On the number of decision variables", _at_least(1)),
        _takes("--max-size N", "On the size of the unrolled instance", _at_least(1)),
        _takes("--max-steps N", "On the steps of unrolling", _at_least(1)),
        _takes("--max-file-size BYTES", "On the size of an input file", _at_least(1)),
    ],
    "Checking and inspecting": [
        _switch("--strict", "Refuse what Savile Row does not accept in a model"),
        _switch("-Wundef", "Warn of expressions that may be undefined", "warn_undefined"),
        *_all([
            _switch("--check-only", "Parse and type-check, with or without parameters"),
            _takes("--check-solution FILE", "Say which constraints a solution breaks"),
            _switch("--explain", "Name a minimal set of constraints that conflict"),
            _takes("--features FILE", "Write numbers that describe the instance, as JSON"),
            _switch("--profile", "Report the size and unrolling time of each source line"),
            _switch("-v", "Print the instance as the back end receives it", "verbose"),
            _switch("--no-progress", "Show no progress on a terminal"),
        ], users=(EPRIME,)),
        _switch("--stats", "Report ops, rewrites and time for each pass", users=COMMANDS),
    ],
    "Passes": [
        _takes("--plugin FILE", "Load a plug-in: a Python file or module, or PDL patterns",
               sets="plugins"),
        _takes("--add-pass PASS", "Add a pass, by default after the reformulations",
               lambda text: ("add", text), "placements"),
        _takes("--after PASS", "Put the pass just added after this one",
               lambda text: ("after", text), "placements"),
        _takes("--before PASS", "Put the pass just added before this one",
               lambda text: ("before", text), "placements"),
        _takes("--skip PASS", "Leave out an optional pass, or a plug-in's rule"),
        _switch("--print-pipeline", "Print the passes as eprime-opt -p takes them, and stop",
                users=COMMANDS),
        *_all([
            _takes("-p PIPELINE", "Run these passes or named pipelines", sets="passes"),
            _takes("--passes PIPELINE", "The same as -p"),
            _switch("--list-passes", "Describe every pass and named pipeline"),
            _switch("--print-between-passes", "Print the IR before each pass"),
            _switch("--print-locations", "Print where in the model each op comes from"),
            _switch("--print-op-generic", "Print ops in MLIR's generic syntax"),
            _switch("--validate", "Check that each pass keeps the solutions of the instance"),
            _takes("--validate-time SECONDS", "How long --validate may take for a pass; default 10",
                   _seconds),
            _takes("--generate N", "Validate the passes on this many random models", _at_least(1)),
            _takes("--reduce FILE", "Write a small model on which the passes fail in the same way"),
            _takes("--reduce-test COMMAND", "With --reduce: keep the exit status of this command "
                   "instead; it gets each candidate as its last argument"),
            _switch("--trace", "Print each rule that fires, with its source line"),
            _takes("--new KIND", "With a NAME: write a starter plug-in and its test"),
            _switch("--time-passes", "Report the time that each pass takes"),
        ], users=(OPT,)),
        *_all([
            _switch("--disable-verify", "Do not verify the IR after each pass"),
            _switch("--split-input-file", "Treat the parts between lines // ----- separately"),
            _switch("--verify-diagnostics", "Print errors to standard output, and carry on"),
            _switch("--parsing-diagnostics", "The same", "verify_diagnostics"),
        ], users=(OPT, TRANSLATE)),
    ],
    "Reading solutions back": [
        *_all([
            _takes("-mode MODE", "Normal (default), or ReadSolution to decode -minion-sol-file "
                   "with -out-aux", _one_of("Normal", "ReadSolution")),
            _takes("-minion-sol-file FILE", "The saved output of the solver", sets="solver_output"),
            _switch("-param-to-json", "Write the parameter file as JSON, and stop"),
        ], users=(EPRIME,)),
        *_all([
            _takes("--symbols FILE", "The symbol file to write, or to read with --solver-output",
                   sets="out_aux"),
            _takes("--solver-output FILE", "Print the solutions in this saved solver output"),
        ], users=(TRANSLATE,)),
    ],
}
# fmt: on

FLAGS = {flag.keyword: flag for group in GROUPS.values() for flag in group}
"""Every flag by its Python keyword."""
