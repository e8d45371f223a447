"""A pool that loses workers loses no case, and one that is lost itself leaves a report."""

import json
import os
import signal
import sys
import threading
from pathlib import Path

import pytest

from crosscheck import stress
from crosscheck.campaign import pools
from crosscheck.campaign.options import Options
from crosscheck.campaign.run import Campaign

distributed = pytest.importorskip("distributed")
pytestmark = pytest.mark.filterwarnings("ignore")  # Dask has much to say about a killed worker
KILLS_ITS_WORKER = [sys.executable, "-c", "import os; os.kill(os.getppid(), 9)"]


def local_cluster(workers, **options):
    return distributed.LocalCluster(
        n_workers=workers,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
        silence_logs=50,
        **options,
    )


def run_with(mishap, cases, pool):
    """A run during which something happens once, after the first batch."""
    mishaps, options = [mishap], Options(seed=3, cases=cases, max_items=8)
    campaign = Campaign(options, options.series(within_statement=False))
    campaign.listener.ran = lambda _: mishaps and mishaps.pop()()
    return campaign.run([options.judge(None)], pool)


@pytest.mark.posix
@pytest.mark.long
def test_dask_loses_no_case_with_a_worker(run):
    with local_cluster(2) as cluster, pools.dask_pool(cluster.scheduler_address) as pool:
        victim = cluster.workers[0].pid
        (report,) = run_with(lambda: os.kill(victim, signal.SIGKILL), 900, pool)
        words = ["stress", "--seed", 3, "--cases", 60]
        remote = run("crosscheck", *words, "--dask", cluster.scheduler_address)
        assert cluster.workers[0].pid != victim
    assert report == stress(seed=3, cases=900, max_items=8)
    assert remote[:2] == run("crosscheck", *words)[:2]


@pytest.mark.parametrize("mishap", ["close", pytest.param("restart", marks=pytest.mark.long)])
def test_a_scheduler_that_goes_away_leaves_the_report_so_far(mishap):
    with (
        local_cluster(1, processes=mishap == "restart", protocol="tcp") as cluster,
        distributed.Client(cluster) as other,
        pools.dask_pool(cluster.scheduler_address) as pool,
    ):
        happen = cluster.close if mishap == "close" else other.restart
        (report,) = run_with(happen, 20_000, pool)
    assert report.status == "undecided"
    assert 0 < report.cases < 20_000
    assert "incomplete" in report.trouble


@pytest.mark.long
def test_no_workers_is_said_and_the_seconds_are_honoured(run, monkeypatch):
    monkeypatch.setattr(pools, "POLL_SECONDS", 0.05)
    with local_cluster(0) as cluster:
        words = ["--seconds", 1, "--dask", cluster.scheduler_address]
        rescue = threading.Timer(30, cluster.close)
        rescue.start()
        ran = run("crosscheck", "stress", *words)
        rescue.cancel()
    assert ran.code == 3
    assert "no workers: waiting" in ran.err
    assert "the scheduler has no workers" in ran.out


@pytest.mark.long
def test_a_solver_that_kills_its_local_worker(run):
    ran = run("crosscheck", "stress", "--jobs", 2, "--json=r.json", "--", *KILLS_ITS_WORKER)
    assert ran.code == 3
    assert "incomplete" in json.loads(Path("r.json").read_text())["trouble"]


@pytest.mark.long
def test_a_solver_that_kills_its_dask_worker(run):
    with local_cluster(1) as cluster:
        words = ["--cases", 1, "--dask", cluster.scheduler_address, "--", *KILLS_ITS_WORKER]
        ran = run("crosscheck", "stress", *words)
    assert ran.code == 3
    assert "KilledWorker" in ran.out
