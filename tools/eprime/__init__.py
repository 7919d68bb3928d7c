"""A compiler for the constraint modelling language Essence Prime."""
