"""Turning expressions into tables: choosing them, and listing their solutions."""
