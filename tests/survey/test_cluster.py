import subprocess
import sys

import psutil
import pytest
from distributed import Client

from advisor.files.errors import InputError
from advisor.survey import cluster
from tests.programs import TSS_ADVISOR, free_port, wait_for
from tests.survey.rig import Dask, gist_of, survey, table_in


def test_on_a_separate_scheduler_one_of_two_workers_is_lost_in_mid_job(log, chart, whole, tmp_path):
    with Dask(tmp_path) as dask:
        dask.add_worker()
        dask.add_worker()
        with Client(dask.address) as client:
            client.wait_for_workers(2)
            pids, lost = client.run(lambda: __import__("os").getpid()), []

            def lose_one(step, done, total, before):
                busy = [address for address, tasks in client.processing().items() if tasks]
                if step == "Finding encounters" and busy and not lost:
                    lost.append(next(worker for worker in dask.workers if worker.pid == pids[busy[0]]))
                    lost[0].kill()

            found = survey(dask, [log], chart, tmp_path / "out", 60, lose_one)
            assert lost and len(client.nthreads()) == 1 and found.rows == whole.rows


def test_a_scheduler_that_is_lost_is_named(log, chart, tmp_path):
    with Dask(tmp_path) as dask:
        flags = "--chart", chart, "--out", tmp_path / "out", "--scheduler", dask.address
        with subprocess.Popen([*TSS_ADVISOR, "survey", log, *flags], stderr=subprocess.PIPE, text=True) as command:
            next(line for line in command.stderr if line.startswith("Waiting for a worker"))
            with Client(dask.address) as client:
                wait_for(lambda: client.run_on_scheduler(lambda dask_scheduler: len(dask_scheduler.tasks)))
            dask.scheduler.kill()
            told = command.stderr.read()
    assert command.returncode == 2 and "error: the dask scheduler was lost" in told


def test_the_command_runs_a_cluster_of_its_own_on_loopback_alone(log, chart, in_replay, tmp_path):
    (junk := tmp_path / "junk.txt").write_text("no AIS here\n")
    flags = "--chart", chart, "--out", tmp_path / "out", "--jobs", "2"
    with subprocess.Popen([*TSS_ADVISOR, "survey", log, junk, *flags], stderr=subprocess.PIPE, text=True) as command:
        next(line for line in command.stderr if line.startswith("Reading logs: 2 of 2"))
        processes = [parent := psutil.Process(command.pid), *parent.children(recursive=True)]
        hosts = [
            each.laddr.ip for process in processes for each in process.net_connections() if each.status == "LISTEN"
        ]
        told = command.stderr.read()
    assert len(hosts) >= 3 and set(hosts) == {"127.0.0.1"}
    assert command.returncode == 2 and f"error: {junk}" in told and "Traceback" not in told
    assert "Finding encounters: 2 of 2" in told
    assert gist_of(table_in(tmp_path / "out")) == in_replay


@pytest.mark.parametrize("address", ["tcp://127.0.0.1:{}", "carrier-pigeon://127.0.0.1:{}"])
def test_a_scheduler_that_cannot_be_reached_is_named(log, chart, tmp_path, monkeypatch, address):
    monkeypatch.setattr(cluster, "CONNECTS_WITHIN_S", 0.2)
    nowhere = type("Nowhere", (), {"address": address.format(free_port())})
    with pytest.raises(InputError, match=f"--scheduler: cannot reach a dask scheduler at {nowhere.address}"):
        survey(nowhere, [log], chart, tmp_path)


def test_a_worker_with_another_version_is_refused(dask, log, chart, tmp_path, monkeypatch):
    monkeypatch.setattr(cluster.workspace, "VERSION", "0.0.1")
    with pytest.raises(InputError, match=r"a worker has tss-advisor .* this is 0\.0\.1"):
        survey(dask, [log], chart, tmp_path)


def test_a_missing_extra_is_named_with_the_command_that_installs_it(log, tmp_path):
    without = "import sys; sys.modules['distributed'] = None; from advisor.cli.main import main; main()"
    done = subprocess.run([sys.executable, "-c", without, "survey", log, "--out", tmp_path], capture_output=True)
    assert done.returncode == 2 and b'pip install ".[survey]"' in done.stderr
