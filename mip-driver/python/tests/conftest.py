"""Fixtures that several modules use."""

import signal

import pytest


@pytest.fixture
def ctrl_c():
    # A process that was started in the background ignores the signal.
    earlier = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield lambda: signal.raise_signal(signal.SIGINT)
    signal.signal(signal.SIGINT, earlier)
