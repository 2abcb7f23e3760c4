import os
from pathlib import Path

import pytest


def pytest_collection_modifyitems(items):
    """The slow workflows go first, so that no worker is left alone with one at the end."""
    items.sort(key=lambda item: item.path.parent.name != "workflow")


@pytest.fixture(scope="session")
def mirror():
    """The folder with the real data, which the project may not redistribute."""
    folder = os.environ.get("MFE_DATA_MIRROR", "")
    if not folder or not Path(folder).is_dir():
        pytest.skip("needs the real data: set MFE_DATA_MIRROR to a folder that holds it")
    return Path(folder).resolve()
