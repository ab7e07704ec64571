"""The cache against a plain list that does the same."""

import random

import pytest

from zoomlab.core.cache import Cache


@pytest.mark.parametrize("seed", range(20))
def test_it_keeps_the_newest_values_that_fit_and_frees_the_rest_once(seed):
    rng, freed, made = random.Random(seed), [], []
    budget, most = rng.randrange(5, 60), rng.randrange(1, 8)
    cache = Cache(budget, len, most=most, free=freed.append)
    model = []  # (key, value), the newest last
    for _ in range(200):
        key = rng.randrange(12)
        held = next((value for k, value in model if k == key), None)
        model = [entry for entry in model if entry[0] != key]
        if rng.random() < 0.5:
            assert cache.get(key) is held
            model += [(key, held)] if held else []
        else:
            made.append(cache.put(key, [key] * rng.randrange(1, 25)))
            model.append((key, made[-1]))
            while model[1:] and (model[most:] or sum(len(v) for _, v in model) > budget):
                del model[0]
        assert cache.items() == model
    cache.clear()
    assert sorted(map(id, freed)) == sorted(map(id, made))


def test_values_in_use_stay_and_leave_the_budget_to_the_others():
    used = {"a", "b"}
    cache = Cache(2, 1, in_use=used.__contains__)
    for key in "abcde":
        cache.put(key, key)
    assert list(cache) == list("abde")
    used.clear()
    cache.trim()
    assert list(cache) == list("de")


def test_a_value_is_made_once():
    cache, calls = Cache(10, 1), []
    for _ in range(3):
        assert cache.get_or_make("key", lambda: calls.append(1) or 0) == 0
    assert calls == [1]
