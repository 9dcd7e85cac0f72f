"""The delay from a note's onset to its report, and the memory of ten minutes of live audio.

With --real-time the ten minutes really pass; otherwise they come through --stdin as fast as they can.
"""

from common import PROGRAM, music, probe, show  # isort: skip

import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import soundfile


def main(folder: Path) -> None:
    delays = np.array(probe("latency")["milliseconds"])
    show("onset to report, median of 600 notes from 82 Hz up", float(np.median(delays)), "ms")
    show("  95th percentile", float(np.quantile(delays, 0.95)), "ms")

    real_time = "--real-time" in sys.argv
    audio = music(folder, 601 if real_time else 60)
    minute = soundfile.read(audio, 60 * 44100, dtype="float32")[0].tobytes()
    command = [str(PROGRAM), "live", str(audio) if real_time else "--stdin"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.DEVNULL) as live:
        assert live.stdin
        for minutes in range(1, 11):
            if real_time:
                time.sleep(60)
            else:
                live.stdin.write(minute)
            if minutes in (1, 10):
                (resident,) = re.findall(r"VmRSS:\s*(\d+)", Path(f"/proc/{live.pid}/status").read_text())
                show(f"memory after minute {minutes}", int(resident) / 1024, "MB")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
