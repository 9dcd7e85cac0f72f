import csv
import io
import json
import subprocess

import mido
import mir_eval
import numpy as np
import pytest
from program import PROGRAM, detect, refusal, run
from signals import RATE, cents, chord, hertz, save, silence, tone


@pytest.fixture(scope="module")
def song(tmp_path_factory):
    """A triad, a rest, and then one note twice, 30 cents sharp."""
    sharp = tone(hertz(69.3), 0.4)
    parts = [silence(0.2), chord([60, 64, 67], 0.6), silence(0.2), sharp, silence(0.05), sharp, silence(0.15)]
    return save(tmp_path_factory.mktemp("song") / "song.wav", np.concatenate(parts))


def rows_of(*arguments):
    return list(csv.DictReader(io.StringIO(run("detect", *arguments).stdout)))


def test_the_frame_formats_agree(song, tmp_path):
    run("detect", song, "-o", tmp_path / "a.f0")
    times, pitches = mir_eval.io.load_ragged_time_series(tmp_path / "a.f0")
    assert np.allclose(times, np.arange(201) / 100)
    frames = [json.loads(line) for line in run("detect", song, "--format", "json").stdout.splitlines()]
    rows = rows_of(song)
    assert list(rows[0]) == ["time", "frequency", "confidence", "energy", "note", "cents"]
    from_json = [pitch["frequency"] for frame in frames for pitch in frame["pitches"]]
    assert np.allclose(from_json, [float(row["frequency"]) for row in rows], atol=0.01)
    assert np.allclose(sorted(from_json), np.sort(np.concatenate(pitches)), atol=0.01)
    assert {row["note"] for row in rows if float(row["time"]) == 0.5} == {"C4", "E4", "G4"}
    assert sum(pitch["energy"] for pitch in frames[50]["pitches"]) == pytest.approx(1, abs=0.25)
    for frame in frames:
        confidences = [pitch["confidence"] for pitch in frame["pitches"]]
        assert confidences == sorted(confidences, reverse=True)


def test_mono_csv_has_a_row_for_every_frame(song):
    rows = rows_of(song, "--mono")
    assert len(rows) == 201
    assert float(rows[5]["frequency"]) == 0
    assert (rows[120]["note"], round(float(rows[120]["cents"]))) == ("A4", 30)


def test_repeated_notes_stay_separate(song):
    notes = rows_of(song, "--format", "notes")
    assert sorted(int(note["pitch_midi"]) for note in notes) == [60, 64, 67, 69, 69]
    spans = [(float(note["start_time_s"]), float(note["end_time_s"])) for note in notes]
    assert np.allclose(spans, [(0.2, 0.8)] * 3 + [(1, 1.4), (1.45, 1.85)], atol=0.04)


@pytest.mark.parametrize("bends", [[], ["--bends"]])
def test_mido_reads_the_same_notes(song, tmp_path, bends):
    run("detect", song, "-o", tmp_path / "a.mid", *bends)
    time, started, notes, wheel, widest = 0, {}, [], {}, 0
    for message in mido.MidiFile(tmp_path / "a.mid"):
        time += message.time
        if message.type == "pitchwheel":
            wheel[message.channel] = message.pitch
            widest = message.pitch if 0.9 < time < 1.2 else widest
        elif message.type == "note_on" and message.velocity > 0:
            started[message.note] = (time, message.velocity)
        elif message.type in ("note_on", "note_off"):
            start, velocity = started.pop(message.note)
            notes.append((start, time, message.note, velocity))
    expected = [tuple(map(float, list(row.values())[:4])) for row in rows_of(song, "--format", "notes")]
    assert np.allclose(sorted(np.round(notes, 4).tolist()), sorted(expected), atol=0.001)
    assert not any(wheel.values())
    assert widest / 8192 * 200 == pytest.approx(30 if bends else 0, abs=4)


def test_the_result_does_not_depend_on_threads(song):
    assert run("detect", song, "--threads", 1).stdout == run("detect", song, "--threads", 3).stdout


def test_limits_of_pitch(song):
    _, pitches = detect(song, "--fmin", 300, "--fmax", 350)
    assert np.abs(cents(np.concatenate(pitches), hertz(64))).max() < 50


def test_vibrato_is_one_note_without_octave_flips(tmp_path):
    truth = 220 * 2 ** (0.5 / 12 * np.sin(2 * np.pi * 5.5 * np.arange(RATE) / RATE))
    phase = 2 * np.pi * np.cumsum(truth) / RATE
    file = save(
        tmp_path / "a.wav", 0.1 * sum(np.sin(n * phase) * (0.2, 1, 0.3, 0.5)[n - 1] for n in range(1, 5))
    )
    _, pitches = detect(file, "--mono")
    assert np.abs(cents(np.concatenate(pitches[5:95]), truth[5 * 441 : 95 * 441 : 441])).max() < 15
    assert [note["pitch_midi"] for note in rows_of(file, "--format", "notes")] == ["57"]


def test_a_low_note_in_loud_noise_is_steadied_and_a_glide_is_not_delayed(tmp_path):
    note = tone(82.4, 2, partials=range(1, 17))
    noise = np.random.default_rng(0).normal(0, 2.5 * note.std(), len(note))
    _, pitches = detect(save(tmp_path / "a.wav", (note + noise) / 2), "--fmin", 78, "--fmax", 87)
    assert np.mean(np.abs(cents(np.concatenate(pitches[20:180]), 82.4)) < 5) > 0.9

    truth = 80 * 2 ** (np.arange(2 * RATE) / RATE / 4)  # 3 cents a frame.
    phase = 2 * np.pi * np.cumsum(truth) / RATE
    glide = 0.1 * sum(np.sin(n * phase) / n for n in range(1, 9))
    _, pitches = detect(save(tmp_path / "b.wav", glide + noise / 8), "--mono")
    assert abs(np.mean(cents(np.concatenate(pitches[20:180]), truth[20 * 441 : 180 * 441 : 441]))) < 2


GHOST = pytest.mark.xfail(strict=True, reason="together the notes make the first partials of an octave")


@pytest.mark.parametrize("partials", [2, 3, pytest.param(4, marks=GHOST), 5, 6, 8, 10, 12, 16])
def test_a_fifth_is_two_notes(tmp_path, partials):
    fifth = sum(tone(hertz(midi), partials=range(1, partials + 1)) for midi in (57, 64))
    assert len(detect(save(tmp_path / "a.wav", fifth))[1][25]) == 2


@pytest.mark.parametrize("partials", [pytest.param(8, marks=GHOST), 16])
def test_an_open_triad_is_three_notes(tmp_path, partials):
    triad = sum(tone(hertz(midi), partials=range(1, partials + 1)) for midi in (48, 55, 64))
    assert len(detect(save(tmp_path / "a.wav", triad))[1][25]) == 3


def test_the_fft_engine_needs_no_model(song):
    _, pitches = detect(song, "--engine", "fft")
    assert np.abs(cents(np.sort(pitches[50]), hertz([60, 64, 67]))).max() < 10
    assert len(pitches[5]) == 0


def test_a_bad_model_is_never_replaced_silently(song, tmp_path):
    (tmp_path / "a.onnx").write_text("not a model")
    assert "a.onnx" in refusal("detect", song, "--model", tmp_path / "a.onnx")


def test_a_closed_pipe_ends_quietly(tmp_path):
    file = save(tmp_path / "a.wav", chord([60, 64, 67], 20))
    with subprocess.Popen(
        [PROGRAM, "detect", file], stdout=subprocess.PIPE, stderr=subprocess.PIPE
    ) as process:
        process.stdout.readline()
        process.stdout.close()
        assert process.stderr.read() == b""
