import pytest
from hypothesis import settings

import mlnb

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.register_profile("quick", settings.get_profile("seeded"), max_examples=8)


def pytest_configure(config):
    settings.load_profile("quick" if config.getoption("--quick") else "seeded")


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
