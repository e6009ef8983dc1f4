import pytest
from hypothesis import HealthCheck, settings

import antilimit as al

settings.register_profile(
    "quick",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=25,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("quick")


@pytest.fixture
def registered():
    """Register methods for the length of one test."""
    names = []

    def register(method):
        al.register(method)
        names.append(method.name)
        return method

    yield register
    for name in names:
        al.unregister(name)
