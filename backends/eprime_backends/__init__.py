"""A folder for each format: IR in, text out. Nothing here starts a process or searches."""
