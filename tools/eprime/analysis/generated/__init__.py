"""Small random models, for testing passes and back ends against brute force."""
