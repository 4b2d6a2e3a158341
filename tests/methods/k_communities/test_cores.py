"""The layers' communities are found side by side (the paper's section 7.4)."""

import threading

import pytest

import mlnb
from mlnb.core import threads
from mlnb.methods.k_communities import method
from tests.helpers import random_heterogeneous


@pytest.mark.parametrize("detector", ["leiden", "label_propagation"])
def test_the_answer_does_not_depend_on_the_cores(monkeypatch, detector):
    def answer(cores):
        monkeypatch.setattr(threads, "cores", lambda: cores)
        result = mlnb.k_communities(random_heterogeneous(1, size=60), list("abca"), detector=detector)
        return result.to_frame().to_csv(), result.elements.to_csv()

    assert answer(1) == answer(3)


def test_named_detectors_run_together_and_a_users_function_alone(monkeypatch):
    meeting, detect, callers = threading.Barrier(2), method.detected_partition, []

    def detect_on_meeting(store, layer, detector, *options):
        if isinstance(detector, str):
            meeting.wait(timeout=30)
        return detect(store, layer, detector, *options)

    def own(graph):
        callers.append(threading.current_thread())
        return [set(graph)]

    monkeypatch.setattr(threads, "cores", lambda: 2)
    monkeypatch.setattr(method, "detected_partition", detect_on_meeting)
    mlnb.k_communities(random_heterogeneous(0), list("abc"), detector={"b": own})
    assert callers == [threading.current_thread()]
