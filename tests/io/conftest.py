import pytest

import mlnb
from mlnb.core.errors import collected_warnings


@pytest.fixture
def put(tmp_path):
    def put(name, content):
        path = tmp_path / name
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return put


@pytest.fixture
def read(put):
    """Read some content as a file. The network gets the warning's text as `warned`."""

    def read(content, name="team.csv", **options):
        with collected_warnings() as warnings:
            net = mlnb.read(put(name, content) if isinstance(content, str | bytes) else content, **options)
        net.warned = " ".join(warnings)
        return net

    return read
