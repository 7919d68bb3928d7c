"""From the `unrolled` dialect to the `flat` one."""
