"""A model in exact numbers, without PuLP: what solving, checking and export all work from."""
