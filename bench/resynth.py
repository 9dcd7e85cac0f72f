"""resynth against the same steps in librosa and cvxpy, and its growth with the length of the recording."""

from common import cost_of, music, peak_megabytes, pitchforge, show  # isort: skip

import tempfile
from pathlib import Path
from typing import Any

import cvxpy
import librosa
import numpy as np
import scipy.signal
import scipy.sparse
import soundfile
from PIL import Image


def solve(variable: Any, objective: Any, constraints: list[Any]) -> Any:
    problem: Any = cvxpy.Problem(cvxpy.Minimize(objective), constraints)
    problem.solve("SCS")
    return np.maximum(variable.value, 0)


def ridges_on(mel: Any, support: Any) -> Any:
    """Only the values inside the support are variables."""
    cp: Any = cvxpy
    places = np.flatnonzero(support)
    steps = scipy.sparse.diags([-1.0, 1.0], [0, 1], (mel.shape[1] - 1, mel.shape[1]))
    changes = scipy.sparse.kron(scipy.sparse.eye(len(mel)), steps).tocsc()[:, places].tocsr()
    changes = changes[np.diff(changes.indptr) > 0]
    values, target = cp.Variable(len(places)), mel.flat[places]
    objective = cp.sum_squares(values - target) / 2 + 0.05 * cp.sum(values) + 0.1 * cp.norm1(changes @ values)
    ridges = np.zeros_like(mel)
    ridges.flat[places] = solve(values, objective, [values >= 0, values <= target])
    return ridges * (ridges > 1e-4)


def gaussians_on(rest: Any, centres: list[Any], spacing: int) -> Any:
    cp: Any = cvxpy

    def bell(count: int, centre: int, sigma: float) -> Any:
        values = np.exp(-0.5 * ((np.arange(count) - centre) / sigma) ** 2)
        return scipy.sparse.csc_matrix((values * (values > 1e-6))[:, None])

    columns = [
        scipy.sparse.kron(bell(len(rest), band, sigma), bell(rest.shape[1], index * spacing, 1), "csc")
        for index, bands in enumerate(centres)
        for band in bands
        for sigma in (1, 2, 4, 8, 16)
    ]
    basis = scipy.sparse.hstack(columns).tocsr()
    used = np.diff(basis.indptr) > 0
    heights = cp.Variable(len(columns))
    objective = cp.sum_squares(basis[used] @ heights - rest.ravel()[used]) / 2 + 0.01 * cp.sum(heights)
    return (basis @ solve(heights, objective, [heights >= 0])).reshape(rest.shape)


def reference(audio: Path, folder: Path) -> None:
    samples, rate = soundfile.read(audio)
    spectrum = librosa.stft(samples, hop_length=256)
    filters = librosa.filters.mel(sr=rate, n_fft=2048)
    mel = filters @ np.abs(spectrum)
    peaks = np.zeros(mel.shape, bool)
    for frame, column in enumerate(mel.T):
        peaks[scipy.signal.find_peaks(column, distance=2)[0], frame] = True
    ridges = ridges_on(mel, peaks)
    ridges = ridges_on(mel, (ridges > 0) & (ridges >= np.sort(ridges, axis=0)[-5]))
    spacing = max(1, round(mel.shape[1] / 32))
    centres = [
        np.flatnonzero(
            ridges[:, t]
            if ridges[:, t].any()
            else peaks[:, t]
            if peaks[:, t].any()
            else mel[:, t] == mel[:, t].max()
        )
        for t in range(0, mel.shape[1], spacing)
    ]
    explained = ridges + gaussians_on(np.maximum(mel - ridges, 0), centres, spacing)
    magnitudes = np.maximum(np.linalg.pinv(filters) @ explained, 0)
    back = librosa.istft(magnitudes * np.exp(1j * np.angle(spectrum)), hop_length=256, length=len(samples))
    for name, sound, picture in [("gt", samples, mel), ("recon", np.clip(back, -1, 1), explained)]:
        soundfile.write(folder / f"{name}.wav", sound, rate)
        Image.fromarray(
            (3 * (librosa.amplitude_to_db(picture, ref=mel.max()) + 80)).clip(0).astype(np.uint8)
        ).save(folder / f"{name}.png")


def main(folder: Path) -> None:
    def measure(seconds: int) -> tuple[float, float]:
        flags = ["--input", music(folder, seconds), "--output_dir", folder / "ours"]
        return cost_of(lambda: pitchforge("resynth", *flags)).seconds, peak_megabytes("resynth", *flags)

    ours = {seconds: measure(seconds) for seconds in (5, 30, 100, 300)}
    for seconds, (time, memory) in ours.items():
        show(f"{seconds} s of audio, in {memory:.0f} MB", 1000 * time, "ms")
    theirs = cost_of(lambda: reference(folder / "5.wav", folder), 2).seconds
    show("librosa and cvxpy on 5 s, without their imports", 1000 * theirs, "ms")
    show("  against them", theirs / ours[5][0], "times")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
