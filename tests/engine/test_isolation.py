"""The analyst's process, recorders and files stay untouched. Each reference is the same run without wind2fe."""

import multiprocessing
import os
import signal

import pytest
from support import MODELS, static_analysis

import wind2fe as w2
from wind2fe.engine import isolation

pytestmark = pytest.mark.skipif(not isolation.can_fork(), reason="needs fork")


def post(ops):
    ops.wipe()
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    ops.node(1, 0.0, 0.0)
    ops.node(2, 0.0, 4.0, "-mass", 3.0, 0.0, 0.0)
    ops.fix(1, 1, 1, 1)
    ops.geomTransf("Linear", 1)
    ops.element("elasticBeamColumn", 1, 1, 2, 1.0, 6400.0, 1.0, 1)


@pytest.fixture
def handle():
    """Sets signal handlers for one test."""
    before = {}
    yield lambda number, handler: before.setdefault(number, signal.signal(number, handler))
    for number, handler in before.items():
        signal.signal(number, handler)


@pytest.mark.parametrize("kind", ["Node", "EnvelopeNode"])
@pytest.mark.parametrize("output", [("-file",), ("-file", "-closeOnWrite"), ("-xml",), ("-binary",)])
def test_recorders_write_what_they_would_have(ops, tmp_path, kind, output):
    def recorded(path, with_wind2fe):
        post(ops)
        ops.recorder(kind, output[0], str(path), *output[1:], "-node", 2, "-dof", 2, "disp")
        ops.timeSeries("Linear", 1)
        ops.pattern("Plain", 1, 1)
        ops.load(2, 0.0, -1.0, 0.0)
        static_analysis(ops, steps=2)
        if with_wind2fe:
            w2.analyze(w2.attach("kN-m"))
        midway = path.exists() and path.read_bytes()
        ops.wipe()
        return midway, path.read_bytes()

    assert recorded(tmp_path / "with", True) == recorded(tmp_path / "without", False)


def test_children_need_not_be_waited_for(ops, handle):
    post(ops)
    handle(signal.SIGCHLD, signal.SIG_IGN)
    assert w2.analyze(w2.attach("kN-m")).modes.circular == pytest.approx([10])  # √(3 EI / m L³)
    with pytest.raises(w2.AnalysisError, match="ended its process"):
        isolation.forked(lambda _: os._exit(3))
    assert signal.getsignal(signal.SIGCHLD) == signal.SIG_IGN


def test_the_callers_handlers_do_not_run_in_a_child(tmp_path, handle):
    handle(signal.SIGTERM, lambda *_: (tmp_path / "checkpoint").touch())
    with pytest.raises(w2.AnalysisError, match="status -15"):
        isolation.forked(lambda _: signal.raise_signal(signal.SIGTERM))
    assert not (tmp_path / "checkpoint").exists()


def two_rows(out, workers):
    grid = {"structure.pole.diameter": ["900 mm", "1200 mm"]}
    return [row.figures for row in w2.sweep(MODELS / "baghdad_billboard.toml", grid, out=out, workers=workers)]


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_a_sweep_runs_in_a_pools_worker(tmp_path):
    alone = two_rows(tmp_path / "alone", 1)
    worker = multiprocessing.get_context("fork").Process(
        target=lambda: os._exit(two_rows(tmp_path / "pooled", 2) != alone), daemon=True
    )
    worker.start()
    worker.join()
    assert worker.exitcode == 0
    assert all(alone)
