"""Runs the built program as a user does."""

import os
import subprocess
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("PITCHFORGE_BUILD", ROOT / "build"))
PROGRAM = BUILD / "bin" / "pitchforge"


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
