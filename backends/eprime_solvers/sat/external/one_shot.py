"""A script that runs python-sat's Kissat or Lingeling as a solver program: FAMILY FILE."""

import signal
import sys


def main(family: str, path: str) -> int:
    import pysolvers

    engine = {"kissat": "kissat404", "lingeling": "lingeling"}[family]
    new, add, solve, model = (
        getattr(pysolvers, f"{engine}_{name}") for name in ("new", "add_cl", "solve", "model")
    )
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    solver = new()
    with open(path) as lines:
        for line in lines:
            if line[0] not in "cp":
                add(solver, map(int, line.split()[:-1]))
    is_satisfiable = solve(solver, 0) if family == "kissat" else solve(solver, [], 0)
    if family == "lingeling":
        for name, count in pysolvers.lingeling_acc_stats(solver).items():
            print(f"c {name}: {count}")
    if not is_satisfiable:
        print("s UNSATISFIABLE")
        return 20
    print("s SATISFIABLE\nv", *model(solver), 0)
    return 10


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
