"""What several back ends share: files, processes, names and reading solutions."""
