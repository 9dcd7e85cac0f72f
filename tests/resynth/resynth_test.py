"""Each step against librosa, SciPy and cvxpy."""

import struct

import cvxpy
import librosa
import numpy as np
import pytest
import scipy.optimize
import scipy.signal
import soundfile
from program import refusal, run
from signals import chord, save, silence, tone

RATE = 16000
SMALL = {"n_fft": 512, "win_length": 400, "hop_length": 128, "n_mels": 32}
SAMPLES = (
    np.concatenate([chord([57, 64], 0.2, RATE), chord([60, 67, 76], 0.2, RATE)]) * 4
    + 0.02 * np.random.default_rng(0).standard_normal(6400)
).astype(np.float32)


def flags(options):
    return [word for name, value in options.items() for word in (f"--{name}", value)]


def resynth(folder, samples=SAMPLES, **options):
    file = save(folder / "in.wav", samples, RATE, subtype="FLOAT")
    run(
        "resynth",
        "--input",
        file,
        "--output_dir",
        folder / "out",
        "--save_intermediates",
        "True",
        *flags(options),
    )
    arrays = {file.stem: np.load(file) for file in (folder / "out").glob("*.npy")}
    return {name: array if array.dtype == bool else array.astype(float) for name, array in arrays.items()}


def assert_close(ours, theirs, share=1e-5):
    assert ours.shape == theirs.shape
    assert np.abs(ours - theirs).max() <= share * np.abs(theirs).max()


def optimum(objective, constraints):
    return cvxpy.Problem(cvxpy.Minimize(objective), constraints).solve(
        "CLARABEL", tol_gap_rel=1e-10, tol_gap_abs=1e-10
    )


@pytest.mark.parametrize("options", [{}, SMALL, SMALL | {"center": False, "fmin": 100, "fmax": 5000}])
def test_stft_mel_and_the_way_back_equal_librosa(tmp_path, options):
    ours = resynth(tmp_path, **options)
    given = {
        "n_fft": 2048,
        "win_length": 2048,
        "hop_length": 256,
        "center": True,
        "n_mels": 128,
        "fmin": 0,
        "fmax": None,
    } | options
    framing = {key: given[key] for key in ("n_fft", "win_length", "hop_length", "center")}
    spectrum = librosa.stft(SAMPLES, **framing)
    filters = librosa.filters.mel(
        sr=RATE, **{key: given[key] for key in ("n_fft", "n_mels", "fmin", "fmax")}
    ).astype(float)
    assert_close(ours["stft_mag"] * np.exp(1j * ours["stft_phase"]), spectrum)
    assert_close(ours["mel_mag"], filters @ np.abs(spectrum))
    assert_close(ours["mel_hat"], ours["ridge"] + ours["gaussian"])
    assert_close(ours["stft_mag_hat"], np.maximum(np.linalg.pinv(filters) @ ours["mel_hat"], 0), 1e-4)
    back = librosa.istft(
        ours["stft_mag_hat"] * np.exp(1j * ours["stft_phase"]), length=len(SAMPLES), **framing
    )
    written, rate = soundfile.read(tmp_path / "out/recon.wav")
    assert rate == RATE and len(written) == len(SAMPLES)
    assert np.abs(written - np.clip(back, -1, 1))[100:-600].max() < 1e-3


@pytest.mark.parametrize(
    ("rules", "dilate"),
    [({"distance": 2}, 0), ({"distance": 5, "height": 0.02}, 1), ({"distance": 1, "prominence": 0.01}, 0)],
)
def test_peaks_equal_scipy(tmp_path, rules, dilate):
    ours = resynth(tmp_path, peak_dilate=dilate, **{f"peak-{name}": value for name, value in rules.items()})
    expected = np.zeros_like(ours["peak_mask"])
    for frame, column in enumerate(ours["mel_mag"].T):
        for shift in range(-dilate, dilate + 1):
            expected[scipy.signal.find_peaks(column, **rules)[0] + shift, frame] = True
    assert expected.any() and np.array_equal(ours["peak_mask"], expected)


def assert_best_ridges(ours, support, sparse, smooth):
    mel, ridges = ours["mel_mag"], cvxpy.Variable(ours["mel_mag"].shape)
    objective = (
        cvxpy.sum_squares(ridges - mel) / 2
        + sparse * cvxpy.sum(ridges)
        + smooth * cvxpy.sum(cvxpy.abs(cvxpy.diff(ridges, axis=1)))
    )
    best = optimum(objective, [ridges >= 0, ridges <= mel * support])
    assert (ours["ridge"] >= 0).all() and (ours["ridge"] <= mel * support).all() and ours["ridge"].any()
    ridges.value = ours["ridge"]
    assert objective.value == pytest.approx(best, rel=1e-6)


@pytest.mark.parametrize(("sparse", "smooth"), [(0.05, 0.1), (0, 1), (0.001, 0.002)])
def test_ridges_are_the_optimum(tmp_path, sparse, smooth):
    options = SMALL | {"lam_sparse": sparse, "lam_tv": smooth}
    free = resynth(tmp_path, k=32, ridge_refine=False, **options)
    assert_best_ridges(free, free["peak_mask"], sparse, smooth)
    kept = resynth(tmp_path, k=2, ridge_refine=False, **options)["ridge"]
    assert np.array_equal(np.sort(kept, axis=0)[-2:], np.sort(free["ridge"], axis=0)[-2:])
    assert (kept > 0).sum(axis=0).max() == 2
    assert_best_ridges(resynth(tmp_path, k=2, **options), kept > 0, sparse, smooth)


@pytest.mark.parametrize("spacing", [1, 2, 16])
def test_gaussians_are_the_optimum(tmp_path, spacing):
    ours = resynth(tmp_path, SAMPLES[1600:4800], spacing_frames=spacing, sigma_f_list="1,2,4", **SMALL)
    rest = np.maximum(ours["mel_mag"] - ours["ridge"], 0)
    bands, frames = np.indices(rest.shape)
    columns = []
    for frame in range(0, rest.shape[1], spacing):
        choices = [np.flatnonzero(ours[name][:, frame]) for name in ("ridge", "peak_mask")] + [
            [ours["mel_mag"][:, frame].argmax()]
        ]
        for band in next(choice for choice in choices if len(choice)):
            columns += [
                np.exp(-0.5 * (((bands - band) / sigma) ** 2 + (frames - frame) ** 2)).ravel()
                for sigma in (1, 2, 4)
            ]
    basis = np.stack(columns, axis=1)
    heights = cvxpy.Variable(len(columns))
    objective = cvxpy.sum_squares((basis * (basis > 1e-12)) @ heights - rest.ravel()) / 2 + 0.01 * cvxpy.sum(
        heights
    )
    best = optimum(objective, [heights >= 0])
    heights.value = scipy.optimize.nnls(basis, ours["gaussian"].ravel(), maxiter=100_000)[0]
    assert_close(basis @ heights.value, ours["gaussian"].ravel())
    assert objective.value == pytest.approx(best, rel=1e-6)


def test_nnls_fits_as_well_as_scipy(tmp_path):
    ours = resynth(tmp_path, mel_inverse="nnls", **SMALL)
    filters = librosa.filters.mel(sr=RATE, n_fft=512, n_mels=32).astype(float)
    assert (ours["stft_mag_hat"] >= 0).all()
    for found, mel in zip(ours["stft_mag_hat"].T, ours["mel_hat"].T, strict=True):
        assert np.linalg.norm(filters @ found - mel) <= scipy.optimize.nnls(filters, mel)[
            1
        ] + 1e-4 * np.linalg.norm(mel)


@pytest.mark.parametrize("samples", [silence(0.2), tone(440)[:1], tone(440)[:300], silence(0)], ids=len)
@pytest.mark.parametrize("center", [True, False])
def test_silence_and_very_short_files(tmp_path, samples, center):
    assert all(np.isfinite(array).all() for array in resynth(tmp_path, samples, center=center).values())
    assert soundfile.info(tmp_path / "out/recon.wav").frames == len(samples)


def test_channels_are_averaged_and_the_result_is_deterministic(tmp_path):
    stereo = resynth(tmp_path, np.stack([2 * SAMPLES, 0 * SAMPLES], axis=1), threads=1, seed=1)
    mono = resynth(tmp_path, threads=3, seed=2)
    assert all(np.array_equal(stereo[name], mono[name]) for name in mono)


@pytest.mark.parametrize(
    "options",
    [
        {"n_fft": 256, "win_length": 512},
        {"hop_length": 0},
        {"fmax": 9000},
        {"k": 0},
        {"lam_tv": -1},
        {"sigma_f_list": "1,x"},
        {"center": "maybe"},
    ],
)
def test_impossible_parameters_are_refused_before_any_work(tmp_path, options):
    command = [
        "resynth",
        "--input",
        save(tmp_path / "in.wav", SAMPLES, RATE),
        "--output_dir",
        tmp_path / "out",
    ]
    assert list(options)[-1] in refusal(*command, *flags(options), status=2)
    assert not (tmp_path / "out").exists()


def test_a_file_that_is_too_long_is_refused(tmp_path):
    size = 2 * 3600 * RATE * 2
    with open(tmp_path / "in.wav", "wb") as file:
        file.write(
            struct.pack(
                "<4sI8sIHHIIHH4sI",
                b"RIFF",
                size + 36,
                b"WAVEfmt ",
                16,
                1,
                1,
                RATE,
                2 * RATE,
                2,
                16,
                b"data",
                size,
            )
        )
        file.truncate(size + 44)
    assert "90 minutes" in refusal(
        "resynth", "--input", tmp_path / "in.wav", "--output_dir", tmp_path / "out"
    )


def test_the_report_shows_both_pictures_and_plays_both_files(tmp_path, page):
    file = save(tmp_path / "<img src=x onerror=alert(1)>.wav", SAMPLES, RATE)
    assert (
        "built-in solver"
        in run("resynth", "--input", file, "--output-dir", tmp_path / "out", "--solver", "scs").stderr
    )
    page.goto(((tmp_path / "out").rename(tmp_path / "moved") / "report.html").as_uri())
    assert page.inner_text("h1") == file.name
    assert page.evaluate("[...document.images].map(image => image.naturalWidth)") == [900, 900]
    page.evaluate("Promise.all([...document.querySelectorAll('audio')].map(player => player.play()))")
    page.wait_for_function(
        "[...document.querySelectorAll('audio')].filter(player => player.ended).length === 2"
    )
