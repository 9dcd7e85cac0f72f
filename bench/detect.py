"""The whole detect command against the bare networks of its peers, in ONNX Runtime on one thread.

Usage: detect.py BASIC_PITCH.onnx SWIFT_F0.onnx [AUDIO]
The models are in the PyPI packages basic-pitch and swift-f0.
"""

from common import cost_of, music, onnx_session, peak_megabytes, pitchforge, probe, show  # isort: skip

import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import librosa
import numpy as np
import soundfile


def basic_pitch_seconds(model: Path, audio: Path) -> float:
    session = onnx_session(model)
    samples = np.pad(librosa.load(audio, sr=22050)[0], (3840, 43844))
    windows = np.lib.stride_tricks.sliding_window_view(samples, 43844)[::36164, None, :, None].copy()
    return cost_of(
        lambda: [session.run(None, {"serving_default_input_2:0": part}) for part in windows]
    ).cpu_seconds


def swift_f0_seconds(model: Path, audio: Path) -> float:
    """In one piece or in several, whichever is faster."""
    session = onnx_session(model)
    samples = librosa.load(audio, sr=16000)[0][None]

    def in_pieces(count: int) -> float:
        pieces = np.array_split(samples, count, axis=1)
        return cost_of(lambda: [session.run(None, {"input_audio": piece}) for piece in pieces]).cpu_seconds

    return min(in_pieces(1), in_pieces(samples.size // 80000 + 1))


def compare_threads(audio: Path) -> None:
    """In turns, since a shared machine changes its speed. Two processes show what its cores can give."""

    def seconds(processes: int, threads: int) -> float:
        def detect(_: int) -> str:
            return pitchforge("detect", audio, "--threads", threads)

        with ThreadPoolExecutor() as pool:
            return cost_of(lambda: list(pool.map(detect, range(processes))), 1).seconds / processes

    one, threads, processes = np.array([(seconds(1, 1), seconds(1, 2), seconds(2, 1)) for _ in range(7)]).T
    show("two threads against one, median of 7", float(np.median(one / threads)), "times")
    show("  two separate processes against one", float(np.median(one / processes)), "times")


def main(folder: Path, basic_pitch: Path, swift_f0: Path, audio: Path | None = None) -> None:
    audio = audio or music(folder, 60)
    per_second = 1000 / soundfile.info(audio).duration
    command = [audio, "-o", folder / "out.csv", "--threads"]
    one = cost_of(lambda: pitchforge("detect", *command, 1))
    show("detect", one.cpu_seconds * per_second, "ms of CPU for each second")
    for name, seconds in [
        ("Basic Pitch", basic_pitch_seconds(basic_pitch, audio)),
        ("SwiftF0", swift_f0_seconds(swift_f0, audio)),
    ]:
        show(f"{name}'s network", seconds * per_second, "ms of CPU for each second")
        show("  our time over its", one.cpu_seconds / seconds)
    compare_threads(audio)
    show("memory", peak_megabytes("detect", *command, 2), "MB")
    soundfile.write(folder / "short.wav", np.zeros(10), 44100)
    show(
        "from start to first result",
        1000 * cost_of(lambda: pitchforge("detect", folder / "short.wav"), 9).seconds,
        "ms",
    )
    for stage, value in probe("stages", audio).items():
        show(f"  {stage}", value, "" if "share" in stage else "µs a frame")


if __name__ == "__main__":
    if len(sys.argv) not in (3, 4):
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch), *map(Path, sys.argv[1:]))
