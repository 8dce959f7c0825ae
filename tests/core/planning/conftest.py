from functools import partial

import pytest

from tests.core.planning.days import Day


@pytest.fixture(params=["priority", "fleet"])
def day_of(request):
    """Makes a day under each policy in turn. There is no window unless the test gives one."""
    return partial(Day, policy=request.param, window_minutes=0)
