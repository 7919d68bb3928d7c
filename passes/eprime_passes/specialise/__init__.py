"""Passes that give a solver the model that its experts would write."""
