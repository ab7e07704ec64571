"""Vectors as values in Numba, which has none of its own.

LLVM turns each step into what the processor has: one AVX-512 instruction, two of AVX2 or four of
NEON. No index is checked.
"""

import operator
from collections.abc import Callable, Sequence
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
_FLOAT, _INT, _BYTE = ir.FloatType(), ir.IntType(32), ir.IntType(8)


def inlined(function: _Function) -> _Function:
    """`compiling.py` does the inlining, since Numba would make code anew for each copy."""
    return cast(_Function, njit(**OPTIONS)(function))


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
    def __init__(self, lanes: int, dtype: Any) -> None:
        self.lanes, self.dtype = lanes, dtype
        super().__init__(f"Vector{lanes}{dtype}")


@register_model(Vector)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, vector: Vector) -> None:
        lane = manager[vector.dtype].get_value_type()
        super().__init__(manager, vector, ir.VectorType(lane, vector.lanes))


def _shuffled(builder: Any, one: Any, other: Any, order: Sequence[int]) -> Any:
    return builder.shuffle_vector(one, other, ir.VectorType(_INT, len(order))([*order]))


def _pointer(context: Any, builder: Any, kinds: Any, arguments: Any, lane: Any, count: int) -> Any:
    """To a vector in the first argument, at the index or the indices in the second."""
    kind, index = kinds[:2]
    array = context.make_array(kind)(context, builder, arguments[0])
    indices = cgutils.unpack_tuple(builder, arguments[1]) if kind.ndim > 1 else [arguments[1]]
    kinds = index if kind.ndim > 1 else [index]
    indices = [
        context.cast(builder, *each, types.intp) for each in zip(indices, kinds, strict=True)
    ]
    item = cgutils.get_item_pointer(context, builder, kind, array, indices)
    return builder.bitcast(item, ir.VectorType(lane, count).as_pointer())


def loader(lanes: int, dtype: Any = None) -> Any:
    """Makes `load(array, index)`, for so many values side by side: by default, the array's own.

    Undefined lanes fill it up to a power of two. LLVM would take any other length apart.
    """

    def load(typing: Any, array: Any, index: Any) -> Any:
        vector = Vector(1 << (lanes - 1).bit_length(), dtype or array.dtype)

        def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            lane = context.get_data_type(vector.dtype)
            pointer = _pointer(context, builder, signature.args, arguments, lane, lanes)
            values = builder.load(pointer, align=1)
            return _shuffled(builder, values, values.type(ir.Undefined), range(vector.lanes))

        return vector(array, index), emit

    return intrinsic(load)


load = loader(RUN)


@intrinsic
def store(typing: Any, array: Any, index: Any, vector: Any) -> Any:
    """The vector's own bits, whatever the array's type."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        values, lane = arguments[2], arguments[2].type.element
        pointer = _pointer(context, builder, signature.args, arguments, lane, vector.lanes)
        builder.store(values, pointer, align=1)

    return types.void(array, index, vector), emit


@intrinsic
def converted(typing: Any, vector: Any, kind: Any) -> Any:
    """To a type such as `np.int32`, or an array's `dtype`. Each lane must fit."""
    result = Vector(vector.lanes, kind.dtype)

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        old, new = vector.dtype, result.dtype
        if isinstance(old, types.Integer) and isinstance(new, types.Integer):
            convert = builder.zext if new.bitwidth > old.bitwidth else builder.trunc
        elif isinstance(old, types.Integer):
            convert = builder.sitofp if old.signed else builder.uitofp
        elif isinstance(new, types.Integer):
            convert = builder.fptosi
        else:
            convert = builder.fpext if new.bitwidth > old.bitwidth else builder.fptrunc
        return convert(arguments[0], context.get_value_type(result))

    return result(vector, kind), emit


@intrinsic
def packed(typing: Any, vector: Any, array: Any) -> Any:
    """Of 4 vectors of 16 lanes: neighbours share a 32-bit lane, as they would in that array."""
    bits = array.dtype.bitwidth
    share = 32 // bits

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        for place in range(share):
            order = [i for i in range(RUN) if i // SIDE % share == place]
            part = _shuffled(builder, arguments[0], arguments[0], order)
            if place == 0:
                words = part
            else:
                words = builder.or_(
                    words, builder.shl(part, part.type([place * bits] * len(order)))
                )
        return words

    return Vector(RUN // share, vector.dtype)(vector, array), emit


@intrinsic
def unpacked(typing: Any, words: Any, array: Any) -> Any:
    """The inverse of `packed`, from the first lanes of `words`."""
    bits = array.dtype.bitwidth
    share = 32 // bits

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        order = [i // SIDE // share * SIDE + i % SIDE for i in range(RUN)]
        values = _shuffled(builder, arguments[0], arguments[0], order)
        values = builder.lshr(values, values.type([i // SIDE % share * bits for i in range(RUN)]))
        return builder.and_(values, values.type([(1 << bits) - 1] * RUN))

    return words(words, array), emit


@intrinsic
def prefetch(typing: Any, array: Any, index: Any) -> Any:
    """Asks for memory that will soon be read. The index may lie beyond the array."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        pointer = _pointer(context, builder, signature.args, arguments, _BYTE, 1)
        kind = ir.FunctionType(ir.VoidType(), [pointer.type, _INT, _INT, _INT])
        function = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        builder.call(function, [pointer, _INT(0), _INT(2), _INT(1)])  # to read, level 2, data

    return types.void(array, index), emit


@intrinsic
def transpose(
    typing: Any, source: Any, at: Any, step: Any, out: Any, to: Any, out_step: Any
) -> Any:
    """Swaps the rows and columns of 16 × 16 lanes of 32 bits. The steps are in bytes."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        def pointers(side: slice) -> list[Any]:
            first = _pointer(context, builder, signature.args[side], arguments[side], _BYTE, 1)
            step, kind = arguments[side][2], ir.VectorType(_FLOAT, SIDE).as_pointer()
            places = (builder.gep(first, [builder.mul(step, step.type(i))]) for i in range(SIDE))
            return [builder.bitcast(place, kind) for place in places]

        rows = [builder.load(pointer, align=1) for pointer in pointers(slice(3))]
        for bit in 1, 2, 4, 8:  # Each round swaps one bit of the row with that of the column.
            low = [SIDE + (i ^ bit) if i & bit else i for i in range(SIDE)]
            high = [SIDE + i if i & bit else i ^ bit for i in range(SIDE)]
            rows = [
                _shuffled(builder, rows[i & ~bit], rows[i | bit], high if i & bit else low)
                for i in range(SIDE)
            ]
        for row, pointer in zip(rows, pointers(slice(3, 6)), strict=True):
            builder.store(row, pointer, align=1)

    return types.void(source, at, types.intp, out, to, types.intp), emit


def _lane_by_lane(step: Callable[..., Any], *kinds: Any) -> Any:
    """The signature and the code of a step on vectors. A number goes into every lane."""
    vector = next(kind for kind in kinds if isinstance(kind, Vector))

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
def filled(typing: Any, number: Any, like: Any) -> Any:
    """The number in every lane of such a vector."""
    return _lane_by_lane(lambda builder, values, _: values, number, like)


@intrinsic
def if_above(typing: Any, values: Any, limit: Any, then: Any, otherwise: Any) -> Any:
    def step(builder: Any, values: Any, limit: Any, then: Any, otherwise: Any) -> Any:
        compare = builder.icmp_signed if values.type.element == _INT else builder.fcmp_ordered
        return builder.select(compare(">", values, limit), then, otherwise)

    return _lane_by_lane(step, values, limit, then, otherwise)


def _function(name: str) -> Any:
    """One of LLVM's own, for each lane."""

    def step(builder: Any, values: Any) -> Any:
        kind, lanes = ir.FunctionType(values.type, [values.type]), values.type
        symbol = f"llvm.{name}.v{lanes.count}{lanes.element.intrinsic_name}"
        return builder.call(cgutils.get_or_insert_function(builder.module, kind, symbol), [values])

    return intrinsic(lambda typing, values: _lane_by_lane(step, values))


sqrt, floor, rint = map(_function, ("sqrt", "floor", "rint"))


def shuffler(order: Sequence[int]) -> Any:
    """Makes `shuffled(one, other)`, which has these lanes of the two, counted on end."""

    def step(builder: Any, one: Any, other: Any) -> Any:
        return _shuffled(builder, one, other, order)

    return intrinsic(lambda typing, one, other: _lane_by_lane(step, one, other))
