"""The flags, and the settings that they make."""
