"""What a search has found, and the forms in which people and programs read it."""
