import os
import signal

import pytest
from hypothesis import HealthCheck, settings

pytest_plugins = ["kernel_calls", "claims"]

settings.register_profile(
    "quick", derandomize=True, database=None, deadline=None, max_examples=60, suppress_health_check=list(HealthCheck)
)
settings.register_profile("long", settings.get_profile("quick"), max_examples=2000, derandomize=False)
settings.load_profile(os.environ.get("HYPOTHESIS_PROFILE", "quick"))


@pytest.fixture(autouse=True, scope="session")
def ctrl_c_is_heard():
    """A shell starts background jobs with SIGINT ignored, and the tests of Ctrl-C would then wait for ever."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


@pytest.fixture(params=["never", "always"], ids=["interpreted", "compiled"])
def either_way(request, monkeypatch):
    """Run the test once with kernels interpreted and once with them compiled."""
    monkeypatch.setenv("DENSEST_JIT", request.param)
