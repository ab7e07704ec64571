"""Train a network and write its hook file: python assets/train_zoomnet.py NAME HOOK_FILE

It needs PyTorch, and runs on one core. It sees nothing but the pictures of dead_leaves.py, and
writes the last step's weights.
"""

import argparse
import time
from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np
import torch
from dead_leaves import picture
from torch import Tensor
from torch.nn import functional
from training_pairs import Array, blurred, pairs
from zoomnet_hook import hook_text

from zoomlab.upscalers import zoomnet

# One plane is clean luma, and three are damaged RGB.
PLANES = {"zoomnet": 1, "zoomnet-restore": 3}
CHANNELS, MIDDLE_LAYERS = 16, 6
WIDE = 64  # how many filters a middle layer has in training, before they collapse
PATCH = 40  # the side of a piece of the small copy
RATE, WARM_UP, DECAY = 8e-4, 200, 0.01
FRESH_PAIRS_EVERY = 2000  # steps
# A middle layer is learned as a change to one that passes its input on.
IDENTITY = functional.pad(torch.eye(CHANNELS), (4 * CHANNELS, 4 * CHANNELS, 0, CHANNELS))


class Net:
    """Its layers make two sums for each channel, `base` and `excess`, and pass on a maxout."""

    def __init__(self, name: str) -> None:
        self.name, self.planes = name, PLANES[name]
        # Each is a stack of matrices, whose columns run over rows, columns and then channels. The
        # last rows of `first` are a linear filter, which skips the other layers.
        first = torch.randn(1, 2 * CHANNELS + 4 * self.planes, 25 * self.planes) * 0.2 / self.planes
        first[:, 2 * CHANNELS :] = 0
        # A middle layer is a wide 3×3 and a 1×1 with nothing between, as in SESR.
        wide = torch.randn(MIDDLE_LAYERS, WIDE, 9 * CHANNELS) * 0.02
        narrow = torch.linalg.qr(torch.randn(MIDDLE_LAYERS, WIDE, 2 * CHANNELS))[0].mT.contiguous()
        last = torch.zeros(1, 4 * self.planes, 9 * CHANNELS)
        self.weights = [first, wide, narrow, last]
        # Thresholds let a network tell faint noise from strong detail. Without them it treats
        # all contrasts alike.
        if self.planes == 3:
            self.weights.append(torch.full((1, MIDDLE_LAYERS + 1, CHANNELS), 0.05))
        for weight in self.weights:
            weight.requires_grad_()

    def load_built_in(self) -> None:
        first, wide, narrow, last, *thresholds = (weight.data for weight in self.weights)
        layers = zoomnet.layers(self.name)
        start, *middle, end = (torch.tensor(layer.matrix) for layer in layers)
        linear, last[0] = end.split([24 * self.planes, 9 * CHANNELS], 1)
        # The file has no weights for the centre.
        before, after = torch.cat([start, linear]).chunk(2, 1)
        first[0] = torch.cat([functional.pad(before, (0, self.planes)), after], 1)
        wide[:] = narrow.mT @ (torch.stack(middle) - IDENTITY)
        for values in thresholds:
            values[0] = -10 * torch.tensor(np.hstack([layer.bias for layer in layers[:-1]]).T)

    def collapsed(self) -> tuple[Tensor, list[Tensor], Tensor]:
        """The linear filter, the layers and their biases, as the hook file has them."""
        first, wide, narrow, last, *thresholds = self.weights
        first = first.view(-1, 5, 5, self.planes)
        # It weighs differences from the centre, so each filter sums to 0.
        first = first - functional.pad(first.sum((1, 2), keepdim=True), (0, 0, 2, 2, 2, 2))
        middle = (narrow @ wide + IDENTITY).unflatten(2, (3, 3, CHANNELS))
        layers = [first[: 2 * CHANNELS], *middle, last.view(-1, 3, 3, CHANNELS)]
        biases = torch.zeros(MIDDLE_LAYERS + 1, CHANNELS)
        if thresholds:  # No bias is above 0, so flat stays flat.
            biases = -0.1 * thresholds[0][0].abs()
        return first[2 * CHANNELS :], layers, biases

    def __call__(self, small: Tensor) -> Tensor:
        """The four quarters of each pixel of each plane, as channels."""
        linear, (first, *middle, last), biases = self.collapsed()

        def convolved(features: Tensor, kernel: Tensor, bias: Tensor | None = None) -> Tensor:
            kernel = kernel.permute(0, 3, 1, 2)
            return functional.conv2d(features, kernel, bias, padding=int(kernel.shape[2] == 3))

        def maxout(features: Tensor, kernel: Tensor, bias: Tensor) -> Tensor:
            base, excess = kernel.chunk(2)
            return convolved(features, base).add_(convolved(features, excess, bias).relu_())

        padded = functional.pad(small, (2, 2, 2, 2), "replicate")
        features = maxout(padded, first, biases[0])
        for kernel, bias in zip(middle, biases[1:], strict=True):
            features = maxout(features, kernel, bias)
        centre = torch.eye(self.planes).repeat_interleave(4, 0)[:, None, None]
        linear = linear + functional.pad(centre, (0, 0, 2, 2, 2, 2))
        return convolved(padded, linear) + convolved(features, last)

    def as_hook(self) -> str:
        linear, layers, biases = self.collapsed()
        linear_array, bias_array, *arrays = (t.detach().numpy() for t in (linear, biases, *layers))
        return hook_text(self.name, linear_array, arrays, bias_array)


class Soap:
    """Adam along the principal axes of a matrix's gradients (Vyas and others, 2024)."""

    def __init__(self, weight: Tensor) -> None:
        self.weight = weight
        self.mean, self.square = torch.zeros_like(weight), torch.zeros_like(weight)
        self.axes = [torch.eye(n).repeat(len(weight), 1, 1) for n in weight.shape[1:]]
        self.covariances = [1e-12 * axes for axes in self.axes]

    def step(self, gradient: Tensor, rate: float) -> None:
        left, right = self.axes
        self.covariances[0].baddbmm_(gradient, gradient.mT, beta=0.995)
        self.covariances[1].baddbmm_(gradient.mT, gradient, beta=0.995)
        self.mean.lerp_(gradient, 0.05)
        self.square.lerp_((left.mT @ gradient @ right) ** 2, 0.01)
        change = left @ (left.mT @ self.mean @ right / (self.square.sqrt() + 1e-8)) @ right.mT
        self.weight.data.sub_(rate * (change + DECAY * self.weight.data))

    def turn(self) -> None:
        """Finds the axes anew."""
        left, right = (torch.linalg.eigh(c.double())[1].float() for c in self.covariances)
        self.square = (left.mT @ self.axes[0]) ** 2 @ self.square @ (self.axes[1].mT @ right) ** 2
        self.axes = [left, right]


def batches(stock: Array, restores: bool, seed: int, size: int) -> Iterator[tuple[Tensor, Tensor]]:
    """Patches of the small copies, and of the full pictures in the form that `Net` gives."""
    random = np.random.default_rng(seed)
    while True:
        small, full = pairs(random, stock, restores)
        count, side, _, planes = small.shape
        quarters = full.reshape(count, side, 2, side, 2, planes).transpose(0, 1, 3, 5, 2, 4)
        both = small, quarters.reshape(count, side, side, -1)
        for _ in range(FRESH_PAIRS_EVERY):
            places = random.integers([count, side - PATCH + 1, side - PATCH + 1], size=(size, 3))
            cuts = (
                np.stack([a[n, y : y + PATCH, x : x + PATCH] for n, y, x in places]) for a in both
            )
            given, wanted = (torch.from_numpy(cut).permute(0, 3, 1, 2) / 255 for cut in cuts)
            yield given, wanted


# From RGB to about the lightness, red against green, and blue against yellow of SSIMULACRA 2.
OPPONENTS = torch.tensor([[0.24, 0.54, 0.07], [0.42, -0.42, 0], [0, -0.4, 0.4]])
# How much each of them counts at 1/2, 1/4, 1/8 and 1/16 of the full size.
SCALES = torch.tensor([[60, 10, 10], [270, 40, 10], [230, 40, 80], [80, 10, 150]])


def unlikeness(result: Tensor, wanted: Tensor) -> Tensor:
    """Each patch's error beside its local contrast, as in SSIM, at several scales."""
    mix = OPPONENTS.repeat_interleave(4, 1) / 4
    both = torch.einsum("oc,pnchw->pnohw", mix, torch.stack([result, wanted]))
    total = torch.zeros(len(result))
    for weights in SCALES:
        maps = torch.cat([both, both.square().sum(0)[None], both.diff(dim=0).square()])
        mean, wanted_mean, squares, error = blurred(maps, 1.5)
        contrast = squares - mean.square() - wanted_mean.square() + 0.03**2
        total = total + ((error / contrast).mean((2, 3)) * weights).sum(1)
        both = functional.avg_pool3d(both, (1, 2, 2))
    return total


def loss(result: Tensor, wanted: Tensor) -> Tensor:
    """The roots keep a few busy patches from outweighing all the quiet ones."""
    squares = (result - wanted).square().mean((1, 2, 3)) + 1e-6
    if result.shape[1] == 4:
        return 0.25 * squares.pow(0.2).mean()
    # Blotches are easier to see than their size says, and so is texture that was wiped away.
    return (squares.sqrt() + 0.02 * (unlikeness(result, wanted) + 0.1).sqrt()).mean()


def lopsidedness(result: Tensor, turned: Tensor) -> Tensor:
    """How far two results differ when blurred. They do if the network moves things."""
    apart = (result - turned.flip(2, 3)).unflatten(1, (-1, 4)).mean(2)
    return (blurred(apart, 1.5).square().mean() + 1e-8).sqrt()


def train(net: Net, data: Iterator[tuple[Tensor, Tensor]], rates: Iterable[float]) -> Iterator[str]:
    """One step for each rate. Now and then it yields a line of progress."""
    optimisers, losses = [Soap(weight) for weight in net.weights], []
    for done, (rate, (given, wanted)) in enumerate(zip(rates, data, strict=False), 1):
        # Two of the patches go in upside down as well.
        result, turned = net(torch.cat([given, given[:2].flip(2, 3)])).split(len(given))
        value = loss(result, wanted) + 0.4 * lopsidedness(result[:2], turned)
        losses.append(value.item())
        gradients = torch.autograd.grad(value * 4096, net.weights)  # well above Soap's 1e-8
        for optimiser, gradient in zip(optimisers, gradients, strict=True):
            optimiser.step(gradient, rate * min(done / WARM_UP, 1))
            if done % (20 if done < 400 else 100 if done < 4000 else 400) == 0:
                optimiser.turn()
        if done % 4000 == 0:
            yield f"{done} steps, {time.process_time():.0f} s: loss {np.mean(losses):.5f}"
            losses.clear()
    yield "Done"


def main() -> None:
    parser = argparse.ArgumentParser(description="Train a network and write its hook file.")
    parser.add_argument("name", choices=PLANES)
    parser.add_argument("output", type=Path)
    parser.add_argument("--further", action="store_true", help="start from the built-in weights")
    parser.add_argument("--steps", type=int, default=100_000)
    parser.add_argument("--batch", type=int, default=6)
    parser.add_argument("--pictures", type=int, default=384)
    parser.add_argument("--seed", type=int, default=0)
    args = parser.parse_args()
    stock = np.stack([picture(args.seed, index) for index in range(args.pictures)])
    torch.manual_seed(args.seed)
    torch.set_num_threads(1)
    net = Net(args.name)
    if args.further:
        net.load_built_in()
    data = batches(stock, net.planes == 3, args.seed, args.batch)
    for progress in train(net, data, np.linspace(RATE, 0, args.steps)):
        print(progress, flush=True)
        args.output.write_text(net.as_hook(), encoding="utf-8", newline="\n")


if __name__ == "__main__":
    main()
