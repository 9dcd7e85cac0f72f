"""Files that claim far too much are refused within 1 GB of memory and a few seconds of processor time."""

import io
import json
import os
import re
import resource
import shutil
import zipfile

import numpy as np
import onnx
import pytest
from program import ROOT, SANITIZED, refusal, run
from signals import save, tone

V1 = ROOT / "tests/formats/v1/run"


def capped_refusal(*arguments):
    def cap():
        resource.setrlimit(resource.RLIMIT_CPU, (10, 10))
        resource.setrlimit(resource.RLIMIT_AS, (1 << 30, 1 << 30))

    # AddressSanitizer is slow, and reserves terabytes of addresses.
    message = refusal(*arguments, "--threads", 1, preexec_fn=None if SANITIZED else cap)
    assert "out of memory" not in message
    return message


def header(*shape):
    file = io.BytesIO()
    np.lib.format.write_array_header_1_0(file, {"descr": "<f4", "fortran_order": False, "shape": shape})
    return file.getvalue()


@pytest.mark.parametrize("rows", [10**9, 2**62])
def test_a_header_that_claims_terabytes(tmp_path, rows):
    with zipfile.ZipFile(tmp_path / "shard_00000.npz", "w") as archive:
        for name, columns in [("waveforms", 4096), ("confs", 2048), ("energies", 2048)]:
            archive.writestr(f"{name}.npy", header(rows, columns))
    assert "shard_00000.npz" in capped_refusal("inspect", tmp_path)


@pytest.mark.parametrize("member", ["state.json", "weights/head.weight.npy"])
def test_a_zip_bomb(tmp_path, member):
    with (
        zipfile.ZipFile(V1 / "last.npz") as good,
        zipfile.ZipFile(tmp_path / "bomb.npz", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as bomb,
    ):
        for name in set(good.namelist()) - {member}:
            bomb.writestr(name, good.read(name))
        with bomb.open(member, "w") as file:
            file.write(header(1100 << 18))
            for _ in range(1100):
                file.write(bytes(1 << 20))
    assert "bomb.npz" in capped_refusal("inspect", tmp_path / "bomb.npz")


@pytest.mark.parametrize(
    "text",
    [
        "data:\n  datasets:\n  - &a0 [x, x]\n"
        + "".join(f"  - &a{n + 1} [{f'*a{n}, ' * 9}*a{n}]\n" for n in range(12)),
        "data: {synthesis: {soundfont: {files: [&a " + "x" * 400_000 + ", *a" * 100_000 + "]}}}",
        "data: &self {synthesis: *self}",
        "seed: " + "[" * 100_000,
        "# " + "x" * 2_000_000,
        "{seed: 1},",
    ],
    ids=["aliases", "long aliases", "cycle", "nesting", "size", "stray comma"],
)
def test_yaml_that_explodes(tmp_path, text):
    (tmp_path / "a.yaml").write_text(text)
    assert "a.yaml" in capped_refusal("synth", tmp_path / "a.yaml", "-o", tmp_path / "data")


@pytest.mark.parametrize("number", ["1024", "256", "4096", "32"])
def test_a_model_with_absurd_shapes(tmp_path, number):
    model = onnx.load(V1 / "model.onnx")
    for entry in model.metadata_props:
        entry.value = re.sub(rf"\b{number}\b", "2000000000", entry.value)
    onnx.save(model, tmp_path / "a.onnx")
    assert "a.onnx" in capped_refusal("inspect", tmp_path / "a.onnx")


@pytest.mark.parametrize(
    "change",
    [
        {"total_samples": 10**15},
        {"window": 10**9},
        {"max_notes": -1},
        {"shard_size": 0},
        {"seed": 1e300},
        "[" * 100_000,
        "[" + "{}," * 20_000_000,
        "{" + "".join(f'"{key}":{{}},' for key in range(2_000_000)),
    ],
    ids=lambda change: str(change)[:20],
)
def test_a_manifest_that_claims_too_much(tmp_path, change):
    meta = shutil.copytree(V1 / "data", tmp_path / "data") / "meta.json"
    meta.write_text(change if isinstance(change, str) else json.dumps(json.loads(meta.read_text()) | change))
    assert "meta.json" in capped_refusal("inspect", tmp_path / "data")


@pytest.mark.parametrize(("cell", "count"), [("0\n", 9_000_000), ("0,", 45_000_000)], ids=["rows", "line"])
def test_labels_without_end(tmp_path, cell, count):
    save(tmp_path / "a.wav", tone(440, 0.1))
    (tmp_path / "a.f0.txt").write_text(cell * count)
    assert re.search("a.f0.txt.*limit", capped_refusal("inspect", tmp_path))


def test_a_path_in_a_manifest_is_never_followed(tiny_config, tmp_path):
    outside = tmp_path / "shard_00000.npy"
    os.mkfifo(outside)  # Opening it would hang.
    meta = shutil.copytree(V1 / "data", tmp_path / "data") / "meta.json"
    content = json.loads(meta.read_text())
    content["checksums"] |= {"../shard_00000.npy": "0", str(outside): "0"}
    meta.write_text(json.dumps(content))
    run("inspect", tmp_path / "data", timeout=60)
    run("synth", tiny_config, "-o", tmp_path / "data", "--force", timeout=60)
    assert outside.exists()
