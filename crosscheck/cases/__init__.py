"""Seeded cases within the statement's limits."""
