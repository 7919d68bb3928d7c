"""The model as a network of integers that is brought up to date after each move."""
