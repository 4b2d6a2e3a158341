import threading

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mlnb.core import threads
from mlnb.core.errors import collected_warnings, warn
from mlnb.core.progress import checkpoint, listening, muted, report
from mlnb.core.threads import interruptibly, thread_map


def stop(*_):
    raise KeyboardInterrupt


@settings(derandomize=True, max_examples=25, deadline=None)
@given(st.lists(st.integers(), max_size=20), st.integers(1, 5))
def test_it_is_map_on_any_number_of_cores(items, cores):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(threads, "cores", lambda: cores)
        assert list(thread_map(str, iter(items))) == list(map(str, items))


def test_items_overlap_and_their_reports_warnings_and_errors_reach_the_caller(monkeypatch):
    monkeypatch.setattr(threads, "cores", lambda: 2)
    both, heard = threading.Barrier(2, timeout=30), []

    def work(item):
        both.wait()
        report(f"item {item}", 0)
        warn(f"about {item}")
        return 1 / item

    with listening(lambda x, _: heard.append((x, threading.current_thread()))), collected_warnings() as warned:
        assert list(thread_map(work, [1, 2])) == [1, 0.5]
        assert sorted(heard) == [(f"item {x}", threading.current_thread()) for x in (1, 2)]
        assert sorted(warned) == ["about 1", "about 2"]
        with pytest.raises(ZeroDivisionError):
            list(thread_map(work, [1, 0]))


def test_a_stopped_caller_leaves_at_once_and_its_thread_ends_at_the_next_checkpoint():
    may_go_on, ended, reached = threading.Event(), threading.Event(), []

    def long_call():
        try:
            may_go_on.wait(30)
            checkpoint()
            reached.append("the end")
        finally:
            ended.set()

    with listening(stop, stop), pytest.raises(KeyboardInterrupt):
        interruptibly(long_call)
    assert not ended.is_set()
    may_go_on.set()
    assert (ended.wait(30), reached) == (True, [])


def test_a_muted_run_can_still_be_stopped():
    with listening(print, stop), muted(), pytest.raises(KeyboardInterrupt):
        report("an inner run", 0)
