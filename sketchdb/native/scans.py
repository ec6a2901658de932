"""Look at SPAN bytes at once, and count how many at the front are of one kind."""

from collections.abc import Callable
from functools import reduce
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from sketchdb.native.memory import address, load

SPAN = 64

_TEXT = ir.VectorType(ir.IntType(8), SPAN)
_typed: Callable[[Callable[..., Any]], Callable[..., Any]] = intrinsic


def _all(byte: int) -> ir.Constant:
    return _TEXT([byte] * SPAN)


def _leading(builder: ir.IRBuilder, matches: ir.Value) -> ir.Value:
    misses = builder.not_(builder.bitcast(matches, ir.IntType(SPAN)))
    return builder.cttz(misses, ir.IntType(1)(0))


def _leading_bases(builder: ir.IRBuilder, text: ir.Value) -> ir.Value:
    matches = [builder.icmp_unsigned("==", text, _all(base)) for base in b"ACGT"]
    return _leading(builder, reduce(builder.or_, matches))


@_typed
def count_bases(_: Any, array: Any, index: Any) -> Any:
    """How many bytes in a row from `array[index]` are upper-case A, C, G or T."""
    return types.intp(array, types.intp), lambda *call: _leading_bases(
        call[1], load(call, 0, _TEXT)
    )


@_typed
def copy_bases(_: Any, source: Any, start: Any, target: Any, offset: Any) -> Any:
    """Copy SPAN bytes in upper case, and return `count_bases` of the copy."""

    def generate(*call: Any) -> ir.Value:
        builder = call[1]
        upper = builder.and_(load(call, 0, _TEXT), _all(~0x20))
        builder.store(upper, address(call, 2, _TEXT), align=1)
        return _leading_bases(builder, upper)

    return types.intp(source, types.intp, target, types.intp), generate


@_typed
def count_visible(_: Any, array: Any, index: Any) -> Any:
    """How many bytes in a row from `array[index]` lie between `!` and `~`."""

    def generate(*call: Any) -> ir.Value:
        builder = call[1]
        offsets = builder.sub(load(call, 0, _TEXT), _all(ord("!")))
        return _leading(builder, builder.icmp_unsigned("<=", offsets, _all(ord("~") - ord("!"))))

    return types.intp(array, types.intp), generate
