import os
from pathlib import Path

import pytest
from opening import Opener
from threadpoolctl import threadpool_limits

from peers import heads

threadpool_limits(1)


@pytest.fixture(scope="session")
def data():
    if "QUBO_MEG_DATA" not in os.environ:
        stop = pytest.fail if os.environ.get("CI") == "true" else pytest.skip
        stop("Set QUBO_MEG_DATA to the folder of real recordings.")
    return Path(os.environ["QUBO_MEG_DATA"]).resolve()


@pytest.fixture(scope="module")
def ours():
    return Opener()


@pytest.fixture(scope="session")
def built_in():
    return heads.built_in_head()


@pytest.fixture(scope="session")
def sample(data):
    return heads.sample_head(data)
