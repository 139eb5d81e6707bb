import pytest

from tests.server.problems import summing_server


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    with summing_server(tmp_path_factory.mktemp("server"), "--workers", 2) as running:
        yield running


@pytest.fixture
def client(server):
    with server.client() as connected:
        yield connected
        for job in connected.jobs():
            connected.job(job.id).delete()
