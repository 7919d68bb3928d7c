"""Reformulations of the `flat` dialect that make its CNF smaller."""
