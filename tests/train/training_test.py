import csv
import json
import os
import re
import signal
import socket
import subprocess
import time

import numpy as np
import pytest
from program import PROGRAM, ROOT, detect, refusal, run, settings
from signals import cents, hertz, save, tone
from tensorboard.backend.event_processing.event_accumulator import EventAccumulator


def arrays_of(checkpoint):
    with np.load(checkpoint) as stored:
        return {name: stored[name] for name in stored.files if name != "state.json"}


def assert_same(first, second, tolerance=0):
    first, second = arrays_of(first / "last.npz"), arrays_of(second / "last.npz")
    assert first.keys() == second.keys()
    for name in first:
        assert np.abs(first[name] - second[name]).max() <= tolerance, name


def metrics_of(folder, name="metrics.csv"):
    with open(folder / name) as file:
        return [{key: float(value) for key, value in row.items()} for row in csv.DictReader(file)]


def start(*arguments, **variables):
    return subprocess.Popen(
        [PROGRAM, *map(str, arguments)], stderr=subprocess.PIPE, text=True, env=os.environ | variables
    )


def wait_for(file, process):
    while not file.exists():
        assert process.poll() is None, process.stderr.read()
        time.sleep(0.005)


def start_ranks(*arguments):
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        team = {"WORLD_SIZE": "2", "MASTER_ADDR": "127.0.0.1", "MASTER_PORT": str(probe.getsockname()[1])}
    return [start(*arguments, RANK=rank, **team) for rank in "01"]


def finish(processes):
    for process in processes:
        messages = process.communicate()[1]
        assert process.returncode == 0, messages


def test_a_network_learns_pitch_from_nothing(tmp_path):
    values = settings(
        training__epochs=3,
        data__samples_per_epoch=1600,
        tracker__phrases=0,
        validation__samples=128,
        data__synthesis__sources="{basic: 1}",
        data__synthesis__polyphony_dist="[1]",
        training__warmup_steps=5,
        training__lr=0.02,
        training__batch_size=16,
        data__augmentation__noise__snr_db="[20, 40]",
    )
    run("run", ROOT / "configs/quick.yaml", "-o", tmp_path, "--threads", 1, *values)
    assert metrics_of(tmp_path)[-1]["val_f1_50_cents"] > 0.8
    _, pitches = detect(save(tmp_path / "a.wav", tone(330)), "--model", tmp_path / "model.onnx", "--mono")
    assert abs(cents(pitches[25][0], 330)) < 5


def test_tensorboard_reads_the_metrics(tiny_run):
    events = EventAccumulator(str(tiny_run / "tensorboard")).Reload()
    rows = metrics_of(tiny_run)
    (tag,) = [tag for tag in events.Tags()["scalars"] if tag.replace("/", "_") == "val_loss"]
    assert [event.step for event in events.Scalars(tag)] == [4, 8]
    assert [event.value for event in events.Scalars(tag)] == pytest.approx([row["val_loss"] for row in rows])


def test_the_loss_has_its_three_terms(tiny_run):
    for row in metrics_of(tiny_run):
        assert row["val_loss"] == pytest.approx(
            row["val_bce"] + 0.5 * row["val_energy"] + 0.01 * row["val_sparsity"]
        )


def test_the_report_is_self_contained(tiny_run, page):
    page.set_content((tiny_run / "report.html").read_text())
    widths = page.evaluate("[...document.images].map(image => image.naturalWidth)")
    assert len(widths) >= 3 and min(widths) > 0


def test_the_report_shows_predictions_from_small_chords_to_large(tiny_run):
    sizes = [
        int(size) for size in re.findall(r"beside its (\d+) note", (tiny_run / "report.html").read_text())
    ]
    assert len(sizes) == 6 and sizes == sorted(sizes) and len(set(sizes)) >= 3


def test_shards_and_inspect(tiny_run):
    assert "pitchnet-harmonic" in run("inspect", tiny_run).stdout
    assert "checksums are right" in run("inspect", tiny_run / "data").stdout


@pytest.mark.parametrize(
    ("network", "optimizer", "threads"), [("pitchnet-lite", "AdamW", 1), ("pitchnet-harmonic", "Muon", 2)]
)
def test_resuming_after_kills_gives_the_same_bits(tiny_config, tmp_path, network, optimizer, threads):
    values = settings(
        model__name=network, training__optimizer=optimizer, training__epochs=8, training__checkpoint_minutes=0
    )
    command = ["train", tiny_config, "--threads", threads, "--resume", *values, "-o"]
    run(*command, tmp_path / "whole")
    for epoch, how, delay in [
        (1, signal.SIGKILL, 0.013),
        (3, signal.SIGTERM, 0),
        (4, signal.SIGKILL, 0.05),
        (5, signal.SIGINT, 0),
    ]:
        process = start(*command, tmp_path / "broken")
        wait_for(tmp_path / f"broken/tensorboard/events.out.tfevents.{epoch:010}.pitchforge", process)
        time.sleep(delay)
        process.send_signal(how)
        process.communicate()
    run(*command, tmp_path / "broken")
    assert_same(tmp_path / "whole", tmp_path / "broken")
    assert [row["train_loss"] for row in metrics_of(tmp_path / "whole")] == [
        row["train_loss"] for row in metrics_of(tmp_path / "broken")
    ]


def test_a_folder_has_one_writer_and_sigterm_saves(tiny_config, tmp_path):
    command = ["train", tiny_config, "-o", tmp_path, "--threads", 1, *settings(data__samples_per_epoch=10**6)]
    first = start(*command)
    try:
        wait_for(tmp_path / "last.npz", first)
        assert "another" in refusal(*command, "--resume")
    finally:
        first.terminate()
    assert "is saved" in first.communicate()[1]
    with np.load(tmp_path / "last.npz") as stored:
        assert json.loads(stored["state.json"])["training"]["step"] > 0


def test_a_run_is_not_overwritten_or_resumed_with_another_config(tiny_config, tiny_run):
    command = ["train", tiny_config, "-o", tiny_run, "--data", tiny_run / "data"]
    assert "--resume" in refusal(*command)
    assert "training.lr" in refusal(*command, "--resume", *settings(training__lr=0.1))


def test_a_loss_that_is_not_finite_keeps_the_last_good_checkpoint(tiny_config, tmp_path):
    assert "not finite" in refusal("train", tiny_config, "-o", tmp_path, *settings(training__lr=1e25))
    assert all(np.isfinite(array).all() for array in arrays_of(tmp_path / "last.npz").values())


def test_two_ranks_match_one_process_with_twice_the_batch(tiny_config, tmp_path):
    command = ["train", tiny_config, "--threads", 1, "-o"]
    run(*command, tmp_path / "one")
    finish(start_ranks(*command, tmp_path / "two", *settings(training__batch_size=8)))
    assert_same(tmp_path / "one", tmp_path / "two", 2e-4)


def test_when_a_rank_dies_the_other_says_so_and_the_run_resumes(tiny_config, tmp_path):
    command = ["train", tiny_config, "--threads", 1, "-o", tmp_path, "--resume"]
    leader, other = start_ranks(*command, *settings(training__epochs=10000))
    wait_for(tmp_path / "metrics.csv", leader)
    other.kill()
    other.communicate()
    assert "lost contact" in leader.communicate()[1] and leader.returncode == 1
    epochs = len(metrics_of(tmp_path)) + 2
    finish(start_ranks(*command, *settings(training__epochs=epochs)))
    assert len(metrics_of(tmp_path)) == epochs


def test_fine_tuning_starts_from_the_shipped_checkpoint(tiny_config, tiny_run, tmp_path):
    command = ["train", tiny_config, "--init", ROOT / "models/default.npz", "--threads", 1, "-o"]
    run(*command, tmp_path / "a", *settings(training__lr=1e-5))
    assert metrics_of(tmp_path / "a")[0]["val_f1_50_cents"] > 0.5 > metrics_of(tiny_run)[0]["val_f1_50_cents"]
    assert "model.name" in refusal(*command, tmp_path / "b", *settings(model__name="crepe"))


def test_recordings_are_mixed_in_and_split_by_singer(tiny_config, tmp_path):
    songs = tmp_path / "songs"
    songs.mkdir()
    for singer in range(5):
        for clip in range(2):
            save(songs / f"singer{singer}_1_0{clip}.wav", tone(hertz(50 + singer), 0.3))
            (songs / f"singer{singer}_1_0{clip}.pv").write_text(f"{50 + singer}\n" * 14)

    def singers(split, fold):
        scores = json.loads(run("eval", songs, "--split", split, "--fold", fold, "--format", "json").stdout)
        return {name.split("_")[0] for name in scores[str(songs)]["recordings"]}

    parts = [singers(split, 0) for split in ("train", "validation", "test")]
    assert [len(part) for part in parts] == [3, 1, 1] and len(set.union(*parts)) == 5
    assert len(set.union(*(singers("test", fold) for fold in range(5)))) == 5

    values = settings(
        data__datasets=f"[{{name: mir1k, path: {songs}, weight: 1}}]",
        validation__datasets="[synthesized_chords, mir1k]",
        training__epochs=1,
    )
    run("train", tiny_config, "-o", tmp_path / "run", "--cross-validate", "--threads", 1, *values)
    assert "mir1k_f1_50_cents" in metrics_of(tmp_path / "run/fold_0")[0]
    assert [row["fold"] for row in metrics_of(tmp_path / "run", "cross_validation.csv")] == [0, 1, 2, 3, 4]
