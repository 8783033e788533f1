"""Keep a loop's machine code in a file that loads without Numba, whose own cache takes most of a second to open.

The loop takes numbers, arrays and tuples of them, and returns a whole number. It must neither allocate nor raise, so
that its code needs nothing of Numba's. The arguments travel in cells of eight bytes.
"""

import ctypes
import hashlib
import inspect
import struct
import threading
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import llvmlite
import llvmlite.binding as llvm
import numpy as np

from hullwise.atomic import replacing

Loop = Callable[..., Any]

_ENTRY = "entry"
_SEAL_BYTES = hashlib.sha256().digest_size
_SIGNATURE = ctypes.CFUNCTYPE(ctypes.c_int64, *[ctypes.c_char_p] * 3)  # Its calls release the interpreter's lock.


class MachineCode:
    """A loop to call. It has a file in `folder` for each source, kind of arguments and processor.

    `instead` compiles the loop in the usual way, should another version of Numba give code that cannot stand alone.
    """

    def __init__(self, loop: Loop, folder: Path, instead: Callable[[Loop], Loop]) -> None:
        self._loop, self._folder, self._instead, self._lock = loop, folder, instead, threading.Lock()
        self._functions: dict[str, Loop | None] = {}
        self._engines: list[llvm.ExecutionEngine] = []  # They own the memory that the functions lie in.

    def __call__(self, *arguments: Any) -> int:
        cells: list[bytes] = []
        unpacking = _pack(arguments, cells)
        with self._lock:
            if unpacking not in self._functions:
                self._functions[unpacking] = None
                with suppress(AttributeError, RuntimeError, TypeError):
                    self._functions[unpacking] = self._load(unpacking)
        function = self._functions[unpacking]
        return function(*[b"".join(cells)] * 3) if function else self._instead(self._loop)(*arguments)

    def _load(self, unpacking: str) -> Loop:
        llvm.initialize_native_target()
        llvm.initialize_native_asmprinter()
        processor = llvm.get_host_cpu_name(), llvm.get_host_cpu_features().flatten()
        machine = llvm.Target.from_default_triple().create_target_machine(*processor, opt=3, jit=True)
        sources = [Path(file).read_bytes() for file in (__file__, inspect.getfile(self._loop))]
        origin = hashlib.sha256(repr((sources, unpacking, processor, llvmlite.__version__)).encode()).hexdigest()
        file, kept = self._folder / f"{self._loop.__name__}-{origin[:16]}.code", b""
        with suppress(OSError):
            kept = file.read_bytes()
        code = kept[_SEAL_BYTES:]
        if kept != _sealed(code):
            code = _built(self._loop, unpacking, machine)
            with suppress(OSError), replacing(file) as unfinished:
                unfinished.write_bytes(_sealed(code))
        self._engines.append(engine := llvm.create_mcjit_compiler(llvm.parse_assembly(""), machine))
        engine.add_object_file(llvm.ObjectFileRef.from_data(code))
        engine.finalize_object()
        return _SIGNATURE(engine.get_function_address(_ENTRY))


def _sealed(code: bytes) -> bytes:
    """A damaged file must never be run."""
    return hashlib.sha256(code).digest() + code


def _pack(value: Any, cells: list[bytes]) -> str:
    """Add the value to the cells, and return the expression that gives it back in compiled code."""
    at = len(cells)
    if isinstance(value, tuple):
        return f"({''.join(_pack(item, cells) + ', ' for item in value)})"
    if not isinstance(value, np.ndarray):
        is_real = isinstance(value, float)
        cells.append(struct.pack("d" if is_real else "q", value))
        return f"{'reals' if is_real else 'wholes'}[{at}]"
    cells += [struct.pack("Q", number) for number in (value.ctypes.data, *value.shape)]
    shape = "".join(f"wholes[{at + 1 + axis}], " for axis in range(value.ndim))
    array = f"carray(addresses[{at}], ({shape}), np.{value.dtype})"
    # NumPy calls any array of one item contiguous, which would make a second kind of argument.
    is_plain = value.flags.c_contiguous and value.strides[-1] == value.itemsize
    return array if is_plain else f"as_strided({array}, ({shape}), {value.strides})"


def _built(loop: Loop, unpacking: str, machine: llvm.TargetMachine) -> bytes:
    import numba

    options: dict[str, Any] = {"error_model": "numpy", "forceinline": True, "no_cpython_wrapper": True}
    inner = numba.njit(loop, **options)
    names = {"loop": inner, "np": np, "carray": numba.carray, "as_strided": np.lib.stride_tricks.as_strided}
    signature = numba.int64(*map(numba.types.CPointer, (numba.types.voidptr, numba.int64, numba.float64)))
    entry = eval(f"lambda addresses, wholes, reals: loop{unpacking}", names)
    outer = numba.cfunc(signature, error_model="numpy")(entry)
    module = llvm.parse_assembly(outer.inspect_llvm())
    # With all else private, the optimiser sees that no error can arise, and drops the code that would report one.
    for function in module.functions:
        if function.name == outer.native_name:
            function.name = _ENTRY
        elif not function.is_declaration:
            function.linkage = "internal"
    passes = llvm.create_pass_builder(machine, llvm.create_pipeline_tuning_options(speed_level=2))
    passes.getModulePassManager().run(module, passes)
    if needed := [each.name for each in module.functions if each.is_declaration and not each.name.startswith("llvm.")]:
        raise NotImplementedError(f"{loop.__name__} calls {', '.join(needed)}")
    return machine.emit_object(module)
