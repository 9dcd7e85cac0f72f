"""pitchnet-harmonic as an ordinary PyTorch script. Usage: /usr/bin/python3 eager_training.py DATASET THREADS

Prints its examples a second and its number of parameters.
"""

import math
import sys
import time
from pathlib import Path

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

BATCH, STEPS = 64, 20
BIN_OCTAVES = math.log2(250) / 2047
HARMONICS = [1 / 3, 1 / 2, 2 / 3, 1, 1.5, 2, 2.5, *range(3, 14)]
RELATED = [*(1 / n for n in range(2, 9)), 2 / 3, 3 / 4, 4 / 3, 3 / 2, *range(2, 7)]
READS = [round(math.log2(ratio) / (2 * BIN_OCTAVES)) for ratio in HARMONICS]
SHIFTS = [round(math.log2(ratio) / (8 * BIN_OCTAVES)) for ratio in RELATED] + [-2, -1, 1, 2]
GRID = 20 * 2 ** (torch.arange(READS[0], 1024 + READS[-1]) * 2 * BIN_OCTAVES)
WINDOWS = [(0, torch.hann_window(4096) ** 0.75)] + [
    (start, torch.hann_window(size)) for start, size in [(1536, 2048), (2048, 1024), (2048, 2048)]
]

layers = nn.ModuleDict(
    {
        "harmonics": nn.Linear(4 * len(READS) + 4, 16),
        "cells": nn.Linear(64 + 8, 32),
        "head": nn.Linear(96, 16),
    }
)
for number in range(3):
    layers[f"message{number}"] = nn.Linear(32, 8)
    layers[f"mix{number}"] = nn.Linear(32 + 8 * len(SHIFTS) + 8, 32)
    layers[f"update{number}"] = nn.Linear(32, 32)


def ramps(positions: int, count: int) -> Tensor:
    distance = torch.linspace(0, count - 1, positions)[:, None] - torch.arange(count)
    return (1 - distance.abs()).clamp(min=0).expand(BATCH, -1, -1)


def shifted(values: Tensor, shifts: list[int]) -> list[Tensor]:
    padded = functional.pad(values, (0, 0, -min(shifts), max(shifts)))
    return [padded[:, shift - min(shifts) :][:, : values.shape[1]] for shift in shifts]


def spectra(waves: Tensor) -> Tensor:
    powers = []
    for start, window in WINDOWS:
        spectrum = torch.fft.rfft(
            waves[:, start : start + len(window)] * (window / window.sum()), 2 * len(window)
        )
        power = spectrum.real**2 + spectrum.imag**2
        place = (GRID * 2 * len(window) / 44100).clamp(max=len(window) - 1)
        powers.append(torch.lerp(power[:, place.long()], power[:, place.long() + 1], place.frac()))
    power = torch.stack(powers, 2)
    return 1 + torch.log10(power / (power.amax((1, 2), keepdim=True) + 1e-18) + 10**-7.2) / 3.6


def forward(waves: Tensor) -> Tensor:
    levels = spectra(waves - waves.mean(1, keepdim=True))
    reads = [levels[:, read - READS[0] :][:, :1024] for read in READS]
    x = layers["harmonics"](torch.cat([*reads, ramps(1024, 4)], 2)).relu()
    x = layers["cells"](torch.cat([x.view(BATCH, 256, 64), ramps(256, 8)], 2))
    for block in range(3):
        message = layers[f"message{block}"](x).relu()
        summary = message.mean(1, keepdim=True).expand_as(message)
        x = x + layers[f"update{block}"](
            layers[f"mix{block}"](torch.cat([x, *shifted(message, SHIFTS), summary], 2)).relu()
        )
    return layers["head"](torch.cat(shifted(x, [-1, 0, 1]), 2)).view(BATCH, 2048, 2)


def main(dataset: Path, threads: int) -> None:
    torch.set_num_threads(threads)
    names = ["waveforms/shard_00000.npy", "targets/confs_00000.npy", "targets/energies_00000.npy"]
    arrays = [torch.from_numpy(np.load(dataset / name)) for name in names]
    optimizer = torch.optim.AdamW(layers.parameters())
    times = []
    for step in range(STEPS):
        started = time.perf_counter()
        waves, target, energy = (array[step * BATCH :][:BATCH] for array in arrays)
        confidence_logits, energy_logits = forward(waves).unbind(2)
        loss = functional.binary_cross_entropy_with_logits(confidence_logits, target)
        loss = loss + 0.5 * (target * (functional.softplus(energy_logits) - energy) ** 2).sum() / (
            target.sum() + 1e-8
        )
        optimizer.zero_grad()
        (loss + 0.01 * confidence_logits.sigmoid().mean()).backward()
        nn.utils.clip_grad_norm_(layers.parameters(), 1)
        optimizer.step()
        times.append(time.perf_counter() - started)
    print(BATCH / np.median(times), sum(parameter.numel() for parameter in layers.parameters()))


if __name__ == "__main__":
    main(Path(sys.argv[1]), int(sys.argv[2]))
