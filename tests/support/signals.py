"""Test sounds, made independently of the synthesizer under test."""

import numpy as np
import soundfile

RATE = 44100


def hertz(midi):
    return 440 * 2 ** ((np.asarray(midi) - 69) / 12)


def cents(found, truth):
    return 1200 * np.log2(np.asarray(found) / truth)


def tone(frequency, seconds=0.5, rate=RATE, partials=range(1, 9), seed=0):
    time = np.arange(round(seconds * rate)) / rate
    phases = np.random.default_rng([seed, round(frequency * 100)]).uniform(0, 2 * np.pi, 64)
    wave = sum(
        np.sin(2 * np.pi * n * frequency * time + phases[n]) / n for n in partials if 2 * n * frequency < rate
    )
    return 0.1 * wave * np.minimum(1, np.minimum(time, seconds - time) / 0.008)


def chord(midis, seconds=0.5, rate=RATE):
    return sum(tone(hertz(midi), seconds, rate) for midi in midis) * 0.7


def silence(seconds, rate=RATE):
    return np.zeros(round(seconds * rate))


def save(file, samples, rate=RATE, **options):
    soundfile.write(file, samples, rate, **options)
    return file
