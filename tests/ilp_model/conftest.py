import os

import pytest

from fast_solver import InputError
from ilp_model import backends


@pytest.fixture(params=backends.BACKENDS)
def backend(request):
    try:
        backends.find(request.param)
    except InputError as missing:
        if os.environ.get("EVERY_BACKEND"):  # .ci/run installs them all
            raise
        pytest.skip(str(missing))
    return request.param
