"""Files in, results out. Nothing here knows how to solve the problem."""
