"""Datasets that NumPy and h5py wrote."""

import json

import h5py
import mido
import numpy as np
import pytest
import xxhash
from program import refusal, run, settings
from signals import RATE, cents, hertz, save, silence, tone

COUNT = 12
RANDOM = np.random.default_rng(0)
WAVEFORMS = RANDOM.uniform(-1, 1, (COUNT, 4096)).astype(np.float32)
PITCHES = RANDOM.uniform(50, 900, (COUNT, 1)) * [1, 1.5]
BELLS = np.exp(-0.5 * (cents(20 * 250 ** (np.arange(2048) / 2047), PITCHES[..., None]) / 18.7) ** 2)
ARRAYS = {
    "waveforms": WAVEFORMS,
    "confs": BELLS.max(axis=1).astype(np.float32),
    "energies": ((BELLS > 0.01) * np.array([[0.7], [0.3]])).sum(axis=1).astype(np.float32),
}
HDF5_NAMES = ["data/waveform", "data/target_confidence", "data/target_energy"]


def npz_shards(folder):
    for shard in range(2):
        np.savez(
            folder / f"shard_{shard:05}.npz",
            **{key: np.split(array, 2)[shard] for key, array in ARRAYS.items()},
        )
    (folder / "meta.pkl").write_bytes(b"never opened")
    return folder


def split_npz(folder, waveforms=WAVEFORMS, version=None):
    for part in ("waveforms", "targets"):
        (folder / part).mkdir()
    with open(folder / "waveforms/shard_00000.npy", "wb") as file:
        np.lib.format.write_array(file, waveforms, version)
    np.savez_compressed(
        folder / "targets/shard_00000.npz",
        **{key: ARRAYS[key].astype(np.float16) for key in ("confs", "energies")},
    )
    return folder


def split_npy(folder):
    split_npz(folder)
    (folder / "targets/shard_00000.npz").unlink()
    for key in ("confs", "energies"):
        np.save(folder / f"targets/{key}_00000.npy", ARRAYS[key])
    return folder


def fortran_npz(folder):
    np.savez_compressed(
        folder / "shard_00000.npz", **{key: np.asfortranarray(array) for key, array in ARRAYS.items()}
    )
    return folder


def hdf5(folder, names=HDF5_NAMES, **options):
    with h5py.File(folder / "data.h5", "w") as file:
        for name, array in zip(names, ARRAYS.values(), strict=True):
            file.create_dataset(name, data=array, **options)
    return folder / "data.h5"


def packed_hdf5(folder):
    return hdf5(folder, ARRAYS, chunks=(5, 512), compression="gzip", shuffle=True)


def converted(source, folder, *arguments):
    run("convert", source, "-o", folder, *arguments)
    return np.load(folder / "waveforms/shard_00000.npy"), np.load(folder / "notes/shard_00000.npy")


@pytest.fixture
def source(tmp_path):
    (tmp_path / "source").mkdir()
    return tmp_path / "source"


@pytest.mark.parametrize("layout", [npz_shards, split_npz, split_npy, fortran_npz, hdf5, packed_hdf5])
def test_each_layout_is_inspected_converted_and_trained_on(layout, source, tmp_path, tiny_config):
    path = layout(source)
    assert str(COUNT) in run("inspect", path).stdout
    waveforms, notes = converted(path, tmp_path / "ours")
    assert np.array_equal(waveforms, WAVEFORMS)
    assert np.abs(cents(notes[:, :2, 0], PITCHES)).max() < 0.2
    assert np.allclose(notes[:, :2, 1], [0.7, 0.3], atol=0.01) and not notes[:, 2:].any()
    run(
        "train",
        tiny_config,
        "-o",
        tmp_path / "run",
        "--data",
        path,
        "--threads",
        1,
        *settings(training__epochs=1),
    )
    assert (tmp_path / "run/best.npz").exists()


@pytest.mark.parametrize("version", [(1, 0), (2, 0), (3, 0)])
@pytest.mark.parametrize("kind", ["<f2", ">f2", ">f4", "<f8", ">f8", "i1", "u1", "<i2", ">i2", ">u4", "<i8"])
def test_every_kind_of_number(source, tmp_path, version, kind):
    values = np.array((WAVEFORMS + 1) * 50, dtype=kind, order="F" if version == (2, 0) else "C")
    assert np.array_equal(
        converted(split_npz(source, values, version), tmp_path / "ours")[0], values.astype(np.float32)
    )


@pytest.mark.parametrize(
    ("waveforms", "cause"),
    [
        (WAVEFORMS[:, :100], "[12, 100]"),
        (WAVEFORMS.astype(object), "object array"),
        (WAVEFORMS.astype(complex), "c16"),
        (np.where(np.arange(COUNT)[:, None] == 7, np.nan, WAVEFORMS), "row 7 holds NaN"),
    ],
)
def test_what_is_not_audio_is_refused_by_name(source, waveforms, cause):
    message = refusal("inspect", split_npz(source, waveforms))
    assert "shard_00000.npy" in message and cause in message


def test_numpy_and_h5py_read_what_convert_writes(source, tmp_path):
    run("convert", npz_shards(source), "-o", tmp_path / "a.h5")
    run("convert", source, "-o", tmp_path / "npz", "--format", "npz")
    with h5py.File(tmp_path / "a.h5") as file, np.load(tmp_path / "npz/shard_00000.npz") as shard:
        for waveforms, confidences in [
            (file[HDF5_NAMES[0]], file[HDF5_NAMES[1]]),
            (shard["waveforms"], shard["confs"]),
        ]:
            assert np.array_equal(waveforms, WAVEFORMS)
            assert np.allclose(confidences, ARRAYS["confs"], atol=5e-3)


def label_with_midi(file):
    """The key is let go at 0.25 s, and the pedal at 0.5 s. A beat has 480 ticks and lasts 0.5 s."""
    track = [
        mido.Message("note_on", note=57, velocity=80),
        mido.Message("control_change", control=64, value=127, time=100),
        mido.Message("note_off", note=57, time=140),
        mido.Message("control_change", control=64, value=0, time=240),
    ]
    mido.MidiFile(tracks=[mido.MidiTrack(track)]).save(file.with_suffix(".mid"))


def label_with_mirex(file):
    file.with_suffix(".f0.txt").write_text(
        "".join(f"{k / 100}" + "\t220" * (k < 50) + "\n" for k in range(100))
    )


def label_with_csv(file):
    file.with_suffix(".csv").write_text("".join(f"{k / 100},{220 * (k < 50)}\n" for k in range(100)))


@pytest.mark.parametrize("label", [label_with_midi, label_with_mirex, label_with_csv])
def test_labelled_recordings(source, tmp_path, label):
    label(save(source / "a.wav", np.concatenate([tone(220), silence(0.5)])))
    waveforms, notes = converted(source, tmp_path / "all")
    voiced = notes[:, 0, 0] > 0
    assert voiced.mean() == pytest.approx(0.5, abs=0.03)
    assert np.allclose(notes[voiced, 0, 0], 220)
    sounds = np.abs(waveforms[:, 2560:2760]).max(axis=1) > 0
    assert (sounds != voiced).sum() <= 1
    assert len(converted(source, tmp_path / "steady", "--steady-only")[0]) < len(waveforms)


def test_mir1k_has_the_voice_on_the_right_and_starts_at_20_ms(source, tmp_path):
    for part in ("Wavfile", "PitchLabel"):
        (source / part).mkdir()
    voice = np.concatenate([silence(0.51, 16000), tone(hertz(60), 0.49, 16000)])
    save(source / "Wavfile/amy_1_01.wav", np.stack([tone(1000, 1, 16000), voice], axis=1), 16000)
    (source / "PitchLabel/amy_1_01.pv").write_text("0\n" * 25 + "60\n" * 24)
    waveforms, notes = converted(source, tmp_path / "ours")
    first = np.argmax(notes[:, 0, 0] > 0)
    assert np.argmax(np.abs(waveforms[first]) > 1e-3) == pytest.approx(2560 - 0.01 * RATE, abs=30)
    assert not waveforms[:15].any()
    assert notes[first, 0, 0] == pytest.approx(hertz(60))


@pytest.mark.parametrize(("dtype", "order"), [("<f8", "C"), (">f4", "C"), ("<f4", "F")])
def test_our_shards_may_be_saved_again_in_another_form(tiny_config, tmp_path, dtype, order):
    run("synth", tiny_config, "-o", tmp_path / "data", "--samples", 5)
    expected = converted(tmp_path / "data", tmp_path / "before")
    meta = json.loads((tmp_path / "data/meta.json").read_text())
    for name in meta["checksums"]:
        file = tmp_path / "data" / name
        np.save(file, np.load(file).astype(dtype, order=order))
        meta["checksums"][name] = xxhash.xxh3_64_hexdigest(file.read_bytes())
    (tmp_path / "data/meta.json").write_text(json.dumps(meta))
    assert all(map(np.array_equal, converted(tmp_path / "data", tmp_path / "after"), expected))
