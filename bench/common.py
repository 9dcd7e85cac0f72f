"""What the benchmarks share. Run them with build/venv/bin/python, on a machine that does nothing else."""

import json
import os
import resource
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

# Before NumPy loads: a baseline gets the one thread that we get.
for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"):
    os.environ.setdefault(variable, "1")

ROOT = Path(__file__).resolve().parents[1]
PROGRAM = ROOT / "build/bin/pitchforge"


def output_of(*command: object) -> str:
    return subprocess.run(list(map(str, command)), stdout=subprocess.PIPE, text=True, check=True).stdout


def pitchforge(command: str, *arguments: object) -> str:
    return output_of(PROGRAM, command, "--quiet", *arguments)


def probe(*arguments: object) -> Any:
    return json.loads(output_of(ROOT / "build/bench/probe", *arguments))


def sets(*overrides: str) -> list[str]:
    return [word for override in overrides for word in ("--set", override)]


@dataclass
class Cost:
    seconds: float
    cpu_seconds: float


def cost_of(work: Callable[[], object], rounds: int = 3) -> Cost:
    """The least of several rounds, child processes included."""

    def cpu() -> float:
        children = resource.getrusage(resource.RUSAGE_CHILDREN)
        return time.process_time() + children.ru_utime + children.ru_stime

    costs = []
    for _ in range(rounds):
        started, used = time.perf_counter(), cpu()
        work()
        costs.append((time.perf_counter() - started, cpu() - used))
    return Cost(*map(min, zip(*costs, strict=True)))


def peak_megabytes(command: str, *arguments: object) -> float:
    timed = ["/usr/bin/time", "--format=%M", PROGRAM, command, "--quiet", *arguments]
    result = subprocess.run(
        list(map(str, timed)), stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, check=True
    )
    return int(result.stderr.split()[-1]) / 1024


def music(folder: Path, seconds: int) -> Path:
    """A synthesized ensemble at 44.1 kHz."""
    import numpy as np
    import soundfile

    pitchforge(
        "synth", ROOT / "configs/progression.yaml", "-o", folder / "phrases", "--phrases", 8, "--force"
    )
    samples = np.concatenate([soundfile.read(file)[0] for file in sorted(folder.glob("phrases/*.wav"))])
    soundfile.write(folder / f"{seconds}.wav", np.resize(samples, seconds * 44100), 44100)
    return folder / f"{seconds}.wav"


def onnx_session(model: Path) -> Any:
    import onnxruntime

    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = options.inter_op_num_threads = 1
    return onnxruntime.InferenceSession(model, options)


def show(name: str, value: float, unit: str = "") -> None:
    sys.stdout.write(f"{name:58}{value:10.{0 if value >= 1000 else 2}f} {unit}\n")
    sys.stdout.flush()
