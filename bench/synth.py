"""The basic recipe: our synthesizer against vectorised NumPy, both into memory."""

from common import ROOT, cost_of, probe, show  # isort: skip

import numpy as np
import scipy.fft
from numpy.typing import NDArray

RATE, WINDOW = 44100, 4096
TIME = (np.arange(WINDOW, dtype=np.float32) - 2560) / RATE
BINS = np.maximum(scipy.fft.rfftfreq(WINDOW, 1 / RATE), 20).astype(np.float32)
NUMBERS = np.arange(1, 20)
random = np.random.default_rng(0)


def chord() -> NDArray[np.float32]:
    count = 1 + random.choice(5, p=[0.3, 0.3, 0.2, 0.15, 0.05])
    semitones = np.sort(random.uniform(0, 95.6 - 3 * (count - 1), count)) + 3 * np.arange(count)
    stretch, shift = random.uniform(0.95, 1.05), random.uniform(-0.005, 0.005)
    wave = np.zeros(WINDOW, np.float32)
    for pitch in 20 * 2 ** ((semitones + random.uniform(-0.1, 0.1)) / 12) / stretch:
        hertz = pitch * NUMBERS * (1 + 1e-4 * NUMBERS**2)
        hertz = hertz[hertz < RATE / 2].astype(np.float32)
        levels = random.uniform(0.5, 1, len(hertz)) / NUMBERS[: len(hertz)] ** random.uniform(
            0.8, 1.2, len(hertz)
        )
        phases = np.outer(2 * np.pi * hertz, TIME) + 2 * np.pi * random.random((len(hertz), 1), np.float32)
        knees = np.cumsum([0, random.uniform(0.01, 0.02), random.uniform(0.02, 0.05)])
        times = np.append(knees, [0.1, 0.115]) * stretch - 0.06 + shift + random.uniform(-0.01, 0.01)
        sustain = random.uniform(0.6, 0.9)
        wave += (levels.astype(np.float32) @ np.sin(phases)) * np.interp(
            TIME, times, [0, 1, sustain, sustain, 0]
        )
    return wave


def example() -> NDArray[np.float32]:
    wave = chord()
    if random.random() < 0.3:  # Of the room's response, only the start can reach the window.
        room = random.standard_normal(WINDOW, np.float32) * np.exp(
            -6.9 / random.uniform(0.1, 3) * (TIME - TIME[0])
        )
        room[0] = np.linalg.norm(room) * 10 ** (random.uniform(-3, 15) / 20)
        wave = scipy.fft.irfft(scipy.fft.rfft(wave, 2 * WINDOW) * scipy.fft.rfft(room, 2 * WINDOW))[:WINDOW]
    if random.random() < 0.1:
        octaves = np.abs(np.log2(BINS / random.uniform(100, 8000)))
        wave = scipy.fft.irfft(
            scipy.fft.rfft(wave) * np.where(octaves < 0.15, np.float32(0.05), np.float32(1))
        )
    if random.random() < 0.7:
        noise = random.standard_normal(WINDOW, np.float32)
        if slope := random.integers(3) / 2:
            noise = scipy.fft.irfft(scipy.fft.rfft(noise) / BINS ** np.float32(slope))
        wave += noise * (wave.std() / noise.std() / 10 ** (random.uniform(-10, 40) / 20))
    wave *= 10 ** (random.uniform(-20, 0) / 20) / np.abs(wave).max()
    return wave


def main() -> None:
    theirs = 2000 / cost_of(lambda: [example() for _ in range(2000)]).seconds
    one, two = (
        max(probe("synth", ROOT / "configs/pitchnet.yaml", threads)["examples_per_second"] for _ in range(3))
        for threads in (1, 2)
    )
    show("NumPy", theirs, "examples/s")
    show("PitchForge, one thread", one, "examples/s")
    show("  against NumPy", one / theirs, "times")
    show("  two threads against one", two / one, "times")


if __name__ == "__main__":
    main()
