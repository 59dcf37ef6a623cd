import os

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the tests run in parallel already
os.environ["WIND2FE_DEBUG"] = "1"  # a formula that does not give its step is then an error

import pytest
from hypothesis import Phase, settings

import wind2fe as w2

PHASES = [Phase.explicit, Phase.generate]  # shrinking would solve hundreds of models
settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=12, database=None, phases=PHASES)
settings.load_profile("seeded")


@pytest.fixture
def ops():
    """The real OpenSeesPy, with an empty domain."""
    module = w2.opensees()
    module.wipe()
    yield module
    module.wipe()
