"""The job system by itself. Events hold the work back, so nothing depends on time."""

import random
import threading
from contextlib import closing

import pytest

from tests.desktop import wait_for
from zoomlab.core.cleanup import unsaved
from zoomlab.core.errors import Failure
from zoomlab.core.jobs import Jobs, Lane


@pytest.fixture
def jobs():
    with closing(Jobs()) as jobs:
        jobs.begin_frame(waits=False)
        yield jobs


def fail(*_):
    raise Failure("no")


def test_a_query_runs_once_off_the_main_thread_and_is_then_cached(jobs):
    threads = []

    def work(_):
        threads.append(threading.current_thread())
        return 7

    assert jobs.query("key", work) is None
    assert jobs.lacks_results
    wait_for(jobs.poll, "the result")
    jobs.begin_frame(waits=False)
    assert (jobs.query("key", work), jobs.lacks_results) == (7, False)
    assert len(threads) == 1 and threads[0] is not threading.main_thread()


def test_a_sleep_ends_once_a_query_has_its_result(jobs):
    gate = threading.Event()
    jobs.query("key", lambda _: gate.wait())
    assert not jobs.poll()
    threading.Timer(0.01, gate.set).start()
    jobs.sleep(3600)
    assert jobs.poll()


def test_a_query_is_cancelled_once_no_frame_asks(jobs):
    events = []
    for _ in range(2):
        jobs.begin_frame(waits=False)
        jobs.query("key", lambda cancel: events.append(cancel) or cancel.wait())
        jobs.poll()
    (cancel,) = wait_for(lambda: events, "the work to start")
    assert not cancel.is_set()
    jobs.begin_frame(waits=False)
    assert not jobs.poll()
    assert cancel.is_set()


def test_a_saved_frame_gets_its_answers_at_once(jobs):
    def steps():
        yield
        return 2

    jobs.begin_frame(waits=True)
    assert (jobs.query("a", lambda _: 1), jobs.query_in_steps("b", steps)) == (1, 2)


def test_steps_run_on_the_main_thread_while_the_view_is_still_and_are_closed_when_unasked(jobs):
    seen = set()

    def endless():
        try:
            while True:
                seen.add(threading.current_thread())
                yield
        finally:
            seen.add("closed")

    jobs.query_in_steps("key", endless)
    jobs.poll(is_still=False)
    assert not seen
    wait_for(lambda: jobs.poll() or seen, "a step")
    jobs.begin_frame(waits=False)
    jobs.poll()
    assert seen == {threading.main_thread(), "closed"}


def test_a_failed_query_is_reported_once_and_not_tried_again(jobs):
    jobs.query("key", fail)
    with pytest.raises(Failure, match="no"):
        wait_for(jobs.poll, "the error")
    jobs.begin_frame(waits=False)
    assert jobs.query("key", fail) is None
    assert jobs.has_failed("key") and not jobs.lacks_results


def test_the_latest_request_of_a_key_wins_and_a_held_one_waits(jobs):
    got, ran = [], threading.Event()
    jobs.request("key", lambda: 1, got.append, Lane.LOAD)
    jobs.request("key", lambda: 2, got.append, Lane.LOAD)
    jobs.request("other", ran.set, got.append, Lane.LOAD)
    wait_for(ran.is_set, "the work")
    jobs.poll(hold=[Lane.LOAD])
    assert not got
    wait_for(lambda: jobs.poll() or not jobs.is_requested("other"), "the results")
    assert got == [2, None]


@pytest.mark.parametrize("seed", range(10))
def test_every_command_finishes_whatever_else_happens(jobs, seed):
    dice, gate, asked, done = random.Random(seed), threading.Event(), [], []

    def steps(number):
        yield
        return number

    for number in range(40):
        asked.append(number)
        if dice.random() < 0.5:
            jobs.command(lambda n=number: gate.wait() and n, done.append, saves="a file")
        else:
            jobs.command_in_steps(steps(number), done.append, saves="a file")
        dice.choice([jobs.poll, jobs.forget_queries, lambda: jobs.begin_frame(waits=False)])()
    assert "a file" in unsaved.values()
    gate.set()
    jobs.close()
    assert sorted(done) == asked
    assert "a file" not in unsaved.values()


def test_closing_finishes_the_commands_after_one_that_fails_and_raises_its_error(jobs):
    done = []
    jobs.command(fail)
    jobs.command(lambda: 1, done.append)
    with pytest.raises(Failure, match="no"):
        jobs.close()
    assert done == [1]
