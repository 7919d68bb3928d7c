"""CP-SAT's own model format, and solving it in process."""
