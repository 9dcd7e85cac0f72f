"""Runs the built program as a user does."""

import os
import subprocess
from pathlib import Path

import numpy as np

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("PITCHFORGE_BUILD", ROOT / "build"))
PROGRAM = BUILD / "bin" / "pitchforge"
SANITIZED = "PITCHFORGE_SANITIZERS:STRING=address" in (BUILD / "CMakeCache.txt").read_text()

TINY = """
training: {epochs: 2, batch_size: 16, lr: 3e-3}
data: {samples_per_epoch: 64}
validation: {samples: 32}
"""


def run(*arguments, status=0, text=True, **options):
    """The finished process, which must have ended with `status`."""
    result = subprocess.run([PROGRAM, *map(str, arguments)], capture_output=True, text=text, **options)
    assert result.returncode == status, result.stderr
    return result


def refusal(*arguments, status=1, **options):
    """The one error message that the command must end with."""
    lines = run(*arguments, "--quiet", status=status, **options).stderr.splitlines()
    assert len(lines) == 1 and lines[0].startswith("error: "), lines
    return lines[0]


def settings(**values):
    """--set arguments; training__lr=1 stands for training.lr=1."""
    return [word for key, value in values.items() for word in ("--set", f"{key.replace('__', '.')}={value}")]


def frames_of(text):
    """The times and frequencies of the f0 format."""
    rows = [[float(cell) for cell in line.split()] for line in text.splitlines()]
    return np.array([row[0] for row in rows]), [np.array(row[1:]) for row in rows]


def detect(file, *arguments):
    return frames_of(run("detect", file, "--format", "f0", "--threads", 1, *arguments).stdout)


def peak_megabytes(*arguments, **options):
    """Measured by GNU time, since a child of Python starts with Python's own peak."""
    command = ["/usr/bin/time", "--format=%M", PROGRAM, *map(str, arguments)]
    result = subprocess.run(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, check=True, **options)
    return int(result.stderr.split()[-1]) / 1024
