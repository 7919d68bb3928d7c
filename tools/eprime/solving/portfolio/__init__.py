"""Several solvers, each in a process of its own, that share their solutions and bounds.

`policy` says who takes part and who gets the cores. The `pool` forks a `worker` for each of the
`members`, the `race` relays between them, and `evidence` decides what is known.
"""
