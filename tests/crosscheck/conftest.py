import math

import pytest


@pytest.fixture(autouse=True)
def _short_cuts(request, monkeypatch):
    """A failing run would spend a second on reruns, and another on starting a second process.

    The long tests take no short cut, and test_campaign.py and test_overlap.py test the two.
    """
    if not request.node.get_closest_marker("long"):
        monkeypatch.setattr("crosscheck.campaign.investigation.MOST_RUNS", 2)
        monkeypatch.setattr("crosscheck.campaign.overlap.FEWEST_CASES", math.inf)
