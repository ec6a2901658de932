"""Vector loads and stores, as LLVM instructions."""

from typing import Any

from llvmlite import ir
from numba.core import cgutils


def address(call: Any, array: int, kind: ir.VectorType) -> ir.Value:
    """A pointer to a vector at `args[array][args[array + 1]]`, checked under NUMBA_BOUNDSCHECK.

    `call` is what numba hands to a code generator: context, builder, signature and arguments.
    """
    context, builder, signature, args = call
    view = context.make_array(signature.args[array])(context, builder, args[array])
    index = args[array + 1]
    if context.enable_boundscheck:
        for offset in (0, kind.count - 1):
            cgutils.do_boundscheck(
                context, builder, builder.add(index, index.type(offset)), view.nitems
            )
    return builder.bitcast(builder.gep(view.data, [index]), kind.as_pointer())


def load(call: Any, array: int, kind: ir.VectorType) -> ir.Value:
    return call[1].load(address(call, array, kind), typ=kind, align=1)


def call_llvm(builder: ir.IRBuilder, name: str, result: ir.Type, *args: ir.Value) -> ir.Value:
    kind = ir.FunctionType(result, [arg.type for arg in args])
    return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), args)
