"""A program that answers SMT-LIB commands on its standard input with the `bitwuzla` package.

It runs in a process of its own, which can be ended at any moment. Its arguments are Bitwuzla's.
"""

import sys


def main() -> None:
    import bitwuzla

    try:
        options = bitwuzla.Options()
        # On finite-domain models these two steps often take longer than the search.
        options.set(bitwuzla.Option.PP_SKELETON_PREPROC, False)
        options.set(bitwuzla.Option.PP_NORMALIZE, False)
        options.set_args(*sys.argv[1:])
        parser = bitwuzla.Parser(bitwuzla.TermManager(), options)
        commands = []
        for line in sys.stdin:
            commands.append(line)
            if line.startswith(("(check-sat", "(get-value")):
                parser.parse("".join(commands), False, False)
                commands.clear()
    except bitwuzla.BitwuzlaException as error:
        sys.exit(str(error))


if __name__ == "__main__":
    main()
