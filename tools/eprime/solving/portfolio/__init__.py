"""Several solvers, each in a process of its own, that share their solutions and bounds.

`members` says who takes part. `portfolio` forks a `worker` for each and relays between them over
a `channel`. `evidence` decides what is known, and `schedule` who gets the cores.
"""
