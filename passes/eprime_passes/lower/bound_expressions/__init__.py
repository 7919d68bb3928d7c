"""Bounding large expressions from the top down, by what their context allows."""
