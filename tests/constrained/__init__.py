"""Seeded models with side constraints, each solved by the ILP and by exact brute force."""
