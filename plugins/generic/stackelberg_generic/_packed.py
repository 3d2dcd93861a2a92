"""Groups of arrays that kernels receive as one pointer.

numba spreads a named tuple over seven arguments for each of its arrays, at every call. With dozens
of arrays and subroutines, that takes up most of the time to compile.
"""

from functools import cache
from typing import Any

import numba
import numpy as np
from numba.core import cgutils, types
from numba.core.typing.templates import AttributeTemplate
from numba.extending import (
    NativeValue,
    infer_getattr,
    lower_getattr_generic,
    models,
    register_model,
    unbox,
)

_WORDS = 3
"""For each field: an array's address and up to two lengths, a group's address, or a float."""


class Packed:
    """The base of a frozen attrs class without slots, whose fields kernels can then read.

    Each field is a float, another `Packed`, or a contiguous array of one or two dimensions. A
    kernel must not return one, as nothing would keep its memory alive.
    """

    _address: int

    def __attrs_post_init__(self) -> None:
        fields = vars(self)
        words = np.zeros((len(fields), _WORDS), np.int64)
        for row, value in zip(words, fields.values(), strict=True):
            if isinstance(value, Packed):
                row[0] = value._address
            elif isinstance(value, float):
                row.view(np.float64)[0] = value
            elif value.flags.c_contiguous:
                row[: 1 + value.ndim] = value.ctypes.data, *value.shape
            else:
                raise ValueError("a packed array must be contiguous")
        kind = _kind(tuple((name, numba.typeof(value)) for name, value in fields.items()))
        fields.update(_words=words, _address=words.ctypes.data, _numba_type_=kind)

    def __reduce__(self) -> tuple[Any, ...]:
        """A copy needs addresses of its own."""
        return type(self), tuple(value for name, value in vars(self).items() if name[0] != "_")


class _Kind(types.Type):  # type: ignore[misc]
    def __init__(self, fields: tuple[tuple[str, Any], ...]) -> None:
        self.fields = dict(fields)
        super().__init__(f"Packed({', '.join(f'{name}: {kind}' for name, kind in fields)})")


_kind = cache(_Kind)


@register_model(_Kind)
class _Model(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: _Kind) -> None:
        super().__init__(manager, kind, manager.lookup(types.int64).get_value_type().as_pointer())


@infer_getattr
class _Fields(AttributeTemplate):  # type: ignore[misc]
    key = _Kind

    def generic_resolve(self, kind: _Kind, name: str) -> Any:
        return kind.fields.get(name)


@unbox(_Kind)  # type: ignore[untyped-decorator]
def _unbox(kind: _Kind, packed: Any, call: Any) -> Any:
    address = call.pyapi.object_getattr_string(packed, "_address")
    pointer = call.pyapi.long_as_voidptr(address)
    call.pyapi.decref(address)
    return NativeValue(call.builder.bitcast(pointer, call.context.get_value_type(kind)))


@lower_getattr_generic(_Kind)  # type: ignore[untyped-decorator]
def _field(context: Any, builder: Any, kind: _Kind, pointer: Any, name: str) -> Any:
    def word(index: int) -> Any:
        place = _WORDS * list(kind.fields).index(name) + index
        loaded = builder.load(cgutils.gep(builder, pointer, place))
        # The words never change, so LLVM may move this load out of any loop.
        loaded.set_metadata("invariant.load", builder.module.add_metadata([]))
        return loaded

    field = kind.fields[name]
    if isinstance(field, _Kind):
        return builder.inttoptr(word(0), pointer.type)
    if not isinstance(field, types.Array):
        return builder.bitcast(word(0), context.get_value_type(field))
    array, shape = context.make_array(field)(context, builder), [word(1), word(2)][: field.ndim]
    size = context.get_constant(
        types.intp, context.get_abi_sizeof(context.get_data_type(field.dtype))
    )
    strides = [builder.mul(size, shape[-1]), size][-field.ndim :]
    data = builder.inttoptr(word(0), array.data.type)
    context.populate_array(
        array, data=data, shape=shape, strides=strides, itemsize=size, meminfo=None
    )
    return array._getvalue()
