"""A float32 vector type for Numba, as wide as the processor's registers.

Chart loops are too short for the compiler to vectorise well, and it will not keep their sums in
registers. LLVM lowers these few operations to AVX-512, AVX2 or NEON.
"""

import platform
from typing import Any

import numba
import numpy as np
from llvmlite import binding, ir
from numba.core import cgutils, types
from numba.extending import models, register_model

from nltk_bgi._types import Array


def _has_wide_registers() -> bool:
    features = numba.config.CPU_FEATURES  # type: ignore[attr-defined]
    return "+avx512f" in (
        binding.get_host_cpu_features().flatten() if features is None else features
    )


LANES = 16 if _has_wide_registers() else 8  # The float32 numbers in 512 bits, or in 256.
CACHE_LINE = 16  # The float32 numbers in 64 bytes.
FLUSH_DENORMALS = 0x9FC0  # x86's default MXCSR, with flush-to-zero and denormals-are-zero set.
_X86 = platform.machine().lower() in ("x86_64", "amd64")
_INT = ir.IntType(32)
_VECTOR = ir.VectorType(ir.FloatType(), LANES)


class _VectorType(types.Type):
    def __init__(self) -> None:
        super().__init__(name=f"float32x{LANES}")


@register_model(_VectorType)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, numba_type: Any) -> None:
        super().__init__(manager, numba_type, _VECTOR)


_vector = _VectorType()
intrinsic: Any = numba.extending.intrinsic  # Its stubs keep the argument that callers leave out.


def padded(count: int, unit: int = LANES) -> int:
    """The least multiple of ``unit`` that holds ``count`` numbers."""
    return (count + unit - 1) // unit * unit


def aligned_zeros(count: int) -> Array:
    """A flat float32 array that starts on a cache line."""
    buffer = np.zeros(count + CACHE_LINE, np.float32)
    bytes_to_next_line = -buffer.ctypes.data % (CACHE_LINE * buffer.itemsize)
    first = bytes_to_next_line // buffer.itemsize
    return buffer[first : first + count]


def _address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
    return builder.gep(data, [arguments[1]])


def _repeat(builder: Any, number: Any) -> Any:
    first = builder.insert_element(_VECTOR(ir.Undefined), number, _INT(0))
    return builder.shuffle_vector(first, first, ir.VectorType(_INT, LANES)([0] * LANES))


def _call(builder: Any, name: str, result: Any, arguments: Any, **flags: Any) -> Any:
    function_type = ir.FunctionType(result, [argument.type for argument in arguments])
    function = cgutils.get_or_insert_function(builder.module, function_type, name)
    return builder.call(function, arguments, **flags)


@intrinsic
def load(_: Any, array: Any, offset: Any) -> Any:
    """``array[offset:offset + LANES]``"""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address = _address(context, builder, signature, arguments)
        return builder.load(builder.bitcast(address, _VECTOR.as_pointer()), align=4)

    return _vector(array, types.intp), emit


@intrinsic
def store(_: Any, array: Any, offset: Any, vector: Any) -> Any:
    """``array[offset:offset + LANES] = vector``"""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        address = _address(context, builder, signature, arguments)
        builder.store(arguments[2], builder.bitcast(address, _VECTOR.as_pointer()), align=4)

    return types.void(array, types.intp, _vector), emit


@intrinsic
def load_one(_: Any, array: Any, offset: Any) -> Any:
    """``array[offset]`` in every lane."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return _repeat(builder, builder.load(_address(context, builder, signature, arguments)))

    return _vector(array, types.intp), emit


@intrinsic
def repeat(_: Any, number: Any) -> Any:
    """``number`` in every lane."""

    def emit(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return _repeat(builder, arguments[0])

    return _vector(types.float32), emit


@intrinsic
def times(_: Any, first: Any, second: Any) -> Any:
    """``first * second``, lane by lane."""

    def emit(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.fmul(*arguments)

    return _vector(_vector, _vector), emit


@intrinsic
def times_plus(_: Any, first: Any, second: Any, addend: Any) -> Any:
    """``first * second + addend``, fused where the processor can."""

    def emit(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return _call(builder, f"llvm.fmuladd.v{LANES}f32", _VECTOR, arguments)

    return _vector(_vector, _vector, _vector), emit


@intrinsic
def lane_sum(_: Any, vector: Any) -> Any:
    """The sum of the lanes, in whichever order is fastest."""

    def emit(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        name, zero = f"llvm.vector.reduce.fadd.v{LANES}f32", ir.FloatType()(0)
        return _call(builder, name, zero.type, [zero, *arguments], fastmath=("reassoc",))

    return types.float32(_vector), emit


@intrinsic
def swap_float_mode(_: Any, mode: Any) -> Any:
    """Set this thread's x86 float mode and return the old one. Elsewhere denormals are cheap."""

    def emit(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        if not _X86:
            return arguments[0]
        slot = cgutils.alloca_once(builder, _INT)
        address = builder.bitcast(slot, cgutils.voidptr_t)
        _call(builder, "llvm.x86.sse.stmxcsr", ir.VoidType(), [address])
        old = builder.load(slot)
        builder.store(arguments[0], slot)
        _call(builder, "llvm.x86.sse.ldmxcsr", ir.VoidType(), [address])
        return old

    return types.int32(types.int32), emit
