"""Apart from the package, so that the oracle can name the version without the solver."""

__version__ = "2.0.0"
