"""Seeds on which the hunt has caught a fault."""

import pytest

from benchmarks.hunt import examine


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("seed", [49, 821, 989, 1160, 2400, 2772, 3395])
def test_seed(seed):
    assert examine(seed)["auto"] == 1
