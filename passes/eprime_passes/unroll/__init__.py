"""From the `eprime` dialect to the `unrolled` one."""
