"""What a proof is, and its checker. Nothing here imports the search or a solver."""
