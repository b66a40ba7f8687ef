import pytest

pytest.register_assert_rewrite("rpg.forms")


@pytest.fixture
def rpg(tmp_path):
    from rpg.forms import Workshop

    return Workshop(tmp_path)
