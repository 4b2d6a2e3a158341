import pytest
from hypothesis import settings

import mlnb

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def _samples():
    return {name: mlnb.datasets.load(name) for name in mlnb.datasets.catalog().index}


@pytest.fixture
def films(_samples):
    return _samples["films"].copy()


@pytest.fixture
def papers(_samples):
    return _samples["papers"].copy()


@pytest.fixture
def aucs(_samples):
    return _samples["aucs"].copy()
