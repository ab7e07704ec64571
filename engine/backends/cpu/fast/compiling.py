"""Compiles the filters to a file of machine code. This runs in a child process."""

import os
import subprocess
import sys
from pathlib import Path

from .linking import ENTRY, in_child, target_machine, with_checksum


def build(path: Path) -> None:
    if sys.platform != "win32":
        os.nice(10)  # The program that started this comes first.
    os.environ.pop("NUMBA_DISABLE_JIT", None)
    os.environ["NUMBA_OPT"] = "0"  # Numba would optimise each function anew in each of its callers.
    import llvmlite.binding as llvm
    from numba import njit, types

    from .filters import filter_tile
    from .vectors import OPTIONS

    signature = (types.CPointer(types.intp),)
    compiled = njit([signature], **OPTIONS)(filter_tile)
    module = llvm.parse_assembly(compiled.inspect_llvm(signature))
    module.get_function(compiled.overloads[signature].fndesc.mangled_name).name = ENTRY
    for function in module.functions:
        if function.name != ENTRY and not function.is_declaration:
            function.linkage = "internal"
            function.add_function_attribute("alwaysinline")
    llvm.set_option("", "-unroll-runtime=false")  # Our loops are short, and it would slow them.
    machine = target_machine()
    passes = llvm.create_pass_builder(machine, llvm.create_pipeline_tuning_options(3))
    passes.getModulePassManager().run(module, passes)
    draft = path.with_suffix(f".{os.getpid()}.tmp")
    try:
        draft.write_bytes(with_checksum(machine.emit_object(module)))
        subprocess.run(in_child("linking", "try_linking", draft), check=True)
        draft.replace(path)
        path.with_suffix(".started").unlink(missing_ok=True)
    finally:
        draft.unlink(missing_ok=True)
