import json
import os
import pty
import shutil
import subprocess
import tempfile

import numpy as np
import pytest
from program import PROGRAM, refusal, run
from signals import cents, chord, hertz, save, tone


def frames_in(output):
    return [json.loads(line) for line in output.splitlines()]


@pytest.mark.parametrize("rate", [16000, 44100, 48000])
def test_stdin_skips_no_frame(rate):
    samples = chord([57, 64], 1, rate).astype("<f4")
    frames = frames_in(run("live", "--stdin", "--rate", rate, input=samples.tobytes(), text=False).stdout)
    assert np.allclose([frame["time"] for frame in frames], np.arange(173) * 256 / 44100, atol=1e-4)
    found = sorted(pitch["frequency"] for pitch in frames[80]["pitches"])
    assert np.abs(cents(found, hertz([57, 64]))).max() < 2


def test_frames_come_while_the_input_is_still_open():
    with subprocess.Popen(
        [PROGRAM, "live", "--stdin"], stdin=subprocess.PIPE, stdout=subprocess.PIPE
    ) as live:
        live.stdin.write(tone(440, 0.05).astype("<f4").tobytes())
        live.stdin.flush()
        assert json.loads(live.stdout.readline())["time"] == 0
        live.communicate()


def test_a_file_is_followed(tmp_path):
    result = run("live", save(tmp_path / "a.wav", tone(330, 1)))
    found = [pitch["frequency"] for frame in frames_in(result.stdout) for pitch in frame["pitches"]]
    assert abs(cents(np.median(found), 330)) < 1
    assert "skipped" in result.stderr


def test_a_terminal_gets_the_tuner(tmp_path):
    ours, theirs = pty.openpty()
    with subprocess.Popen([PROGRAM, "live", save(tmp_path / "a.wav", tone(hertz(69.2), 1))], stdout=theirs):
        os.close(theirs)
        screen = b""
        with pytest.raises(OSError):  # As the program closes its end.
            while True:
                screen += os.read(ours, 65536)
    os.close(ours)
    assert b"A4" in screen and b"+20" in screen


def test_a_missing_device_is_named():
    assert "input" in refusal("live", "--device", "no such thing")


@pytest.mark.skipif(not shutil.which("pulseaudio"), reason="PulseAudio is not installed")
def test_a_microphone_is_heard_until_it_goes():
    modules = [
        "-L",
        "module-native-protocol-unix",
        "-L",
        "module-null-sink",
        "-L",
        "module-sine frequency=330",
    ]
    with tempfile.TemporaryDirectory() as home:  # A socket needs a short path.
        private = {"PATH": os.environ["PATH"], "HOME": home, "XDG_RUNTIME_DIR": home}
        subprocess.run(["pulseaudio", "-n", "--daemonize", *modules], env=private, check=True)
        command = ["timeout", "60", PROGRAM, "live", "--device", "monitor"]
        with subprocess.Popen(command, env=private, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as live:
            frames = (json.loads(line) for line in live.stdout)
            heard = next(
                (frame["pitches"] for frame in frames if frame["time"] > 0.5 and frame["pitches"]), []
            )
            subprocess.run(["pulseaudio", "--kill"], env=private, check=True)
            message = live.communicate()[1]
    assert [round(pitch["frequency"]) for pitch in heard] == [330]
    assert live.returncode == 1 and b"unplugged" in message
