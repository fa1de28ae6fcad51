import pytest

import gaitcore


@pytest.fixture
def save(tmp_path):
    def saved(content, name="run.csv"):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return saved


@pytest.fixture
def read(save):
    """Reads text or bytes as a file's content."""
    return lambda content, name="run.csv", **options: gaitcore.read(
        save(content, name), gaitcore.ReadOptions(**options)
    )
