"""Questions about a model that take several solves: costs of rules, conflicts and sweeps."""
