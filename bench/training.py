"""Training against eager PyTorch (scripts/install-packages bench), and loading against NumPy and h5py."""

from common import ROOT, cost_of, output_of, peak_megabytes, pitchforge, probe, sets, show  # isort: skip

import csv
import tempfile
from pathlib import Path
from typing import Any

import h5py
import numpy as np

CONFIG = ROOT / "configs/pitchnet.yaml"
HARMONIC = sets("model.name=pitchnet-harmonic", "training.epochs=1", "validation.samples=32")


def compare_training(folder: Path, threads: int) -> None:
    run = folder / f"run{threads}"
    pitchforge("train", CONFIG, "-o", run, "--data", folder / "small", "--threads", threads, *HARMONIC)
    (ours,) = csv.DictReader((run / "metrics.csv").read_text().splitlines())
    theirs, parameters = output_of(
        "/usr/bin/python3", ROOT / "bench/eager_training.py", folder / "small", threads
    ).split()
    assert f"{int(parameters):,}" in pitchforge("inspect", run), "the two networks differ"
    show(f"training on {threads} threads", float(ours["examples_per_second"]), "examples/s")
    show("  eager PyTorch", float(theirs), "examples/s")
    show("  against it", float(ours["examples_per_second"]) / float(theirs), "times")
    show("  waiting for data", 100 * float(ours["data_wait_share"]), "%")


def python_rate(shards: list[list[Any]]) -> float:
    """Copies runs of 32 examples in a shuffled order, as our reader does."""
    runs = [(arrays, first) for arrays in shards for first in range(0, len(arrays[0]), 32)]
    order = np.random.default_rng(0).permutation(len(runs))

    def read() -> None:
        for arrays, first in map(runs.__getitem__, order):
            for array in arrays:
                np.array(array[first : first + 32])

    return sum(len(arrays[0]) for arrays in shards) / cost_of(read, 1).seconds


def compare_loading(folder: Path) -> None:
    def mapped() -> list[list[Any]]:
        names = [file.name for file in (folder / "large/waveforms").iterdir()]
        return [
            [np.load(folder / "large" / part / name, mmap_mode="r") for part in ("waveforms", "notes")]
            for name in names
        ]

    def our_rate(dataset: Path) -> float:
        return float(max(probe("load", dataset)["examples_per_second"] for _ in range(3)))

    ours, theirs = our_rate(folder / "large"), max(python_rate(mapped()) for _ in range(3))
    show("loading shards", ours, "examples/s")
    show("  NumPy's mmap", theirs, "examples/s")
    show("  against it", ours / theirs, "times")
    pitchforge("convert", folder / "small", "-o", folder / "small.h5")
    show("loading HDF5, and finding the notes in its targets", our_rate(folder / "small.h5"), "examples/s")
    with h5py.File(folder / "small.h5") as file:
        show("  h5py", max(python_rate([list(file["data"].values())]) for _ in range(3)), "examples/s")


def main(folder: Path) -> None:
    pitchforge("synth", CONFIG, "-o", folder / "small", "--samples", 6400, "--dense")
    pitchforge("synth", CONFIG, "-o", folder / "large", "--samples", 64000)
    for threads in (1, 2):
        compare_training(folder, threads)
    compare_loading(folder)
    for size in ("small", "large"):
        memory = peak_megabytes(
            "train",
            CONFIG,
            "-o",
            folder / f"run-{size}",
            "--data",
            folder / size,
            *HARMONIC,
            *sets("training.epochs=2") if size == "small" else [],
        )
        show(f"memory while training on the {size} dataset", memory, "MB")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
