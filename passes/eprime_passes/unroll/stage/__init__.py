"""Staging: turning the `eprime` ops of one statement into Python that builds `unrolled` ops.

Earlier statements have been run by then, so their values are constants here. That gives bounds
on most integers, which lets the code leave out checks for overflow and undefinedness.

`stager` keeps the code of each value. The other modules each stage one family of ops, with
functions that take the stager and ask it for the code of their operands.
"""
