"""From the `unrolled` dialect to what a back end accepts."""
