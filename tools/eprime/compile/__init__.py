"""From a model and its settings to the IR that a back end reads."""
