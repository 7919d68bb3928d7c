"""From the `flat` dialect to linear constraints alone, for mixed-integer programming.

Two analyses come first: `directions` finds which half of each definition matters, and `survey`
which values need a 0/1 variable. The rules then post rows through a `LinearModel`.
"""
