"""Loads and calls the compiled filters, without ever waiting for a compiler.

A child process compiles them with Numba, once for each processor, and keeps the machine code on
disk. This process only links that code, which takes about 30 ms. It imports no Numba and starts
no thread for it, so nothing is half done at a fork or at exit. NumPy works meanwhile.
"""

import ctypes
import os
import struct
import subprocess
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from threading import Lock
from time import time
from typing import Any, NamedTuple
from zlib import crc32

import numpy as np

from ....core.arrays import Indices, Pixels
from ....core.errors import UsageError
from ....core.paths import IMPORT_ROOT

# The side of a square that is transposed. And the lanes of a run, which is the usual vector: wide
# enough that the processor always has independent sums to work on.
SIDE, RUN = 16, 64
# How taps are summed: in float32; the same, but a weight of 0 keeps out NaN and infinity; in
# float64; or in int32.
SINGLES, SKIPPING, DOUBLES, FIXED = range(4)
ENTRY = "zoomlab_filter_tile"
# Seconds of NumPy's work that make it worth linking the code, and worth compiling it.
_WORTH_LINKING, _WORTH_COMPILING = 0.04, 0.3
# Seconds after which another process's compiler is taken to have failed.
_GIVEN_UP = 300
_HERE = Path(__file__).parent
# All that the machine code is made from, within the package.
_SOURCES = (
    "backends/cpu/fast/*.py",
    "core/colour.py",
    "plan/encoding.py",
    "filters/curve.py",
)


class TileTaps(NamedTuple):
    """A tile's taps along one axis, as in `Taps`, but counted from its first pixel."""

    starts: Indices
    values: Pixels
    nearest: Indices
    # For each place that is read, from the first start on: the real pixel that stands for it.
    pixels: Indices


class CallOptions(NamedTuple):
    """How one call of the compiled filters reads, sums and writes."""

    is_radial: int = False
    is_linear: int = False
    # Whether colour is multiplied by alpha as it is read, and divided as it is written.
    premultiplies: int = False
    divides: int = False
    rounds_alpha: int = False
    sums: int = SINGLES
    # Whether that axis is left as it is.
    keeps_rows: int = False
    keeps_columns: int = False
    # For DOUBLES: the steps to a level that each sum is rounded down to, or 0 for none.
    steps: int = 0
    # For FIXED: the binary places that each sum loses; and each product, if there are two taps.
    product_shift: int = 0
    shift: int = 0
    # For both: the half steps that are first added to the sum.
    halves: int = 0
    rounds_to_even: int = False
    # These come from the arrays. A size of 1, 2 or 4 bytes means uint8, uint16 or float32.
    channels: int = 0
    source_size: int = 0
    out_size: int = 0


# The arguments of a call: four numbers for each of 15 arrays, and then the options.
_TABLE, _UNUSED = struct.Struct(f"{15 * 4 + len(CallOptions._fields)}n"), (ctypes.c_void_p * 1)()


class Cut:
    """A tile's place along one axis: in the result, and in the source."""

    def __init__(self, out: slice, read: slice, taps: TileTaps) -> None:
        self.out, self.read, self.taps = out, read, taps
        self.described = [number for array in taps for number in _described(array)]
        # How many places lie before the first pixel, and where the last place ends.
        self.before = max(0, -(first := int(taps.starts[0])))
        self.end = first + len(taps.pixels)


class CompiledFilters:
    def __init__(self) -> None:
        self._function: Callable[..., int] | None = None
        self._path: Path | None = None
        self._compiler: subprocess.Popen[bytes] | None = None
        self._fault, self._seconds, self._lock = "", 0.0, Lock()
        if sys.platform != "win32":
            os.register_at_fork(after_in_child=self._after_fork)

    def is_installed(self) -> bool:
        """Raises UsageError if it is not, and ZOOMLAB_FAST=on insists."""
        return _has_numba() or self.is_ready()

    def expect(self, seconds: float) -> bool:
        """Count work that NumPy would need so long for. Returns whether the filters are ready."""
        self._seconds += seconds
        return self.is_ready()

    def is_ready(self) -> bool:
        """Only ZOOMLAB_FAST=on makes this wait for the compiler, or raise UsageError."""
        setting = os.environ.get("ZOOMLAB_FAST") or "auto"
        if setting not in ("auto", "on", "off"):
            raise UsageError(f"ZOOMLAB_FAST must be auto, on or off, not {setting!r}")
        insists = setting == "on"
        is_wanted = insists or (setting == "auto" and self._seconds >= _WORTH_LINKING)
        if is_wanted and not (self._function or self._fault) and self._lock.acquire(insists):
            try:
                self._load(insists)
            except Exception as error:  # NumPy gives the same pixels, whatever went wrong.
                self._fault = str(error).strip().rpartition("\n")[2] or repr(error)
            finally:
                self._lock.release()
        if insists and self._fault:
            needs = "ZOOMLAB_FAST=on needs the extra `fast` (pip install numba)"
            raise UsageError(f"{needs}: {self._fault}")
        return setting != "off" and self._function is not None

    def filter(
        self,
        source: Pixels,
        out: Pixels,
        y: Cut,
        x: Cut,
        options: CallOptions,
        table: Pixels | None = None,
    ) -> None:
        """Filter one tile. `table` has the weights of a radial kernel."""
        assert self._function
        channels, lines = out.shape[2], _as_rows(source)
        made = part = out.reshape(len(out), -1)
        if part.shape[1] < RUN or len(part) < SIDE or not out.dtype.isnative:
            made = np.empty((max(len(part), SIDE), max(part.shape[1], RUN)), out.dtype.type)
        line = (x.before + max(lines.shape[1] // channels + 1, x.end)) * channels
        # The compiled code allocates nothing. These are the buffers that each filter asks for.
        if table is None:
            sizes = len(y.taps.pixels) * RUN, SIDE * RUN, line * SIDE + RUN, (RUN + 12) * SIDE
        else:
            sizes = line + RUN, out.size // channels * 5, x.taps.values.size, made.shape[1] + 4
        numbers = [*_described(lines), *_described(made), *y.described, *x.described]
        numbers += (0, 0, 0, 0) if table is None else _described(table)
        memory = np.empty(sum(sizes) + 5 * SIDE, np.float32)
        at = memory.ctypes.data
        for size in sizes:
            at += -at % (4 * SIDE)  # On a cache line, so that no vector lies on two.
            numbers += at, size, 1, 4
            at += 4 * size
        numbers += *options[:-3], channels, source.itemsize, out.itemsize
        # By Numba's own convention, places for a result and an error come first.
        self._function(_UNUSED, _UNUSED, _TABLE.pack(*numbers))
        if made is not part:
            part[...] = made[: len(part), : part.shape[1]]

    def _load(self, waits: bool) -> None:
        if not _has_numba():
            raise ImportError("Numba is not installed")
        path = self._path = self._path or _cache_path()
        if not (code := read_code(path)):
            if waits:
                done = subprocess.run(in_child("compiling", "build", path), capture_output=True)
                if not (code := read_code(path)):
                    raise RuntimeError(done.stderr.decode(errors="replace"))
            elif self._seconds >= _WORTH_COMPILING and not self._compiler:
                self._compiler = _start_compiler(path)
        if code:
            self._function = linked(code)
        if self._compiler:
            self._compiler.poll()

    def _after_fork(self) -> None:
        """The child lacks a thread that was linking, and would wait for its locks for ever."""
        if self._lock.locked() and not self._function:
            self._fault = "this process was forked while another thread was loading it"
        self._lock = Lock()


COMPILED = CompiledFilters()


def target_machine() -> Any:
    """This processor, for LLVM."""
    import llvmlite.binding as llvm

    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    target, features = llvm.Target.from_triple(llvm.get_process_triple()), _features()
    reloc = "static" if target.name.startswith("x86") else "default"  # as in Numba
    cpu = llvm.get_host_cpu_name()
    return target.create_target_machine(cpu, features, 3, reloc, "jitdefault", jit=True)


def linked(code: bytes) -> Callable[..., int]:
    import llvmlite.binding as llvm

    engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), target_machine())
    engine.add_object_file(llvm.ObjectFileRef.from_data(code))
    engine.finalize_object()
    address = engine.get_function_address(ENTRY)
    engine.detach()  # It is never freed, since a thread may still be in the code at exit.
    if not address:
        raise RuntimeError("the compiled filters cannot be linked")
    return ctypes.CFUNCTYPE(ctypes.c_int, *[ctypes.c_void_p] * 3)(address)


def with_checksum(code: bytes) -> bytes:
    return code + crc32(code).to_bytes(4)


def read_code(path: Path) -> bytes | None:
    """None if the file is missing or damaged."""
    with suppress(OSError):
        data = path.read_bytes()
        return data[:-4] if with_checksum(data[:-4]) == data else None
    return None


def in_child(module: str, function: str, path: Path) -> list[str]:
    """The command that calls a function of this folder with a path."""
    code = (
        "import sys, pathlib; sys.path.insert(0, sys.argv[1]); "
        f"from {__package__}.{module} import {function} as run; run(pathlib.Path(sys.argv[2]))"
    )
    return [sys.executable, "-P", "-c", code, IMPORT_ROOT, str(path)]


def try_linking(path: Path) -> None:
    """Run in a child first, since LLVM ends a process that lacks a symbol."""
    linked(read_code(path) or b"")


@cache
def _has_numba() -> bool:
    """A frozen program has no Python to run the compiler."""
    return bool(find_spec("numba")) and not getattr(sys, "frozen", False)


def _features() -> str:
    import llvmlite.binding as llvm

    with suppress(RuntimeError):
        return str(llvm.get_host_cpu_features().flatten())
    return ""


def _cache_path() -> Path:
    """Beside the package, or in the user's cache folder if that is read-only."""
    import llvmlite
    import llvmlite.binding as llvm

    sources = (path for name in _SOURCES for path in sorted(_HERE.parents[2].glob(name)))
    machine = llvmlite.__version__, llvm.get_process_triple(), llvm.get_host_cpu_name(), _features()
    name = f"filters-{crc32(b''.join(map(Path.read_bytes, sources))):08x}"
    name += f"-{crc32(' '.join(machine).encode()):08x}.bin"
    users = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA") or "~/.cache"
    folders = _HERE / "__pycache__", Path(users, "zoomlab")
    chosen = os.environ.get("NUMBA_CACHE_DIR")
    for folder in [Path(chosen).absolute()] if chosen else folders:
        with suppress(OSError, RuntimeError):  # There may be no home folder.
            folder = folder.expanduser()
            folder.mkdir(parents=True, exist_ok=True)
            if (folder / name).exists() or os.access(folder, os.W_OK):
                return folder / name
    raise OSError("no folder can keep the compiled filters; set NUMBA_CACHE_DIR")


def _start_compiler(path: Path) -> "subprocess.Popen[bytes] | None":
    """None if another process has started one. It may outlive us, and the next run gains."""
    claim = path.with_suffix(".started")
    with suppress(OSError):
        if time() - claim.stat().st_mtime > _GIVEN_UP:
            claim.unlink()
    try:
        claim.touch(exist_ok=False)
    except FileExistsError:
        return None
    return subprocess.Popen(
        in_child("compiling", "build", path),
        cwd=path.parent,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        start_new_session=True,
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    )


def _described(array: Pixels) -> tuple[int, int, int, int]:
    """Its address, its height, its width and the bytes from one row to the next."""
    return array.ctypes.data, len(array), array.size // len(array), array.strides[0]


def _as_rows(block: Pixels) -> Pixels:
    """Rows of values that lie side by side: 16 of a run at least. A view, where it can be."""
    height, width, channels = block.shape
    is_small = width * channels < RUN or height < SIDE
    if is_small or not (block[0].flags.c_contiguous and block.dtype.isnative):
        shape = max(height, SIDE), max(width, -(-RUN // channels)), channels
        packed = np.zeros(shape, block.dtype.type)
        for channel in range(channels):  # far quicker than one copy with an inner loop over 3
            packed[:height, :width, channel] = block[..., channel]
        block = packed
    return block.reshape(len(block), -1)
