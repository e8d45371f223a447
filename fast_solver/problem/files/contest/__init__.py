"""The contest format: its marker, its errors, and the plain reader and writer."""
