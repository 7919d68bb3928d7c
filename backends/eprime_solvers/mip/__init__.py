"""Solving a linearised model with HiGHS, whose answers are checked in exact integers."""
