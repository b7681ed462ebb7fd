"""Teaches Numba the `Ellipsoid`. In compiled code it is the ``Body`` of cython_api.pxd."""

from collections.abc import Callable
from typing import Any

from numba import TypingError, extending, types
from numba.core import cgutils, imputils

from .._base.ellipsoid import Ellipsoid
from ._symbols import call_native

_POINTER = cgutils.voidptr_t


class EllipsoidType(types.Type):
    def __init__(self) -> None:
        super().__init__(name="geodesic_core.Ellipsoid")


BODY = EllipsoidType()
extending.register_model(EllipsoidType)(extending.models.OpaqueModel)
extending.typeof_impl.register(Ellipsoid)(lambda value, context: BODY)


def _from_object(builder: Any, thing: Any) -> Any:
    """Emit code that finds the body of the Python object `thing`. That code needs the GIL.

    The body is NULL, with a Python error set, if `thing` stands for no ellipsoid.
    """
    return call_native(builder, "geodesic_core_body_v1", _POINTER, [thing])


def _look_up(context: Any, builder: Any, make_object: Callable[[Any], Any]) -> Any:
    """Emit code that takes the GIL, and finds the body of the object that `make_object` emits.

    That code raises whatever Python does.
    """
    python = context.get_python_api(builder)
    found = cgutils.alloca_once_value(builder, _POINTER(None))
    gil = python.gil_ensure()
    thing = make_object(python)
    with builder.if_then(cgutils.is_not_null(builder, thing)):
        builder.store(_from_object(builder, thing), found)
        python.decref(thing)
    python.gil_release(gil)
    body = builder.load(found)
    with cgutils.if_unlikely(builder, cgutils.is_null(builder, body)):
        context.call_conv.return_exc(builder)
    return body


@extending.unbox(EllipsoidType)
def _argument(kind: Any, thing: Any, unboxing: Any) -> Any:
    body = _from_object(unboxing.builder, thing)
    return extending.NativeValue(body, is_error=cgutils.is_null(unboxing.builder, body))


@imputils.lower_constant(EllipsoidType)
def _constant(context: Any, builder: Any, kind: Any, value: Ellipsoid) -> Any:
    """Emit the body of the constant ellipsoid `value`.

    Cached code can hold no address. So it holds a pickle, and looks that up on first use.
    """
    plain = Ellipsoid(value.a, value.f)
    slot = cgutils.add_global_variable(builder.module, _POINTER, "geodesic_core_body")
    slot.linkage, slot.initializer = "internal", _POINTER(None)
    with cgutils.if_unlikely(builder, cgutils.is_null(builder, _peek(builder, slot))):
        body = _look_up(context, builder, lambda py: py.unserialize(py.serialize_object(plain)))
        builder.store_atomic(body, slot, "release", align=8)
    return _peek(builder, slot)


def _peek(builder: Any, slot: Any) -> Any:
    return builder.load_atomic(slot, "acquire", align=8)


def _named_at_run_time(context: Any, builder: Any, name: Any) -> Any:
    text = cgutils.create_struct_proxy(types.unicode_type)(context, builder, value=name)
    return _look_up(
        context, builder, lambda py: py.string_from_kind_and_data(text.kind, text.data, text.length)
    )


def _or_wgs84(context: Any, builder: Any, optional: Any) -> Any:
    parts = context.make_helper(builder, types.Optional(BODY), value=optional)
    return builder.select(cgutils.as_bool_bit(builder, parts.valid), parts.data, _POINTER(None))


def _converter(kind: Any) -> Callable[[Any, Any, Any], Any]:
    """Return the function that emits the body of a value of the Numba type `kind`."""
    if isinstance(kind, types.Omitted | types.NoneType):
        return lambda context, builder, value: _POINTER(None)
    if isinstance(kind, EllipsoidType):
        return lambda context, builder, value: value
    if kind == types.Optional(BODY):
        return _or_wgs84
    if isinstance(kind, types.UnicodeType):
        return _named_at_run_time
    if isinstance(kind, types.StringLiteral):
        named = Ellipsoid.named(kind.literal_value)
        return lambda context, builder, value: _constant(context, builder, BODY, named)
    raise TypingError(f"ellipsoid must be an Ellipsoid or a name, not {kind}")


@extending.intrinsic(prefer_literal=True)
def body_of(typing_context: Any, ellipsoid: Any) -> Any:
    """Return, in compiled code, the body for the argument `ellipsoid`."""
    convert = _converter(ellipsoid)

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return convert(context, builder, arguments[0])

    return BODY(ellipsoid), generate
