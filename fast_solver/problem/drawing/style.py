"""The colours and text settings that all pictures share."""

from typing import Any

# By role: an item is on a cycle ("ring"), hangs from one ("tree"), or is stranded.
INK = {"ring": "#0b5394", "tree": "#444444", "stranded": "#c1121f"}
FILL = {"ring": "#d6e8fa", "tree": "#ffffff", "stranded": "#fde0e0"}
FAINT = "#b8b8b8"
LITERAL: dict[str, Any] = {"parse_math": False, "usetex": False}  # a "$" in a name stays one
