"""Checking the names and types of a syntax tree while turning it into ops."""
