"""Sixteen unsigned 64-bit numbers that a kernel treats as one.

Operators work on each lane, and a plain integer on the right stands for a copy in each.
A comparison gives all ones where it holds and zero elsewhere. LLVM maps the vectors to whatever
the processor has: AVX-512, AVX2, NEON or less.
"""

import operator
from collections.abc import Callable
from typing import Any, TypeAlias

from llvmlite import ir
from numba import types
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from sketchdb.native.memory import address, call_llvm, load

Lanes: TypeAlias = Any
LANES = 16  # Two AVX-512 registers: one alone leaves the multipliers waiting for each other.

_VECTOR = ir.VectorType(ir.IntType(64), LANES)
_typed: Callable[[Callable[..., Any]], Callable[..., Any]] = intrinsic


class _LanesType(types.Type):  # type: ignore[misc]
    pass


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: _LanesType) -> None:
        super().__init__(manager, kind, _VECTOR)


_lanes = _LanesType("Lanes")


def _shuffle(builder: ir.IRBuilder, vector: ir.Value, order: list[int]) -> ir.Value:
    positions = ir.Constant(ir.VectorType(ir.IntType(32), len(order)), order)
    return builder.shuffle_vector(vector, vector, positions)


def _spread(context: Any, builder: ir.IRBuilder, value: ir.Value, kind: Any) -> ir.Value:
    if kind == _lanes:
        return value
    word = context.cast(builder, value, kind, types.uint64)
    first = builder.insert_element(_VECTOR(None), word, ir.IntType(32)(0))
    return _shuffle(builder, first, [0] * LANES)


def _holds(builder: ir.IRBuilder, mask: ir.Value) -> ir.Value:
    return builder.icmp_signed("<", mask, _VECTOR(None))


def _bits(builder: ir.IRBuilder, mask: ir.Value) -> ir.Value:
    return builder.zext(builder.bitcast(_holds(builder, mask), ir.IntType(LANES)), ir.IntType(64))


def _define(operation: Callable[..., Any], instruction: str) -> None:
    def generate(context: Any, builder: ir.IRBuilder, signature: Any, args: Any) -> ir.Value:
        left, right = args[0], _spread(context, builder, args[1], signature.args[1])
        if instruction.isidentifier():
            return getattr(builder, instruction)(left, right)
        return builder.sext(builder.icmp_unsigned(instruction, left, right), _VECTOR)

    type_callable(operation)(lambda _: lambda left, right: _lanes if left == _lanes else None)
    for right in (_LanesType, types.Integer):
        lower_builtin(operation, _LanesType, right)(generate)


for _operation, _instruction in {
    operator.add: "add",
    operator.mul: "mul",
    operator.and_: "and_",
    operator.or_: "or_",
    operator.xor: "xor",
    operator.lshift: "shl",
    operator.rshift: "lshr",
    operator.lt: "<",
    operator.le: "<=",
    operator.eq: "==",
}.items():
    _define(_operation, _instruction)


@_typed
def spread(_: Any, value: Any) -> Any:
    """`value` in every lane."""
    return _lanes(types.uint64), lambda context, builder, signature, args: _spread(
        context, builder, args[0], types.uint64
    )


@_typed
def lane_numbers(_: Any) -> Any:
    """0, 1, 2 and so on."""
    return _lanes(), lambda *call: _VECTOR(list(range(LANES)))


def _complement(builder: ir.IRBuilder, bases: ir.Value) -> ir.Value:
    """A ^ T is 0x15 and C ^ G is 0x04. Only C and G have bit 1 set."""
    zero, two, weak, strong = (bases.type([byte] * bases.type.count) for byte in (0, 2, 0x15, 0x04))
    is_weak = builder.icmp_unsigned("==", builder.and_(bases, two), zero)
    return builder.xor(bases, builder.select(is_weak, weak, strong))


def _words(array: Any, byte_order: range, complement: bool = False) -> Any:
    def generate(*call: Any) -> ir.Value:
        text = load(call, 0, ir.VectorType(ir.IntType(8), 2 * LANES))
        text = _complement(call[1], text) if complement else text
        order = [lane + byte for lane in range(LANES) for byte in byte_order]
        return call[1].bitcast(_shuffle(call[1], text, order), _VECTOR)

    return _lanes(array, types.intp), generate


@_typed
def words_at(_: Any, array: Any, index: Any) -> Any:
    """In lane j, the 8 bytes from `array[index + j]`, the first lowest. Reads 32 bytes."""
    return _words(array, range(8))


@_typed
def reversed_words_at(_: Any, array: Any, index: Any) -> Any:
    """As `words_at`, with the first byte highest."""
    return _words(array, range(7, -1, -1))


@_typed
def complemented_words_at(_: Any, array: Any, index: Any) -> Any:
    """As `words_at`, of the bases' complements."""
    return _words(array, range(8), complement=True)


@_typed
def other_strand_at(_: Any, array: Any, index: Any) -> Any:
    """As `reversed_words_at`, of the bases' complements."""
    return _words(array, range(7, -1, -1), complement=True)


@_typed
def where(_: Any, mask: Any, yes: Any, no: Any) -> Any:
    return _lanes(mask, yes, no), lambda context, builder, signature, args: builder.select(
        _holds(builder, args[0]), args[1], args[2]
    )


@_typed
def any_lane(_: Any, mask: Any) -> Any:
    return types.boolean(mask), lambda context, builder, signature, args: builder.icmp_unsigned(
        "!=", _bits(builder, args[0]), ir.IntType(64)(0)
    )


@_typed
def leading_zeros(_: Any, values: Any) -> Any:
    return _lanes(values), lambda context, builder, signature, args: call_llvm(
        builder, f"llvm.ctlz.v{LANES}i64", _VECTOR, args[0], ir.IntType(1)(0)
    )


@_typed
def store_where(_: Any, array: Any, index: Any, values: Any, mask: Any) -> Any:
    """Write the lanes where `mask` holds side by side from `array[index]`; return how many."""

    def generate(*call: Any) -> ir.Value:
        _, builder, _, args = call
        target = builder.bitcast(address(call, 0, _VECTOR), ir.IntType(64).as_pointer())
        name = f"llvm.masked.compressstore.v{LANES}i64"
        call_llvm(builder, name, ir.VoidType(), args[2], target, _holds(builder, args[3]))
        return builder.ctpop(_bits(builder, args[3]))

    return types.intp(array, types.intp, values, mask), generate
