import pytest
from hypothesis import settings

from kdvcore.schemes import SCHEMES, own_names

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def without_own_schemes_afterwards():
    yield
    for name in own_names():
        del SCHEMES[name]
