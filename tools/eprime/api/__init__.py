"""The Python API. Users import its names from `eprime`."""
