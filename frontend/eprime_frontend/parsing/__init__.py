"""Text to a syntax tree, by lark, with a message for each mistake."""
