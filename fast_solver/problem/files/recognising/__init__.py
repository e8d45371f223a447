"""Which format a file has, from its content alone."""
