"""Questions about a model that take several solves: what each rule costs, and which conflict."""
