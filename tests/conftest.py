import os

import pytest
from hypothesis import settings

settings.register_profile("repeatable", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("repeatable")


@pytest.fixture(autouse=True, scope="session")
def private_cache(tmp_path_factory):
    """Tests start from an empty cache, and leave the user's alone."""
    os.environ["FLOWSHEET_CACHE"] = str(tmp_path_factory.mktemp("cache"))
