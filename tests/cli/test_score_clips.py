import json
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import zoomlab as api
from tests.benchmarks.masters import write_h264
from tests.cli.running import zoomlab
from tests.reference import noise

FRAMES = [noise(32, 32, seed=n) for n in range(6)]


@pytest.fixture(autouse=True)
def _in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def animation(name, frames, delay=40):
    first, *rest = map(Image.fromarray, frames)
    first.save(name, save_all=True, append_images=rest, duration=delay)
    return name


def score(*words):
    result = zoomlab("score", *words, "--json")
    assert result.status == 0, result.err
    return json.loads(result.out)[0]


def test_every_frame_counts_and_the_worst_is_named():
    others = [
        frame & mask for frame, mask in zip(FRAMES, (254, 254, 254, 248, 192, 240), strict=True)
    ]
    files = animation("a.png", FRAMES), animation("b.png", others)
    each = [api.score(*pair) for pair in zip(FRAMES, others, strict=True)]
    row = score(*files)
    for name in "psnr", "ssim", "psnr_rgb", "ssimulacra2":
        assert row[name] == pytest.approx(np.mean([one[name] for one in each]))
    assert (row["max_error"], row["worst_frame"]) == (63, 4)
    assert row == api.score(*files)
    assert score(*files, "--frames", "0-3")["max_error"] == 7
    assert score(*files, "--frame", 5) == {"file": "b.png", **each[5]}
    assert "b.png: frame 4" in zoomlab("score", *files, "--chart", "c.svg").out
    assert "b.png, worst at 4" in Path("c.svg").read_text()
    assert zoomlab("score", *files, "--frames", "2-6").refused(1, "no frame 6")


def test_clips_of_different_rates_are_paired_by_time():
    write_h264("slow.mp4", FRAMES, 0, 30)
    write_h264("fast.mkv", [frame for frame in FRAMES for _ in "12"], 0, 60)
    assert score("slow.mp4", "fast.mkv")["max_error"] == 0
    assert score("fast.mkv", "slow.mp4")["max_error"] == 0
    assert score("slow.mp4", "fast.mkv", "--match", "frame")["max_error"] > 100


def test_a_view_pairs_them_by_time_too_and_holds_the_last_frame():
    animation("a.png", FRAMES), animation("b.png", FRAMES[:2], 80)
    for frame, match, wanted in (1, "time", 0), (1, "frame", 1), (2, "time", 1), (5, "time", 1):
        words = f"a.png --with b.png --active b.png --frame {frame} --match {match} --size 32x32"
        result = zoomlab("shot", *words.split(), "--renderer", "cpu", "-o", "shot.png")
        assert ("ends at frame 1" in result.err) == (frame == 5)
        assert zoomlab("reopen", "shot.png", "-o", "again.png").status == 0
        for name in "shot.png", "again.png":
            assert np.array_equal(np.asarray(Image.open(name))[..., :3], FRAMES[wanted])
    assert "ends at frame 1" in zoomlab("score", "a.png", "b.png").err


def test_rank_samples_the_frames():
    frames = [noise(32, 32, seed=n) // (n + 1) for n in range(10)]
    assert api.rank(animation("a.png", frames), "bell") == api.rank(frames[1::2], "bell")
    result = zoomlab("rank", "a.png", "-k", "bell", "--frames", "2-3", "--json")
    assert json.loads(result.out) == api.rank(frames[2:4], "bell")
