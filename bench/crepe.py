"""Raw pitch accuracy of a CREPE model on new notes from its synthetic source. Usage: crepe.py MODEL.onnx"""

from common import ROOT, onnx_session, pitchforge, show  # isort: skip

import sys
import tempfile
from pathlib import Path

import numpy as np


def main(folder: Path, model: Path) -> None:
    pitchforge("synth", ROOT / "configs/crepe.yaml", "-o", folder, "--samples", 2000, "--seed", 99)
    waves, notes = (np.load(folder / part / "shard_00000.npy") for part in ("waveforms", "notes"))
    session = onnx_session(model)
    errors = []
    for wave, hertz in zip(waves, notes[:, 0, 0], strict=True):
        if hertz > 0:
            confidence = session.run(None, {"input": wave[None, None]})[0][0, :, 0]
            near = np.abs(np.arange(360) - confidence.argmax()) <= 4
            found = 1997.38 + 20 * np.average(np.arange(360), weights=confidence * near)
            errors.append(abs(found - 1200 * np.log2(hertz / 10)))
    show(f"raw pitch accuracy on {len(errors)} notes", 100 * float(np.mean(np.array(errors) <= 50)), "%")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch), Path(sys.argv[1]))
