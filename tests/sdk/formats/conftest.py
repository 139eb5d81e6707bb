import pytest

import surefoot
from tests.support.samples.formats import write_samples


@pytest.fixture
def write(tmp_path):
    """Saves text or bytes under a name, and gives the path."""

    def write(name, content):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write


@pytest.fixture
def read(write):
    """The problem in a file of this name and content, given the reader's options."""
    return lambda name, content, **options: surefoot.load(write(name, content), options=options)


@pytest.fixture
def refusal(read):
    """The message with which such a file is refused. It always names a file."""

    def refusal(name, content, **options):
        with pytest.raises(surefoot.InvalidProblem) as caught:
            read(name, content, **options)
        assert name.split(".")[0].split("_")[0] in str(caught.value)
        return str(caught.value)

    return refusal


@pytest.fixture(scope="session")
def samples(tmp_path_factory):
    folder = tmp_path_factory.mktemp("samples")
    write_samples(folder)
    return folder
