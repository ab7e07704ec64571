"""Models in tiles, against the same sums in NumPy on the whole picture."""

import sys
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.upscalers.onnx_models import Graph, convolved, espcn, onnx, shuffled, weights
from zoomlab import resize
from zoomlab.core.errors import Failure
from zoomlab.upscalers import onnx_model
from zoomlab.upscalers.onnx_model import read_model
from zoomlab.upscalers.recipe import Link, Task


@pytest.fixture
def path(tmp_path):
    return tmp_path / "model é.onnx"


@pytest.fixture(autouse=True)
def small_tiles(monkeypatch):
    monkeypatch.setattr(onnx_model, "TILE", 48)


def noise(height, width, channels=3):
    return np.random.default_rng(5).random((height, width, channels), np.float32)


def run_of(path, size=(10, 10), **values):
    model = read_model(path)
    return model.lower([Link(model, values)], Task(size, (1, 1)))


def applied(run):
    return lambda pixels: run.function.apply(pixels, lambda share: None, None)


def made(path, pixels):
    return applied(run_of(path))(pixels)


@pytest.mark.parametrize(("channels", "factor"), [(3, 2), (1, 3), (3, 4), (1, 1)])
def test_tiles_give_what_the_whole_picture_gives(path, channels, factor):
    path, twin = espcn(path, channels, factor)
    run, pixels = run_of(path, (131, 70)), noise(70, 131, channels)
    assert run.size == (131 * factor, 70 * factor)
    assert run.bands == ("rgb" if channels == 3 else "luma")
    assert 3 <= run.reach <= 5
    np.testing.assert_allclose(applied(run)(pixels), twin(pixels), atol=1e-5)


def test_pictures_of_any_size(path):
    path, twin = espcn(path)
    apply = applied(run_of(path))

    @given(st.integers(1, 130), st.integers(1, 130))
    def check(height, width):
        np.testing.assert_allclose(
            apply(noise(height, width)), twin(noise(height, width)), atol=1e-5
        )

    check()


def test_float16(path):
    path, twin = espcn(path, dtype=np.float16)
    assert run_of(path).reach
    np.testing.assert_allclose(made(path, noise(60, 90)), twin(noise(60, 90)), atol=0.002)


@pytest.mark.parametrize("sides", [(32, 40), (24, "w"), (224, 224)])
@pytest.mark.parametrize("shape", [(5, 7), (70, 131)])
def test_a_fixed_size_is_filled_by_repeating_the_edge(path, sides, shape):
    path, twin = espcn(path, sides=sides)
    height, width = shape
    padded = np.pad(noise(*shape), ((0, 3), (0, 3 * (sides[1] != "w")), (0, 0)), "edge")
    expected = twin(padded)[: 2 * height, : 2 * width]
    np.testing.assert_allclose(made(path, noise(*shape)), expected, atol=1e-5)


def test_layers_that_do_not_pad_shift_nothing(path):
    path, twin = espcn(path, padded=False)
    for pixels in noise(70, 131), noise(1, 2):
        expected = twin(np.pad(pixels, ((3, 3), (3, 3), (0, 0)), "edge"))
        np.testing.assert_allclose(made(path, pixels), expected, atol=1e-5)


@pytest.mark.parametrize("multiple", [2, 4, 7])
def test_sides_that_must_be_a_multiple(path, multiple):
    kernel = weights((2 * multiple) ** 2, multiple**2, 3)
    graph = Graph((1, 1, "h", "w")).add("SpaceToDepth", blocksize=multiple)
    path = graph.convolve(kernel).shuffle(2 * multiple).save(path)
    pixels = noise(75, 131, 1)
    padded = np.pad(pixels, ((0, -75 % multiple), (0, -131 % multiple), (0, 0)), "edge")
    cells = padded.reshape(len(padded) // multiple, multiple, -1, multiple).transpose(0, 2, 1, 3)
    whole = shuffled(convolved(cells.reshape(*cells.shape[:2], -1), kernel), 2 * multiple)
    np.testing.assert_allclose(made(path, pixels), whole[:150, :262].clip(0, 1), atol=1e-5)


def test_a_stride_that_takes_any_size_keeps_its_phase_from_tile_to_tile(path):
    kernel = weights(3, 3, 5)
    graph = Graph().convolve(kernel, strides=[4, 4]).repeat(4)
    coarse, shape = graph.last, graph.add("Shape", first="in").last
    graph.add("Slice", np.zeros(4, np.int64), shape, first=coarse).repeat(2)
    pixels = noise(75, 131)
    expected = convolved(pixels, kernel)[::4, ::4].repeat(8, 0).repeat(8, 1)[:150, :262]
    np.testing.assert_allclose(made(graph.save(path), pixels), expected.clip(0, 1), atol=1e-5)


def test_a_far_reach_is_found(path):
    path = Graph().add("Conv", weights(3, 3, 3), dilations=[40, 40], pads=[40] * 4).save(path)
    assert 40 <= run_of(path).reach <= 42


def pooling():
    return Graph().add("GlobalAveragePool").add("Add", "in").add("Mul", 0.5).repeat(2)


def test_a_model_that_pools_the_picture_runs_on_all_of_it_or_is_refused(path, monkeypatch):
    path, pixels = pooling().save(path), noise(70, 300) * np.linspace(0, 1, 300, dtype="f")[:, None]
    expected = ((pixels + pixels.mean(axis=(0, 1))) / 2).repeat(2, 0).repeat(2, 1)
    np.testing.assert_allclose(resize(pixels, scale=2, filter=path), expected, atol=1e-4)
    large = np.zeros((1501, 1500), np.uint8)
    with pytest.raises(ValueError, match=r"reads far away.* 9 MP; .* tiles=on"):
        resize(large, scale=2, filter=path)
    monkeypatch.setattr(onnx_model, "LARGEST_WHOLE", 1000)
    assert resize(pixels, scale=2, filter=f"{path}:tiles=on").shape == expected.shape


def test_a_reach_that_jumps_over_the_small_trials_is_exact_too(path):
    kernel = np.full((1, 1, 1, 3), 1 / 3)
    graph = Graph((1, 1, "h", "w")).add("Conv", kernel, dilations=[1, 200], pads=[0, 200, 0, 200])
    pixels = noise(5, 450, 1)
    padded = np.pad(pixels, ((0, 0), (200, 200), (0, 0)))
    expected = (padded[:, :450] + pixels + padded[:, 400:]) / 3
    np.testing.assert_allclose(made(graph.save(path), pixels), expected, atol=1e-5)


def test_on_request_such_a_model_fades_from_tile_to_tile(path):
    run = run_of(pooling().save(path), tiles=1)
    assert run.reach is None
    slope = np.broadcast_to(np.linspace(0, 1, 200, dtype=np.float32)[:, None], (60, 200, 3))
    steps = np.diff(applied(run)(slope)[..., 0], axis=1)
    # Tiles that were only butted together would step by 13 levels.
    assert np.abs(steps).max() < 2 / 255
    np.testing.assert_allclose(applied(run)(np.full((99, 150, 3), 0.3, "f")), 0.3, atol=1e-5)


@pytest.mark.parametrize("shape", [None, ("n", "c", "h", "w")])
def test_channels_that_the_file_leaves_open_are_tried(path, shape):
    assert run_of(Graph(shape).convolve(weights(4, 1, 3)).shuffle(2).save(path)).bands == "luma"


def test_the_result_is_clipped_and_has_no_nan(path):
    path = Graph().add("Sqrt").add("Mul", 1.5).save(path)
    pixels = np.float32([[[-0.1, 0.25, 1]]])
    assert made(path, pixels).tolist() == [[[0, 0.75, 1]]]
    with pytest.raises(Failure, match="would clip this picture's 0 to 8"):
        made(path, np.float32([[[0, 0.25, 8]]]))


def test_weights_in_a_file_of_their_own(path):
    outside = {"save_as_external_data": True, "location": "weights.bin", "size_threshold": 0}
    path, twin = espcn(path, **outside)
    (other,) = read_model(path).other_files
    assert Path(other).name == "weights.bin"
    np.testing.assert_allclose(made(path, noise(9, 9)), twin(noise(9, 9)), atol=1e-5)
    Path(other).unlink()
    with pytest.raises(Failure, match="is no model that onnxruntime loads"):
        read_model(path)


def two_inputs():
    graph = Graph()
    graph.inputs.append(graph.described("more", (1,)))
    return graph.add("Add", "more")


@pytest.mark.parametrize(
    ("graph", "words"),
    [
        (two_inputs, "has 2 inputs"),
        (lambda: Graph(dtype=np.uint8).add("Identity"), r"takes tensor\(uint8\)"),
        (lambda: Graph((1, 64, 64, 3)).add("Relu"), "takes 1×64×64×3"),
        (lambda: Graph((1, "h", "w", 3)).add("Relu"), "takes its channels last"),
        (lambda: Graph((3, "h", "w")).add("Relu"), "takes 3×any×any"),
        (lambda: Graph((8, 3, "h", "w")).add("Relu"), "takes 8×3×any×any"),
        (lambda: Graph((1, 3, 9000, 9000)).add("Relu"), "over 2048 pixels a side"),
        (lambda: Graph().add("GlobalAveragePool").add("Flatten"), "gives 1×3 for 1×3×32×32"),
        (lambda: Graph().convolve(weights(1, 3, 3)), "gives 1×1×32×32 for"),
        (lambda: Graph().add("GlobalAveragePool"), "makes 1×1 pixels of any"),
        (lambda: Graph().repeat(1.5), "makes 48×48 pixels of 32×32, which is no whole factor"),
        (lambda: Graph().repeat(0.5), "makes 16×16 pixels"),
        (lambda: Graph().repeat(2, 3), "makes 96×64 pixels"),
        (lambda: Graph().repeat(17), "from 1 to 16"),
        (lambda: Graph().add("Resize", "", "", np.int64([1, 3, 64, 64])), "makes 64×64 pixels"),
        (lambda: Graph().add("Mul", 255.0), "gives values around 1"),
        (lambda: Graph().add("Neg").add("Sqrt"), "gives NaN"),
        (lambda: Graph().add("Reshape", np.int64([1, 3, 5, 5])), "fails on 32×32 pixels"),
        (lambda: Graph().add("NoSuchLayer"), "NoSuchLayer"),
    ],
)
def test_anything_else_is_refused_in_a_line(path, graph, words, capfd):
    path = graph().save(path)
    with pytest.raises(Failure, match=words) as raised:
        read_model(path)
    assert str(raised.value).startswith(path) and "\n" not in str(raised.value)
    assert capfd.readouterr() == ("", "")


def test_a_loop_that_never_ends_is_stopped(path, monkeypatch):
    monkeypatch.setattr(onnx_model, "PROBE_SECONDS", 0.2)
    graph = Graph()
    turn, go, going = (
        graph.described(*each) for each in [("i", (), "i8"), ("a", (), "?"), ("b", (), "?")]
    )
    nodes = [onnx.helper.make_node("Identity", [a], [b]) for a, b in ("ab", "xy")]
    body = onnx.helper.make_graph(
        nodes, "body", [turn, go, graph.described("x")], [going, graph.described("y")]
    )
    graph.constants.append(onnx.numpy_helper.from_array(np.array(2**62), "turns"))
    graph.add("Loop", np.array(True), "in", first="turns", body=body)
    with pytest.raises(Failure, match="takes too long"):
        read_model(graph.save(path))


def test_a_damaged_file_is_refused_or_runs(path, capfd):
    data = Path(
        Graph((1, 1, "h", "w")).convolve(weights(4, 1, 1)).shuffle(2).save(path)
    ).read_bytes()

    @settings(max_examples=150)
    @given(st.integers(0, len(data)), st.integers(0, 2), st.binary(max_size=2))
    def check(at, cut, patch):
        path.write_bytes(data[:at] + patch + data[at + cut :])
        try:
            run = run_of(str(path), (3, 2))
        except Failure as failure:
            assert str(failure).isprintable()
        else:
            assert applied(run)(noise(2, 3, 1)).shape == (*run.size[::-1], 1)

    check()
    assert capfd.readouterr() == ("", "")


def test_without_the_extra_the_message_names_it(path, monkeypatch):
    path, _ = espcn(path)
    monkeypatch.setitem(sys.modules, "onnxruntime", None)
    with pytest.raises(Failure, match="needs the onnx extra; run: pip install onnxruntime"):
        read_model(path)


def test_resize_takes_alpha_round_a_model(path):
    path, twin = espcn(path)
    pixels = noise(20, 30, 4) * np.float32([1, 1, 1, 0.5]) + np.float32([0, 0, 0, 0.4])
    result = resize(pixels, scale=2, filter=path + "+nearest", alpha=True)
    np.testing.assert_allclose(result[..., :3], twin(pixels[..., :3]), atol=1e-4)
    np.testing.assert_allclose(result[..., 3], pixels[..., 3].repeat(2, 0).repeat(2, 1), atol=1e-6)


def test_the_blocks_of_a_resize_keep_a_models_phase(path):
    graph = Graph((1, 1, "h", "w")).add("SpaceToDepth", blocksize=4)
    path = graph.convolve(weights(64, 16, 3)).shuffle(8).save(path)
    pixels = noise(9, 541, 1)
    assert run_of(path).period == 4
    np.testing.assert_allclose(resize(pixels, scale=2, filter=path), made(path, pixels), atol=1e-5)


def test_the_work_is_reported_and_can_be_stopped_between_tiles(path):
    watched, shares = run_of(espcn(path)[0]).function.apply, []

    def report(share):
        shares.append(share)
        if share >= 0.5:
            raise InterruptedError

    with pytest.raises(InterruptedError):
        watched(noise(80, 80), report, None)
    assert sorted(set(shares)) == [0, 0.25, 0.5]
