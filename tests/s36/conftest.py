import pytest

from s36.jobs import Library


@pytest.fixture
def library(tmp_path):
    return Library(tmp_path)
