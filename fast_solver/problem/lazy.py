"""Package attributes that import their module on first use.

The ``fast-solver`` command would otherwise spend longer importing than solving, and the pytest
plugin loads in every test run of whoever installs us.
"""

import sys


def exports(package: str, **modules: list[str]) -> tuple[object, object]:
    """Return the package's ``__getattr__`` and ``__dir__``, given the names in each module."""
    homes = {name: module for module, names in modules.items() for name in names}

    def get(name: str) -> object:
        if name not in homes:
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        found = getattr(__import__(f"{package}.{homes[name]}", fromlist=[name]), name)
        setattr(sys.modules[package], name, found)
        return found

    return get, lambda: sorted(homes)
