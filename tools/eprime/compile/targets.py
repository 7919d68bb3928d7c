"""Choosing the back end, and telling the user of flags that it makes pointless."""

from __future__ import annotations

from typing import NamedTuple

from eprime.options.flags import Flag
from eprime.options.settings import Options
from eprime_backends.protocol import Backend
from eprime_dialects.context import Reporter


class Target(NamedTuple):
    name: str
    """The back end's flag, without its dash."""
    backend: Backend


def choose_target(options: Options, reporter: Reporter, *, solving: bool) -> Target:
    """The back end that the flags name; without one Minion, or SAT if that must solve instead."""
    name = options.backends[0] if options.backends else "minion"
    if solving and not options.backends and not options.minion_bin:
        from eprime_backends.minion.backend import MinionBackend

        if not MinionBackend().available():
            reporter.say("Minion was not found, so the embedded SAT solver is used (-sat).")
            name = "sat"
    if solving and name == "or-tools" and not options.or_tools_bin:
        from eprime_backends.flatzinc.backend import or_tools_binary

        if or_tools_binary(None) is None:
            name = "cp-sat"
    return Target(name, make_backend(name, options))


def make_backend(name: str, options: Options) -> Backend:
    if name == "sat":
        from eprime_backends.sat.backend import SatBackend

        return SatBackend(
            family=options.sat_family,
            binary=options.satsolver_bin,
            interactive=options.interactive_solver,
            strategy=options.opt_strategy,
            seed=options.seed,
        )
    if name == "maxsat":
        from eprime_backends.sat.maxsat import MaxSatBackend

        binary = None if options.interactive_solver else options.satsolver_bin
        return MaxSatBackend(binary=binary, classic=options.classic_wcnf)
    if name == "minion":
        from eprime_backends.minion.backend import MinionBackend

        return MinionBackend(
            binary=options.minion_bin,
            preprocess=options.preprocess,
            bound_vars=not options.no_bound_vars,
        )
    if name == "smt":
        return _smt_backend(options)
    if name == "minizinc":
        from eprime_backends.minizinc.backend import MiniZincBackend

        return MiniZincBackend(binary=options.minizinc_bin)
    if name == "cp-sat":
        from eprime_backends.cpsat.backend import CpSatBackend

        return CpSatBackend()
    from eprime_backends.flatzinc.backend import FlatZincBackend

    solver, binary = {
        "gecode": ("gecode", options.gecode_bin),
        "chuffed": ("chuffed", options.chuffed_bin),
        "or-tools": ("or-tools", options.or_tools_bin),
        "flatzinc": ("flatzinc", options.fzn_bin),
        "choco": ("flatzinc", options.fzn_bin or "fzn-choco"),
    }[name]
    return FlatZincBackend(solver=solver, binary=binary)


def _smt_backend(options: Options) -> Backend:
    from eprime_backends.smt.backend import SmtBackend

    binaries = {
        "boolector": options.boolector_bin,
        "z3": options.z3_bin,
        "yices2": options.yices2_bin,
    }
    usual = {"QF_BV": "boolector", "QF_NIA": "z3"}.get(options.smt_logic, "yices2")
    # Naming a solver's binary chooses that solver, unless a flag has chosen another.
    named = [solver for solver in (usual, *binaries) if binaries[solver]]
    solver = options.smt_solver or (named[0] if named else None)
    return SmtBackend(
        logic=options.smt_logic,
        distinct=options.smt_alldiff == "native",
        solver=solver,
        binary=binaries[solver or usual] or options.smtsolver_bin,
        strategy=options.opt_strategy,
        seed=options.seed,
    )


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
