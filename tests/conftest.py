import os
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def mirror():
    """The folder with the real data, which the project may not redistribute."""
    folder = os.environ.get("MFE_DATA_MIRROR", "")
    if not folder or not Path(folder).is_dir():
        pytest.skip("needs the real data: set MFE_DATA_MIRROR to a folder that holds it")
    return Path(folder).resolve()
