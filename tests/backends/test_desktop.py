"""The options that SDL is started with."""

import os

import pytest

from zoomlab.backends import desktop


@pytest.mark.parametrize(("hidden", "value"), [(True, "1"), (False, None)])
def test_only_a_hidden_context_stays_out_of_the_macs_dock(monkeypatch, hidden, value):
    monkeypatch.setattr(os, "environ", {})
    desktop.prepare(hidden=hidden)
    assert os.environ.get("SDL_MAC_BACKGROUND_APP") == value
