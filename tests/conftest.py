import pytest
from fastapi.testclient import TestClient
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded", derandomize=True, deadline=None, max_examples=50, suppress_health_check=[HealthCheck.too_slow]
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def client():
    from wearline.api.app import create_app

    with TestClient(create_app()) as test_client:
        yield test_client
