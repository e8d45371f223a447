"""Where PuLP finds CBC and GLPK."""

import pulp

from ilp_model.pulp_bridge.version import PULP_4


def path_of(name: str) -> str | None:
    if name == "glpk":
        return pulp.GLPK_CMD().available() or None
    found: str | None = pulp.COIN_CMD().available() or None
    if found or PULP_4:
        return found
    return pulp.COIN_CMD(path=pulp.PULP_CBC_CMD.pulp_cbc_path).available() or None  # its own copy
