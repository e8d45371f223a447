"""Speed as ratios from one run. ``make bench`` runs it; docs/benchmarks.md has the results."""
