"""The propagators that domain filtering runs."""
