"""Each test that runs a System/370 on the host build does so both ways: with no translator, and
with each instruction translated before it first runs. The ISO has the usual threshold."""

import pytest

# Beside these, any test with the parameter `where`. The processor's tests choose for themselves.
ON_THE_HOST = ("test_devices_*.py", "test_ipl.py", "test_ipl_files.py", "test_running.py")
WAYS = {"interpreted": "never", "translated": "0"}


@pytest.fixture
def way(request, monkeypatch):
    monkeypatch.setenv("GLASSHOUSE_TRANSLATE_AFTER", WAYS[request.param])


def pytest_generate_tests(metafunc):
    if "where" in metafunc.fixturenames or any(map(metafunc.definition.path.match, ON_THE_HOST)):
        metafunc.fixturenames.append("way")
        metafunc.parametrize("way", WAYS, indirect=True)


def pytest_collection_modifyitems(items):
    def repeats_a_boot(item):
        chosen = item.callspec.params if hasattr(item, "callspec") else {}
        return chosen.get("way") == "interpreted" and chosen.get("where") == "iso"

    items[:] = [item for item in items if not repeats_a_boot(item)]
