"""The commands. Each `main(argv=None)` returns the exit status."""
