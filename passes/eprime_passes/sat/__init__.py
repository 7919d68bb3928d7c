"""From the `flat` dialect to clauses."""
