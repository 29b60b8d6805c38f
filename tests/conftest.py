import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded", derandomize=True, deadline=None, max_examples=40, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def measured():
    """The folder of measured data, which is not distributed with the project."""
    folder = os.environ.get("DIFFPLUG_MEASURED")
    if not folder:
        pytest.skip("DIFFPLUG_MEASURED does not name a folder of measurements")
    return Path(folder)
