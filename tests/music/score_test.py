import json

import mido
import numpy as np
import pytest
from program import refusal, run
from signals import hertz, save, silence, tone

CLEAN = "start,end,note\n0,0.5,C#4\n0.5,1,E4\n1,1.5,A4\n1.5,2,G4\n"


@pytest.fixture(scope="module")
def take(tmp_path_factory):
    """20 cents sharp; an octave low and 5 cents flat; a pure fifth low; nothing."""
    notes = [tone(hertz(61.2)), tone(hertz(51.95)), tone(440 / 1.5), silence(0.5)]
    return save(tmp_path_factory.mktemp("take") / "take.wav", np.concatenate(notes))


def scored(take, targets, *arguments):
    return json.loads(run("score", take, "--targets", targets, "--format", "json", *arguments).stdout)


@pytest.mark.parametrize(
    ("correction", "factors", "errors", "grades"),
    [
        ("octave", [1, 2, 1], [20, -5, -702], ["good", "excellent", "off"]),
        ("harmonic", [1, 2, 1.5], [20, -5, 0], ["good", "excellent", "excellent"]),
        ("none", [1, 1, 1], [20, -1205, -702], ["good", "off", "off"]),
    ],
)
def test_corrections(take, tmp_path, correction, factors, errors, grades):
    (tmp_path / "a.csv").write_text(CLEAN)
    result = scored(take, tmp_path / "a.csv", "--correction", correction)
    assert [note["factor"] for note in result["notes"]] == [*factors, None]
    assert [note["cents"] for note in result["notes"][:3]] == pytest.approx(errors, abs=0.5)
    assert [note["grade"] for note in result["notes"]] == [*grades, "not sung"]
    assert result["summary"]["mean_absolute_cents"] == pytest.approx(np.abs(errors).mean(), abs=0.5)
    assert "3 of 4 sung" in run("score", take, "--targets", tmp_path / "a.csv").stdout


@pytest.mark.parametrize(
    "saved",
    [
        CLEAN.encode("utf-8-sig"),
        CLEAN.replace("\n", "\r\n").replace(",", "\t").encode("utf-16"),
        CLEAN.replace(",", ";").replace(".", ",").encode(),
        ("Week 3, warm-up\n\n" + CLEAN.upper().replace("\n", "\n,,\n")).encode(),
        CLEAN.replace("C#4", "Db4").encode(),
        CLEAN.translate(str.maketrans("0145,#", "０１４５，＃")).encode(),
        CLEAN.lower().replace("#", "♯").encode(),
        b"0,0.5,61\n0.5,1,64\n1,1.5,440 Hz\n1.5,2,67",
        *(CLEAN.replace("E4", "E4,breathe;hold").replace(",", sign).encode() for sign in [",", "\t", " "]),
        CLEAN.replace("E4", "E4,breathe\thold").encode(),
        CLEAN.replace(",", "\t;").encode(),
        b'"Note","Start (s)","End (s)"\r"C#4",0,0.5\r"E4",0.5,1\r"A4",1,1.5\r"G4",1.5,2\r',
    ],
)
def test_targets_as_people_save_them(take, tmp_path, saved):
    (tmp_path / "clean.csv").write_text(CLEAN)
    (tmp_path / "saved.csv").write_bytes(saved)
    assert scored(take, tmp_path / "saved.csv") == scored(take, tmp_path / "clean.csv")


def test_midi_targets_follow_the_tempo(take, tmp_path):
    track = mido.MidiTrack()
    for note, beats in [(61, 1), (64, 1), (69, 2), (67, 2)]:
        track.append(mido.MetaMessage("set_tempo", tempo=500_000 // beats))
        track += [
            mido.Message("note_on", note=note),
            mido.Message("note_on", note=note, velocity=0, time=480 * beats),
        ]
    mido.MidiFile(tracks=[track]).save(tmp_path / "a.mid")
    (tmp_path / "clean.csv").write_text(CLEAN)
    assert scored(take, tmp_path / "a.mid") == scored(take, tmp_path / "clean.csv")


def test_faint_sound_is_not_singing(tmp_path):
    file = save(tmp_path / "a.wav", np.concatenate([tone(440) / 300, silence(0.5), tone(440)]))
    (tmp_path / "a.csv").write_text("0,0.5,A4\n1,1.5,A4\n")
    assert [note["grade"] for note in scored(file, tmp_path / "a.csv")["notes"]] == ["not sung", "excellent"]


@pytest.mark.parametrize("row", ["1,2,H4", "1,2,C", "1,2,110.5", "2,1,C4", "1,2", "1,5,2,5,C4", "soon,2,C4"])
def test_a_doubtful_row_is_named(take, tmp_path, row):
    (tmp_path / "a.csv").write_text(f"start,end,note\n0,1,C4\n{row}\n")
    assert "a.csv:3" in refusal("score", take, "--targets", tmp_path / "a.csv")


@pytest.mark.parametrize("start", ["", "n/a", "NaN", "#VALUE!", "about 1"])
@pytest.mark.parametrize("header", ["", "note,start,end"])
def test_a_faulty_first_row_is_not_taken_for_a_header(take, tmp_path, header, start):
    rows = f"C4,{start},1\nE4,1,2" if header else f"{start},1,C4\n1,2,E4"
    (tmp_path / "a.csv").write_text(f"{header}\n{rows}\n")
    assert "a.csv:2" in refusal("score", take, "--targets", tmp_path / "a.csv")
