# SPDX-License-Identifier: GPL-2.0-or-later
import pytest

pytest.register_assert_rewrite("harness")


@pytest.fixture(scope="session", autouse=True)
def guest_is_built():
    """Or the first run's progress lines would be mixed into its output."""
    from harness import DEMO, tutti
    assert tutti("run", DEMO, "--", "true").returncode == 0


def pytest_collection_modifyitems(items):
    """The slowest first, so that the others run beside them."""
    items.sort(key=lambda item: "test_qemu" not in item.nodeid)
