import os

import pytest

from support import PROFILE, STAGE, Home, make

os.environ["FLEXION_LIBRARY"] = str(STAGE / "lib/libflexion.so")


@pytest.fixture(scope="session")
def prefix(tmp_path_factory):
    """An install that has been moved since, so that nothing can depend on where it was made."""
    folder = tmp_path_factory.mktemp("install")
    make("install", f"PREFIX={folder / 'made'}", f"PROFILE={PROFILE}")
    return (folder / "made").rename(folder / "moved")


@pytest.fixture
def home(tmp_path):
    return Home(tmp_path)
