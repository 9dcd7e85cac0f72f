import json
import resource
import signal

import mir_eval
import numpy as np
import pytest
import soundfile
from program import ROOT, refusal, run, settings
from signals import RATE, cents

CLEAN = {f"data__augmentation__{kind}__probability": 0 for kind in ("noise", "room", "masking")}
STEADY = {"data__synthesis__note_duration": 2, "data__synthesis__polyphony_dist": "[1]"}


def load(folder, part):
    return np.concatenate([np.load(file) for file in sorted((folder / part).iterdir())])


def contents(folder):
    return {file.relative_to(folder): file.read_bytes() for file in folder.rglob("*") if file.is_file()}


@pytest.fixture
def synth(tiny_config):
    def write(folder, samples, *arguments, **values):
        run("synth", tiny_config, "-o", folder, "--samples", samples, *arguments, *settings(**values))
        return load(folder, "waveforms"), load(folder, "notes")

    return write


def test_numpy_opens_the_shards(synth, tmp_path):
    waveforms, notes = synth(tmp_path, 50, "--dense", data__shard_size=20)
    meta = json.loads((tmp_path / "meta.json").read_text())
    assert (meta["format_version"], meta["total_samples"], meta["num_shards"]) == (1, 50, 3)
    assert (waveforms.shape, notes.shape, waveforms.dtype) == ((50, 4096), (50, 5, 2), np.float32)
    assert np.array_equal(np.load(tmp_path / "waveforms/shard_00001.npy", mmap_mode="r"), waveforms[20:40])
    assert np.allclose(notes[..., 1].sum(axis=1), 1, atol=1e-4)
    grid = 20 * 250 ** (np.arange(2048) / 2047)
    for row, target in zip(notes, np.load(tmp_path / "targets/confs_00000.npy"), strict=False):
        expected = np.max([np.exp(-0.5 * (cents(grid, hz) / 18.7) ** 2) for hz, _ in row if hz], axis=0)
        assert np.allclose(target, expected, atol=2e-3)


def test_an_example_depends_only_on_config_seed_and_index(synth, tmp_path):
    mixed = {"data__synthesis__sources": "{basic: 1, chords: 1, phrases: 1, silence: 0.2, formant: 0.2}"}
    first = synth(tmp_path / "a", 200, "--threads", 1, **mixed)
    second = synth(tmp_path / "b", 150, "--threads", 3, data__shard_size=37, **mixed)
    assert np.array_equal(first[0][:150], second[0]) and np.array_equal(first[1][:150], second[1])
    assert np.isfinite(first[0]).all() and np.abs(first[0]).max() <= 1
    assert not np.array_equal(synth(tmp_path / "c", 150, "--seed", 1, **mixed)[0], second[0])


def test_the_basic_recipe_has_its_distributions(synth, tmp_path):
    _, notes = synth(
        tmp_path, 2000, data__augmentation__pitch_jitter_cents=0, data__augmentation__time_stretch=1, **CLEAN
    )
    counts = (notes[..., 0] > 0).sum(axis=1)
    assert np.allclose(np.bincount(counts)[1:] / 2000, [0.3, 0.3, 0.2, 0.15, 0.05], atol=0.035)
    single = notes[counts == 1, 0, 0]
    assert np.allclose(
        np.quantile(np.log(single / 20) / np.log(250), [0.1, 0.5, 0.9]), [0.1, 0.5, 0.9], atol=0.05
    )
    for row, count in zip(notes, counts, strict=True):
        pitches = np.sort(row[:count, 0])
        assert pitches[0] >= 19.99 and pitches[-1] <= 5000.1
        assert (cents(pitches[1:], pitches[:-1]) > 299.9).all()


def test_partials_lie_where_the_label_says_after_stretch_and_jitter(synth, tmp_path):
    waveforms, notes = synth(tmp_path, 20, data__synthesis__f0_range="[100, 4000]", **STEADY, **CLEAN)
    time = np.arange(4096) / RATE
    for wave, pitch in zip(waveforms, notes[:, 0, 0], strict=True):
        n = np.arange(1, 20)
        partials = (pitch * n * (1 + 1e-4 * n**2))[pitch * n * (1 + 1e-4 * n**2) < RATE / 2]
        phases = 2 * np.pi * np.outer(time, partials)
        _, residual, *_ = np.linalg.lstsq(np.hstack([np.sin(phases), np.cos(phases)]), wave)
        assert residual[0] < 1e-3 * (wave**2).sum()


@pytest.mark.parametrize("kind", ["white", "pink", "ambient"])
def test_noise_has_its_level(synth, tmp_path, kind):
    noise = {"data__augmentation__noise": f"{{probability: 1, snr_db: 10, kinds: {{{kind}: 1}}}}"}
    quiet = {key: 0 for key in CLEAN if "noise" not in key}
    waveforms, notes = synth(tmp_path, 40, data__synthesis__note__partials=1, **STEADY, **noise, **quiet)
    ratios = []
    for wave, pitch in zip(waveforms, notes[:, 0, 0], strict=True):
        phase = 2 * np.pi * pitch * 1.0001 * np.arange(4096) / RATE
        _, residual, *_ = np.linalg.lstsq(np.stack([np.sin(phase), np.cos(phase)], axis=1), wave)
        ratios.append(10 * np.log10((wave**2).sum() / residual[0] - 1))
    assert np.median(ratios) == pytest.approx(10, abs=1)


def test_ambient_noise_from_a_folder(synth, tmp_path):
    (tmp_path / "noise").mkdir()
    soundfile.write(
        tmp_path / "noise/whine.wav", 0.5 * np.sin(2 * np.pi * 9000 * np.arange(48000) / 48000), 48000
    )
    noise = f"{{probability: 1, snr_db: -10, kinds: {{ambient: 1}}, folder: {tmp_path / 'noise'}}}"
    waveforms, _ = synth(tmp_path / "data", 20, data__augmentation__noise=noise)
    assert (np.abs(np.abs(np.fft.rfft(waveforms)).argmax(axis=1) * RATE / 4096 - 9000) < 20).sum() >= 5


def test_an_interrupted_synth_goes_on_and_a_full_disk_leaves_nothing_complete(synth, tiny_config, tmp_path):
    def limit_files():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (100_000, 100_000))

    command = ["synth", tiny_config, "-o", tmp_path / "a", "--samples", 60, *settings(data__shard_size=20)]
    assert "cannot write" in refusal(*command, preexec_fn=limit_files)
    assert not (tmp_path / "a/meta.json").exists() and not list((tmp_path / "a").rglob("*.npy"))
    run(*command, "--part", "0/2")
    assert "synth" in refusal("inspect", tmp_path / "a")
    kept = (tmp_path / "a/waveforms/shard_00000.npy").stat().st_ino
    run(*command)
    assert (tmp_path / "a/waveforms/shard_00000.npy").stat().st_ino == kept
    synth(tmp_path / "b", 60, data__shard_size=20)
    assert contents(tmp_path / "a") == contents(tmp_path / "b")


def test_parts_make_the_dataset_of_one_machine(synth, tmp_path):
    for part in ("2/3", "0/3", "1/3"):
        synth(tmp_path / "a", 70, "--part", part, data__shard_size=10)
    synth(tmp_path / "b", 70, data__shard_size=10)
    assert contents(tmp_path / "a") == contents(tmp_path / "b")


def test_a_different_dataset_needs_force(synth, tiny_config, tmp_path):
    synth(tmp_path, 30, data__shard_size=10)
    before = contents(tmp_path)
    assert "--force" in refusal("synth", tiny_config, "-o", tmp_path, "--samples", 5)
    assert contents(tmp_path) == before
    assert len(synth(tmp_path, 5, "--force")[0]) == 5


@pytest.mark.parametrize(
    "damage", [lambda data: data[:-100], lambda data: data[:-4] + b"abcd"], ids=["cut", "changed"]
)
def test_a_damaged_shard_is_named_and_mended(synth, tiny_config, tmp_path, damage):
    synth(tmp_path / "data", 30, data__shard_size=10)
    before = contents(tmp_path / "data")
    shard = tmp_path / "data/waveforms/shard_00001.npy"
    shard.write_bytes(damage(shard.read_bytes()))
    assert "shard_00001.npy" in refusal("inspect", tmp_path / "data")
    assert "shard_00001.npy" in refusal(
        "train", tiny_config, "-o", tmp_path / "run", "--data", tmp_path / "data"
    )
    synth(tmp_path / "data", 30, data__shard_size=10)
    assert contents(tmp_path / "data") == before


@pytest.mark.parametrize("soundfont", [False, True])
def test_phrases_are_labelled_with_what_sounds(tmp_path, soundfont):
    """The labels of solos must be where the sound is most like itself one period later."""
    fonts = (
        "{files: [/usr/share/sounds/sf2/TimGM6mb.sf2], programs: [40, 71, 73], share: 1}"
        if soundfont
        else "{}"
    )
    values = settings(
        data__synthesis__phrases="{seconds: 2, textures: {solo: 1}, percussion: 0}",
        data__synthesis__soundfont=fonts,
        **CLEAN,
    )
    run("synth", ROOT / "configs/progression.yaml", "-o", tmp_path, "--phrases", 8, *values)
    errors = []
    for file in tmp_path.glob("*.wav"):
        samples = np.pad(soundfile.read(file)[0], 2048)
        _, labels = mir_eval.io.load_ragged_time_series(file.with_suffix(".f0.txt"))
        for frame, label in enumerate(labels):
            if len(label) == 1:
                power = np.abs(np.fft.rfft(samples[441 * frame :][:4096] * np.hanning(4096))) ** 2
                likeness = np.fft.irfft(power, 8 * 4096)
                period = 8 * RATE / label[0]
                lags = np.arange(round(0.6 * period), round(1.4 * period))
                errors.append(cents(lags[likeness[lags].argmax()], period))
    assert len(errors) > 800 and np.median(np.abs(errors)) < 10
