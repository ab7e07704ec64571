"""A model in onnxruntime, as a function from one picture to another."""

import os
import re
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from importlib import import_module
from math import inf
from types import ModuleType

import numpy as np

from ..core.arrays import Pixels
from ..core.errors import Failure, printable

_TYPES = {"tensor(float)": np.float32, "tensor(float16)": np.float16}
_WANTED = "use a model that takes and gives one picture, as 1×3×H×W or 1×1×H×W floats from 0 to 1"


class ModelError(Failure):
    """The model raised an error, which it may not do at another size."""


class Network:
    def __init__(self, path: str) -> None:
        self.path = path
        runtime = _runtime(path)
        options = runtime.SessionOptions()
        # It would print each error as well as raise it.
        options.log_severity_level = 4
        # Idle threads would spin, and slow the window.
        options.add_session_config_entry("session.intra_op.allow_spinning", "0")
        # Otherwise the memory of the largest tile is kept for good.
        options.enable_cpu_mem_arena = False
        try:
            self._session = runtime.InferenceSession(
                path, options, ["CPUExecutionProvider"], enable_fallback=False
            )
        except Exception as error:  # Its errors share no other base.
            raise Failure(
                f"{path} is no model that onnxruntime loads ({_reason(error)}); export it again"
            ) from None
        self._runtime = runtime
        # When a call must end, by `time.monotonic`. A model may hold a loop that never ends.
        self.deadline = inf
        inputs, outputs = self._session.get_inputs(), self._session.get_outputs()
        if len(inputs) != 1 or not outputs:
            raise self.refusal(f"has {len(inputs)} inputs and {len(outputs)} outputs")
        (input,) = inputs
        if input.type not in _TYPES:
            raise self.refusal(f"takes {input.type}")
        # A model that declares no shape has an empty one.
        shape = [side if isinstance(side, int) and side > 0 else None for side in input.shape]
        shape = shape or [None] * 4
        if len(shape) != 4 or shape[0] not in (None, 1) or shape[1] not in (None, 1, 3):
            raise self.refusal("takes " + "×".join(str(side or "any") for side in shape))
        if shape[3] in (1, 3) and shape[1] is None:
            raise self.refusal("takes its channels last")
        # Each is None if the model leaves it open.
        self.channels, self.height, self.width = shape[1:]
        self._input, self._output, self._type = input.name, outputs[0].name, _TYPES[input.type]

    def __call__(self, pixels: Pixels, check: Callable[[], None] = lambda: None) -> Pixels:
        """Both are height × width × channels, in float32. `check` may raise, to stop the model."""
        planes = np.ascontiguousarray(pixels.transpose(2, 0, 1)[None], self._type)
        options = self._runtime.RunOptions()
        options.log_severity_level = 4
        with ThreadPoolExecutor(1) as pool:
            running = pool.submit(self._session.run, [self._output], {self._input: planes}, options)
            try:
                while not wait([running], 0.1).done:
                    check()
                    if time.monotonic() > self.deadline:
                        raise Failure(f"{self.path} takes too long to try; use a lighter model")
            finally:
                options.terminate = True
        if error := running.exception():
            size = f"{pixels.shape[1]}×{pixels.shape[0]}"
            raise ModelError(f"{self.path} fails on {size} pixels ({_reason(error)}); {_WANTED}")
        (result,) = running.result()
        if not isinstance(result, np.ndarray) or result.dtype.kind != "f":
            raise self.refusal("gives no floats")
        if result.ndim != 4 or result.shape[:2] != planes.shape[:2] or not result.size:
            given, taken = ("×".join(map(str, array.shape)) for array in (result, planes))
            raise self.refusal(f"gives {given or 'one number'} for {taken}")
        return np.asarray(result[0].transpose(1, 2, 0), np.float32)

    def refusal(self, what_it_does: str) -> Failure:
        return Failure(f"{self.path} {what_it_does}; {_WANTED}")


def _runtime(path: str) -> ModuleType:
    # Its builds report to their maker, unless told not to before they load.
    os.environ.setdefault("ORT_DISABLE_TELEMETRY", "1")
    try:
        runtime = import_module("onnxruntime")
    except ImportError:
        raise Failure(f"{path} needs the onnx extra; run: pip install onnxruntime") from None
    runtime.disable_telemetry_events()
    return runtime


def _reason(error: BaseException) -> str:
    """Without the codes, paths and C++ signatures that come before it."""
    text = " ".join(str(error).split())
    prefix = r" failed: ?|Status Message: | was false\. |^\[ONNX\w+\] : \d+ : \w+ : "
    text = re.split(prefix, text)[-1]
    text = re.sub(r"^\S+:\d+ .*?\) ", "", text)
    return printable(text[:160].rstrip(". "))
