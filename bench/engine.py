"""Our engine against ONNX Runtime on the same files: batch 1, one thread."""

from common import ROOT, cost_of, onnx_session, pitchforge, probe, sets, show  # isort: skip

import tempfile
from pathlib import Path

import numpy as np


def compare(name: str, model: Path) -> None:
    session = onnx_session(model)
    feed = {"input": np.random.default_rng(0).normal(0, 0.1, (1, 1, 4096)).astype(np.float32)}
    theirs = cost_of(lambda: [session.run(None, feed) for _ in range(200)], 5).seconds / 200 * 1e6
    ours = probe("engine", model)
    show(f"{name}, {model.stat().st_size // 1000} kB: native ({ours['simd']})", ours["microseconds"], "µs")
    show("  ONNX Runtime", theirs, "µs")
    show("  native against it", theirs / ours["microseconds"], "times")


def main(folder: Path) -> None:
    # The speed does not depend on the weights, so one step of training will do.
    brief = sets("training.epochs=1", "data.samples_per_epoch=64", "validation.samples=32")
    pitchforge("train", ROOT / "configs/pitchnet.yaml", "-o", folder / "run", *brief)
    for name, checkpoint in [
        ("pitchnet-harmonic", ROOT / "models/default.npz"),
        ("pitchnet", folder / "run"),
    ]:
        for precision in ([], ["--int8"]):
            pitchforge("export", checkpoint, "-o", folder / "model.onnx", *precision)
            compare(" ".join([name, *precision]), folder / "model.onnx")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
