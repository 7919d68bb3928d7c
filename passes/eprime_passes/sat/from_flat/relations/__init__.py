"""Relations between integers, which several rules state in the same way."""
