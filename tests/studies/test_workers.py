"""A study gives the numbers of one core wherever it runs, and whatever is killed on the way."""

import json
import multiprocessing
import os
import signal
import socket
import sqlite3
import subprocess
import sys
import time
from contextlib import closing, suppress

import pytest

from hibiware import InputError, sweep

KILL = getattr(signal, "SIGKILL", signal.SIGTERM)
GRID = {"restraint.axial": "0.05..1 by 0.05"}


def summaries(study):
    assert study.summary["failed"] == 0
    return [run["summary"] for run in study.runs()]


def once_past(share, action):
    def progress(done):
        if done > share and not progress.acted:
            progress.acted = True
            action()

    progress.acted = False
    return progress


def test_two_cores_give_the_same_though_a_worker_is_killed(outdoors):
    def kill():
        os.kill(next(each.pid for each in multiprocessing.active_children() if "Loky" in each.name), KILL)

    progress = once_past(0.3, kill)
    assert summaries(sweep(outdoors, GRID, cores=2, progress=progress)) == summaries(sweep(outdoors, GRID, cores=1))
    assert progress.acted


def test_a_cluster_gives_the_same_with_no_shared_disk_though_a_worker_is_killed(outdoors):
    distributed = pytest.importorskip("distributed")
    expected = summaries(sweep(outdoors, GRID, cores=1))
    place = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "worker_dashboard_address": "127.0.0.1:0"}
    with (
        distributed.LocalCluster(n_workers=2, threads_per_worker=1, **place) as cluster,
        distributed.Client(cluster) as client,
    ):
        workers = list(client.run(os.getpid).values())
        assert len({*workers, os.getpid()}) == 3

        def upset():
            outdoors.with_name("air.csv").unlink()
            os.kill(workers[0], KILL)

        progress = once_past(0.1, upset)
        assert summaries(sweep(outdoors, GRID, scheduler=cluster.scheduler_address, progress=progress)) == expected
    assert progress.acted


def test_a_killed_study_resumes(outdoors, tmp_path):
    def kept():
        with (
            suppress(sqlite3.Error),
            closing(sqlite3.connect(f"file:{tmp_path}/runs.sqlite?mode=ro", uri=True)) as book,
        ):
            return book.execute("select count(*) from runs").fetchone()[0]
        return 0

    grid = [f"--vary={key}={values}" for key, values in GRID.items()]
    command = [sys.executable, "-m", "hibiware", "sweep", outdoors, *grid, "--out", tmp_path, "--json"]
    with subprocess.Popen([*command, "--cores=2"], stdout=subprocess.PIPE) as study:
        while kept() < 4 and study.poll() is None:
            time.sleep(0.01)
        study.kill()
        assert study.stdout.read() == b""  # which ends only when its workers have left too
    found = json.loads(subprocess.check_output(command))
    assert 4 <= found["resumed"] < 20
    assert [run["summary"] for run in found["runs"]] == summaries(sweep(outdoors, GRID, cores=1))


def test_an_address_with_no_scheduler_is_named(tie, monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr("hibiware.studies.workers._PATIENCE", 0.3)
    with socket.socket() as unheard:
        unheard.bind(("127.0.0.1", 0))
        with pytest.raises(InputError, match="No scheduler answers"):
            sweep(tie, GRID, scheduler=f"tcp://127.0.0.1:{unheard.getsockname()[1]}")
