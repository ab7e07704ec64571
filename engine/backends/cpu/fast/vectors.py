"""Vectors as values in Numba, which has none of its own.

LLVM turns each step into what the processor has: one AVX-512 instruction, two of AVX2 or four of
NEON. No index is checked.
"""

import operator
from collections.abc import Callable
from typing import Any, TypeVar, cast

from llvmlite import ir
from numba import njit, types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from .linking import RUN, SIDE

# With no runtime and no wrappers, the machine code needs nothing of Numba or Python.
OPTIONS = {
    "error_model": "numpy",
    "_nrt": False,
    "no_cpython_wrapper": True,
    "no_cfunc_wrapper": True,
}
_Function = TypeVar("_Function", bound=Callable[..., Any])
_FLOAT, _INT = ir.FloatType(), ir.IntType(32)


def inlined(function: _Function) -> _Function:
    return cast(_Function, njit(forceinline=True, **OPTIONS)(function))


def array_reader(kind: Any) -> Any:
    """Makes `read(table, row)`, for a row of four: address, height, width and bytes to a line."""

    def read(typing: Any, table: Any, row: Any) -> Any:
        def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            number = arguments[1].type
            first = builder.gep(arguments[0], [builder.mul(arguments[1], number(4))])
            address, height, width, stride = (
                builder.load(builder.gep(first, [number(i)])) for i in range(4)
            )
            array, item = context.make_array(kind)(context, builder), kind.dtype.bitwidth // 8
            shape = [height, width] if kind.ndim == 2 else [builder.mul(height, width)]
            strides = [stride, number(item)][-kind.ndim :]
            data = builder.inttoptr(address, array.data.type)
            context.populate_array(
                array, data=data, shape=shape, strides=strides, itemsize=item, meminfo=None
            )
            return array._getvalue()

        return kind(table, types.intp), emit

    return intrinsic(read)


def record_reader(record: Any) -> Any:
    """Makes `read(table, row)`, for a named tuple of whole numbers that starts in that row."""
    kind = types.NamedUniTuple(types.intp, len(record._fields), record)

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        first = builder.gep(arguments[0], [builder.mul(arguments[1], arguments[1].type(4))])
        return builder.load(builder.bitcast(first, context.get_value_type(kind).as_pointer()))

    return intrinsic(lambda typing, table, row: (kind(table, types.intp), emit))


class Vector(types.Type):
    def __init__(self, lanes: int, dtype: Any = types.float32) -> None:
        self.lanes, self.dtype = lanes, dtype
        super().__init__(f"Vector{lanes}{dtype}")


@register_model(Vector)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, vector: Vector) -> None:
        lane = manager[vector.dtype].get_value_type()
        super().__init__(manager, vector, ir.VectorType(lane, vector.lanes))


def _shuffled(builder: Any, one: Any, other: Any, order: list[int]) -> Any:
    return builder.shuffle_vector(one, other, ir.Constant(ir.VectorType(_INT, len(order)), order))


def _pointer(context: Any, builder: Any, signature: Any, arguments: Any, lanes: int) -> Any:
    """To a vector in the first argument, at the index or the indices in the second."""
    kind, index = signature.args[:2]
    array = context.make_array(kind)(context, builder, arguments[0])
    indices = cgutils.unpack_tuple(builder, arguments[1]) if kind.ndim > 1 else [arguments[1]]
    kinds = index if kind.ndim > 1 else [index]
    indices = [
        context.cast(builder, *each, types.intp) for each in zip(indices, kinds, strict=True)
    ]
    item = cgutils.get_item_pointer(context, builder, kind, array, indices)
    return builder.bitcast(
        item, ir.VectorType(context.get_data_type(kind.dtype), lanes).as_pointer()
    )


def loader(lanes: int, dtype: Any = types.float32) -> Any:
    """Makes `load(array, index)`, for so many samples that lie side by side, as that type.

    Undefined lanes fill it up to a power of two. LLVM would take any other length apart.
    """
    vector = Vector(1 << (lanes - 1).bit_length(), dtype)

    def load(typing: Any, array: Any, index: Any) -> Any:
        def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            values = builder.load(_pointer(context, builder, signature, arguments, lanes), align=1)
            values = _shuffled(builder, values, values.type(ir.Undefined), [*range(vector.lanes)])
            convert = builder.fptosi if dtype == types.int32 else builder.fpext
            convert = convert if array.dtype == types.float32 else builder.uitofp
            return convert(values, context.get_value_type(vector))

        return vector(array, index), emit

    return intrinsic(load)


load = loader(RUN)


@intrinsic
def store(typing: Any, array: Any, index: Any, vector: Any) -> Any:
    """Into float32; or into integers, rounded down and clipped, if an int32 can hold them."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        pointer, values = (
            _pointer(context, builder, signature, arguments, vector.lanes),
            arguments[2],
        )
        if array.dtype == types.float32:
            convert = builder.sitofp if vector.dtype == types.int32 else builder.fptrunc
            values = convert(values, ir.VectorType(_FLOAT, vector.lanes))
        else:
            whole = builder.fptosi(values, ir.VectorType(_INT, vector.lanes))
            for beyond, level in ("<", 0), (">", array.dtype.maxval):
                limit = ir.Constant(whole.type, [level] * vector.lanes)
                whole = builder.select(builder.icmp_signed(beyond, whole, limit), limit, whole)
            kind = ir.VectorType(ir.IntType(array.dtype.bitwidth), vector.lanes)
            values = builder.trunc(whole, kind)
        builder.store(values, pointer, align=1)

    return types.void(array, index, vector), emit


@intrinsic
def prefetch(typing: Any, array: Any, index: Any) -> Any:
    """Asks for memory that will soon be read. The index may lie beyond the array."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        pointer = _pointer(context, builder, signature, arguments, 1)
        kind = ir.FunctionType(ir.VoidType(), [pointer.type, _INT, _INT, _INT])
        function = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        builder.call(function, [pointer, _INT(0), _INT(2), _INT(1)])  # to read, level 2, data

    return types.void(array, index), emit


@intrinsic
def transpose(
    typing: Any, source: Any, at: Any, step: Any, out: Any, to: Any, out_step: Any
) -> Any:
    """16 vectors, `step` floats apart from `at` on, become 16 with rows and columns swapped."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        def pointers(array: Any, first: Any, step: Any) -> list[Any]:
            places = (builder.add(first, builder.mul(step, step.type(i))) for i in range(SIDE))
            return [_pointer(context, builder, signature, (array, p), SIDE) for p in places]

        rows = [builder.load(pointer, align=1) for pointer in pointers(*arguments[:3])]
        for bit in 1, 2, 4, 8:  # Each round swaps one bit of the row with that of the column.
            low = [SIDE + (i ^ bit) if i & bit else i for i in range(SIDE)]
            high = [SIDE + i if i & bit else i ^ bit for i in range(SIDE)]
            rows = [
                _shuffled(builder, rows[i & ~bit], rows[i | bit], high if i & bit else low)
                for i in range(SIDE)
            ]
        for row, pointer in zip(rows, pointers(*arguments[3:]), strict=True):
            builder.store(row, pointer, align=1)

    return types.void(source, types.intp, types.intp, out, types.intp, types.intp), emit


def _lane_by_lane(step: Callable[..., Any], *kinds: Any) -> Any:
    """The signature and the code of a step on vectors. A number goes into every lane."""
    vector = next((kind for kind in kinds if isinstance(kind, Vector)), Vector(RUN))

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        def spread(value: Any, kind: Any) -> Any:
            if isinstance(kind, Vector):
                return value
            number = context.cast(builder, value, kind, vector.dtype)
            first = builder.insert_element(context.get_value_type(vector)(None), number, _INT(0))
            return _shuffled(builder, first, first, [0] * vector.lanes)

        return step(builder, *map(spread, arguments, kinds))

    return vector(*kinds), emit


def _define_operator(name: str, *functions: Any) -> None:
    def step(builder: Any, a: Any, b: Any) -> Any:
        # Never fused, since NumPy cannot do that.
        return getattr(builder, name if a.type.element == _INT else "f" + name)(a, b)

    def result_type(a: Any, b: Any) -> Any:
        return next((kind for kind in (a, b) if isinstance(kind, Vector)), None)

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return _lane_by_lane(step, *signature.args)[1](context, builder, signature, arguments)

    for function in functions:
        type_callable(function)(lambda context: result_type)
        for kinds in (Vector, Vector), (Vector, types.Number), (types.Number, Vector):
            lower_builtin(function, *kinds)(emit)


_define_operator("add", operator.add, operator.iadd)
_define_operator("mul", operator.mul, operator.imul)
_define_operator("div", operator.truediv)
_define_operator("ashr", operator.rshift)


@intrinsic
def filled(typing: Any, number: Any) -> Any:
    return _lane_by_lane(lambda builder, values: values, number)


@intrinsic
def if_above(typing: Any, values: Any, limit: Any, then: Any, otherwise: Any) -> Any:
    def step(builder: Any, values: Any, limit: Any, then: Any, otherwise: Any) -> Any:
        return builder.select(builder.fcmp_ordered(">", values, limit), then, otherwise)

    return _lane_by_lane(step, values, limit, then, otherwise)


def _function(name: str) -> Any:
    """One of LLVM's own, for each lane."""

    def step(builder: Any, values: Any) -> Any:
        kind, lanes = ir.FunctionType(values.type, [values.type]), values.type
        symbol = f"llvm.{name}.v{lanes.count}{lanes.element.intrinsic_name}"
        return builder.call(cgutils.get_or_insert_function(builder.module, kind, symbol), [values])

    return intrinsic(lambda typing, values: _lane_by_lane(step, values))


sqrt, floor, rint = map(_function, ("sqrt", "floor", "rint"))


@intrinsic
def alpha_of(typing: Any, pixels: Any) -> Any:
    """Of RGBA pixels: each one's alpha, in all its lanes."""
    order = [i | 3 for i in range(RUN)]
    return _lane_by_lane(lambda builder, pixels: _shuffled(builder, pixels, pixels, order), pixels)


@intrinsic
def with_alpha(typing: Any, pixels: Any, others: Any) -> Any:
    """RGBA pixels, with the alpha of others."""
    order = [RUN + i if i % 4 == 3 else i for i in range(RUN)]
    return _lane_by_lane(lambda builder, a, b: _shuffled(builder, a, b, order), pixels, others)
