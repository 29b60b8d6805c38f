import os
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded", derandomize=True, deadline=None, max_examples=40, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")

# IDAES makes its folder at its first import, and fails if another worker makes the same one at that moment.
_idaes_data = TemporaryDirectory()
os.environ["IDAES_DATA"] = _idaes_data.name


@pytest.fixture(scope="session")
def measured():
    """The folder of measured data, which is not distributed with the project."""
    folder = os.environ.get("DIFFPLUG_MEASURED")
    if not folder:
        pytest.skip("DIFFPLUG_MEASURED does not name a folder of measurements")
    return Path(folder)
