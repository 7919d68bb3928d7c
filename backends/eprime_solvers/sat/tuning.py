"""The tuning constants of the embedded SAT solvers, and of the searches of `sat_search`.

*Work* is counted from propagations and conflicts, in about microseconds. None affects soundness.
"""

# Running a solver in slices
FIRST_SLICE = 1000  # conflicts; enough for an easy instance
SLICE_RANGE = (100, 10_000)  # conflicts between two looks at the clock
WORK_PER_SLICE = 400_000  # work; so that a time limit is kept to within a second
WORK_BEFORE_FORK = 50_000  # work; less is done sooner than a child process is started
LITERALS_BEFORE_FORK = 5_000_000  # literals; from here MiniSat's tidying takes 0.2 s at a stretch

# Following a hint
HINT_CONFLICTS = 1000  # conflicts of the first slice; each further one has twice as many
HINT_SLICES = 5  # slices after which a hint that has led to nothing is dropped
HINT_REPAIRS = 30  # cores whose values are dropped before the whole hint is

# One solution, without an objective
CADICAL_HEAD_START = 100_000  # work that it does alone; enough for easy instances
EVEN_WORK = 3_000_000  # work up to which Glucose gets as much as CaDiCaL
GLUCOSE_SHARES = (0.33, 3.0)  # of CaDiCaL's later work, by the seed's parity, so that copies differ
SLOW_CONFLICT = 500  # work for a conflict at which random restarts get as much as CaDiCaL
RESTART_CONFLICTS = 200  # conflicts between two random restarts

# Sharing work under an objective. A pair is the work for each unit of the improver's: while that
# gains, and what is added once it has stalled.
PROVING_SHARE = (0.1, 4.0)
CORES_SHARE = (0.1, 0.4)
WORK_BEFORE_NARROWING = 300_000  # work; encoding again costs at least as much
WIDE_DOMAIN = 64  # values; narrower domains gain nothing from being encoded again

# First solutions
START_CONFLICTS = 300  # conflicts for one greedy order; a good one needs few
START_CONFLICTS_PER_CELL = 2  # more conflicts, for an order that goes cell by cell

# Neighbourhoods
MOVE_CONFLICTS = 100  # conflicts; many short moves gain more than a few long ones
MOST_OPEN_TERMS = 120  # terms of the cost that a move may sum; more take too many clauses
MOST_FINDS_TESTED = 16  # finds tested for being determined by the others; each is a propagation
GREEDY_NOISE = 1.0  # fraction by which a term may seem dearer, so that greedy moves differ
RELAXED_CHANCE = 0.5  # that a greedy move follows the relaxation, if there is one
RELAXED_NOISE = 0.1  # as GREEDY_NOISE, for such a move
COSTLY_CENTRE_CHANCE = 0.7  # of centring a move on a dear term, and not on any cell
LATER_LEVEL_CHANCE = 0.3  # of working on the next level of the objective
SHRINK_CHANCE = 0.3  # of freeing fewer cells after a greedy move has given a worse solution
SIDEWAYS_CHANCE = 0.3  # of stepping to an equal solution, to leave a plateau ...
FAILURES_BEFORE_SIDEWAYS = 3  # ... after this many moves without a gain
RECORD_DECAY = 0.9  # fraction of a move's record that is left after one more use
LEAST_MOVE_SHARE = 0.1  # of the best move's work, for one that gains nothing; it may gain later

# Proving
PROVER_CONFLICTS = 300  # conflicts of the first attempt; they grow while it is undecided
PROBE_CONFLICTS = 500  # conflicts of the first attempt to raise the bound
PROVER_SUM_CLAUSES = 150_000  # clauses for the cost, beyond which a weaker encoding is used

# Cores
CORE_CONFLICTS = 2000  # conflicts in one turn of looking for a core
SHRINKING_CONFLICTS = 100  # conflicts to show that a core can do without a literal
LONGEST_SHRUNK_CORE = 60  # literals; each costs a call of the solver
HIGHEST_COUNT = 12  # how far a totalizer counts; less weakens the bound, and never falsifies it
CORES_SUM_CLAUSES = 50_000  # clauses for an earlier level of the cost
