"""What holds for every command."""

import subprocess

import pytest
from program import PROGRAM, ROOT, refusal, run
from signals import save, tone

COMMANDS = [
    "run",
    "synth",
    "train",
    "export",
    "detect",
    "live",
    "eval",
    "inspect",
    "convert",
    "chords",
    "score",
    "resynth",
]


@pytest.mark.parametrize("command", COMMANDS)
def test_help_has_an_example(command):
    assert f"Example:\n  pitchforge {command} " in run(command, "--help").stdout


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["detcet"], "did you mean 'detect'"),
        (["detect"], "AUDIO"),
        (["detect", "a.wav", "--hop", "0"], "--hop"),
        (["detect", "a.wav", "--threshold", "nan"], "--threshold"),
        (["detect", "a.wav", "-o", "a.xyz"], "--format"),
        (["detect", "a.wav", "b.wav"], "-o DIR"),
        (["synth", "a.yaml", "-o", "a", "--part", "2/2"], "I/N"),
    ],
)
def test_wrong_usage_has_status_2(arguments, cause):
    assert cause in refusal(*arguments, status=2)


@pytest.mark.parametrize(
    "arguments",
    [
        ["detect", "gt.wav", "-o", "gt.wav", "--format", "csv"],
        ["detect", "gt.wav", "-o", "link.csv"],
        ["chords", "gt.wav", "-o", "gt.wav", "--format", "lab"],
        ["score", "gt.wav", "--targets", "notes.txt", "-o", "notes.txt"],
        ["resynth", "--input", "gt.wav", "--output_dir", "."],
    ],
)
def test_no_command_overwrites_its_input(tmp_path, arguments):
    save(tmp_path / "gt.wav", tone(440))
    (tmp_path / "link.csv").symlink_to("gt.wav")
    (tmp_path / "notes.txt").write_text("0,1,A4")
    before = {file: file.read_bytes() for file in tmp_path.iterdir()}
    refusal(*arguments, cwd=tmp_path)
    assert {file: file.read_bytes() for file in tmp_path.iterdir()} == before


@pytest.mark.parametrize(
    "arguments",
    [["detect", "a.wav"], ["chords", "a.wav"], ["inspect", ROOT / "models/default.onnx"], ["--help"]],
)
def test_a_failed_write_is_an_error(tmp_path, arguments):
    save(tmp_path / "a.wav", tone(440))
    with open("/dev/full", "w") as full:
        result = subprocess.run(
            [PROGRAM, *arguments], cwd=tmp_path, stdout=full, stderr=subprocess.PIPE, text=True
        )
    assert result.returncode == 1 and "cannot write" in result.stderr
