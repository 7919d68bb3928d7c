"""From the `flat` dialect to the `sat` one."""
