"""The meaning of a model under a full assignment, computed plainly and apart from the passes."""

from eprime.reference.evaluator import Evaluator, Violation

__all__ = ["Evaluator", "Violation"]
