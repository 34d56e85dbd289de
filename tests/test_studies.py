import json
import shutil
import subprocess
import sys
import time

import numpy as np
import psutil
import pytest
from distributed import Client, LocalCluster

from mechsynth.paper import recipes
from mechsynth.paper.studies import folder
from mechsynth.paper.studies.catalogue import METHODS, STUDIES, run_case
from mechsynth.paper.studies.results import STORED, Study

TRIAL = ["study", "ordering", "--generations", "400"]
CASES, SEEDS = len(STUDIES["ordering"]), 6


def start(out, *words):
    command = [sys.executable, "-m", "mechsynth", *TRIAL, "--seeds", SEEDS, "--out", out, *words]
    return subprocess.Popen(list(map(str, command)), stderr=subprocess.DEVNULL)


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def saved(out):
    return (out / "runs.csv").read_text().count("\n") - 1 if (out / "runs.csv").exists() else 0


@pytest.fixture(scope="module")
def reference(tmp_path_factory):
    out = tmp_path_factory.mktemp("reference")
    assert start(out, "--workers", 1).wait() == 0
    assert saved(out) == CASES * SEEDS
    return (out / "runs.csv").read_text()


@pytest.mark.parametrize("name", STUDIES)
@pytest.mark.slow
def test_stored_rows_are_what_the_code_gives(name):
    samples = Study(name).samples
    assert [sample.case for sample in samples] == STUDIES[name]
    assert all([int(row["seed"]) for row in each.rows] == list(range(30)) for each in samples)
    # One row of every method on every problem.
    rng = np.random.default_rng(0)
    for sample in {(s.case.problem, s.case.method): s for s in rng.permutation(samples)}.values():
        seed = int(rng.integers(30))
        assert run_case(sample.case, seed) == sample.rows[seed]


@pytest.mark.parametrize("name", ["ordering", "elitism"])
def test_alternatives_get_equal_evaluations(name):
    spent = {
        (each.case.problem, row["evaluations"]) for each in Study(name).samples for row in each.rows
    }
    assert len(spent) == len(dict(spent))


def test_discretised_angles_keep_to_their_cells():
    run = METHODS["cells"].run(recipes.HYBRID.scaled(0.02), 0.9, 0)
    assert np.floor((run.vector[9:] - 3) / 2.03 * 7).tolist() == list(range(7))


@pytest.mark.slow
def test_a_killed_study_resumes_and_more_seeds_add_only_new_runs(reference, tmp_path, command):
    process = start(tmp_path)
    wait_until(lambda: saved(tmp_path) >= 5)
    workers = psutil.Process(process.pid).children()
    process.kill()
    process.wait()
    wait_until(lambda: all(not each.is_running() or each.status() == "zombie" for each in workers))
    kept = saved(tmp_path)
    assert kept < CASES * (SEEDS - 1)
    with (tmp_path / "runs.csv").open("a") as runs:
        runs.write("hybrid,sort,0.3,4,400,10")
    assert (
        f"Added {CASES * (SEEDS - 1) - kept} new run"
        in command(*TRIAL, "--seeds", SEEDS - 1, "--out", tmp_path)[2]
    )
    assert f"Added {CASES} new runs" in command(*TRIAL, "--seeds", SEEDS, "--out", tmp_path)[2]
    assert (tmp_path / "runs.csv").read_text() == reference


@pytest.mark.slow
def test_dask_gives_the_same_rows_though_a_worker_is_killed(reference, tmp_path):
    options = {"n_workers": 2, "threads_per_worker": 1, "dashboard_address": None}
    with LocalCluster(host="127.0.0.1", **options) as cluster, Client(cluster) as client:
        victim = next(iter(client.run(lambda: psutil.Process().pid).values()))
        process = start(tmp_path, "--scheduler", cluster.scheduler_address)
        wait_until(lambda: saved(tmp_path) >= 5)
        psutil.Process(victim).kill()
        assert saved(tmp_path) < CASES * SEEDS
        assert process.wait(timeout=180) == 0
    assert (tmp_path / "runs.csv").read_text() == reference


@pytest.mark.parametrize("name", STUDIES)
def test_a_stored_format_1_folder_resumes(name, tmp_path, command):
    out = shutil.copytree(STORED / name, tmp_path / name)
    assert command("study", name, "--seeds", 30, "--out", out)[2].startswith("Added 0 new runs")
    assert (out / "runs.csv").read_bytes() == (STORED / name / "runs.csv").read_bytes()


def test_a_folder_that_holds_something_else_is_left_alone(tmp_path, command):
    out = shutil.copytree(STORED / "ordering", tmp_path / "study")

    def refusal(*words):
        status, _, err = command(*words, "--seeds", 1, "--out", out)
        assert status == 2
        assert (out / "runs.csv").read_bytes() == (STORED / "ordering/runs.csv").read_bytes()
        return err

    assert "other settings (budgets" in refusal(*TRIAL)
    assert "other settings (study" in refusal("study", "elitism")
    with folder.opened(out, "ordering", None):
        assert "another study is running" in refusal("study", "ordering")
    (out / "study.json").write_text(json.dumps({"format": 2}))
    assert "Upgrade" in refusal("study", "ordering")
    for damaged in ("[1]", '{"format": 1}', '{"format": 1, "settings": 3}', "{"):
        (out / "study.json").write_text(damaged)
        assert "does not describe a study" in refusal("study", "ordering")
    (out / "study.json").unlink()
    assert "no study.json" in refusal("study", "ordering")
