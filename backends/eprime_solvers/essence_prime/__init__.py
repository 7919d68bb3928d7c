"""The back end that only writes Essence Prime."""
