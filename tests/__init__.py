"""The tests, and the harnesses that run as ``python -m tests.NAME``."""
