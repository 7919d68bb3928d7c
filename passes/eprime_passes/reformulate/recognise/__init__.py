"""Recovering the choices, tours and resources that a model spells out in other terms."""
