"""`eval` against mir_eval, with labels that are wrong in many ways so that no score is trivial."""

import json

import mir_eval
import numpy as np
import pytest
from program import detect, refusal, run
from signals import chord, hertz, save, silence, tone


def scores_of(folder):
    return json.loads(run("eval", folder, "--format", "json").stdout)[str(folder)]["mean"]


@pytest.fixture
def melody(tmp_path):
    notes = [np.concatenate([tone(hertz(midi), 0.3), silence(0.1)]) for midi in (57, 59, 60, 64, 62)]
    return save(tmp_path / "a.wav", np.concatenate(notes))


@pytest.mark.parametrize("seed", range(3))
def test_frame_and_melody_scores(melody, seed):
    random = np.random.default_rng(seed)
    times = np.round(np.arange(0, 1.99, 0.0058), 4)
    midis = np.array([57, 59, 60, 64, 62])[(times / 0.4).astype(int)] + random.choice(
        [0, 0, 0.3, 0.7, 12], len(times)
    )
    truth = np.round(hertz(midis) * (random.uniform(size=len(times)) < 0.8), 3)
    np.savetxt(melody.with_suffix(".csv"), np.stack([times, truth], axis=1), delimiter=",")
    ours = scores_of(melody.parent)

    found_times, found = detect(melody)
    frames = mir_eval.multipitch.evaluate(times, [row[row > 0] for row in truth[:, None]], found_times, found)
    line = mir_eval.melody.evaluate(
        times, truth, found_times, np.array([row[0] if len(row) else 0 for row in found])
    )
    for name, value in {"Precision": frames["Precision"], "Recall": frames["Recall"], **line}.items():
        assert 0 < value < 1
        assert ours[name.lower().replace(" ", "_")] == pytest.approx(value, abs=1e-9), name


def test_note_scores(melody):
    truth = np.array(
        [[0, 0.3, 57], [0.47, 0.7, 59], [0.8, 0.95, 60], [1.2, 1.5, 65], [1.62, 1.9, 62], [1.61, 1.9, 62]]
    )
    np.savetxt(melody.with_suffix(".notes.csv"), truth, delimiter=",", header="start,end,midi", comments="")
    ours = scores_of(melody.parent)
    found = np.loadtxt(
        run("detect", melody, "--format", "notes").stdout.splitlines(), delimiter=",", skiprows=1
    )
    theirs = mir_eval.transcription.evaluate(
        truth[:, :2], hertz(truth[:, 2]), found[:, :2], hertz(found[:, 2] + found[:, 4] / 100)
    )
    assert 0 < theirs["F-measure"] < theirs["F-measure_no_offset"] < 1
    assert (ours["note_f1"], ours["note_f1_with_ends"]) == pytest.approx(
        (theirs["F-measure_no_offset"], theirs["F-measure"])
    )


@pytest.mark.parametrize("seed", range(3))
def test_chord_scores(tmp_path, seed):
    file = save(
        tmp_path / "a.wav", np.concatenate([chord([52, 60, 67], 1), chord([57, 60, 64, 67], 1), silence(1)])
    )
    random = np.random.default_rng(seed)
    choices = [
        "C",
        "C:maj/3",
        "B#:maj6",
        "A:min7",
        "A:min9",
        "A:min",
        "A:(b3,5,b7)",
        "C:7(*b7)/3",
        "A:min/b7",
        "Db:sus4",
        "N",
        "X",
    ]
    labels = list(random.choice(choices, 60))
    edges = np.round(np.linspace(0, 3.2, 61), 3)
    spans = np.stack([edges[:-1], edges[1:]], axis=1)
    file.with_suffix(".lab").write_text(
        "".join(f"{a} {b} {label}\n" for (a, b), label in zip(spans, labels, strict=True))
    )
    ours = scores_of(tmp_path)
    run("chords", file, "-o", tmp_path / "found.lab")
    theirs = mir_eval.chord.evaluate(
        spans, labels, *mir_eval.io.load_labeled_intervals(tmp_path / "found.lab")
    )
    for name in ("root", "majmin", "sevenths", "sevenths_inv"):
        assert 0 < theirs[name] < 1
        assert ours[f"chord_{name}"] == pytest.approx(theirs[name], abs=1e-6), name


def test_chord_labels_without_a_chord_are_refused(melody):
    melody.with_suffix(".lab").write_text("start end chord\n")
    assert "a.lab: holds no chords" in refusal("eval", melody.parent)
