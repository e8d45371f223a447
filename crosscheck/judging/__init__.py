"""Run a solver under test and reach a verdict. This limits accidents; it is no sandbox."""
