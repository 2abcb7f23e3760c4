"""Arrays that compiled code passes on without counting references to them.

numba counts each array of a tuple, atomically, whenever the tuple changes hands. In a short step
that takes a tenth of the time.
"""

from typing import Any, TypeVar

from numba import types
from numba.extending import intrinsic

from mfe.engine.compiled import inlined

Value = TypeVar("Value")


@inlined
def borrowed(value: Value) -> Value:
    """The same array or nested tuple. It must be an argument from Python, and not be returned."""
    return _disowned(value)


@intrinsic
def _disowned(_: Any, kind: Any) -> Any:
    return kind(kind), lambda context, builder, _, values: _disown(context, builder, kind, *values)


def _disown(context: Any, builder: Any, kind: Any, value: Any) -> Any:
    if isinstance(kind, types.Array):
        array = context.make_array(kind)(context, builder, value)
        array.meminfo = array.meminfo.type(None)
        return array._getvalue()
    if isinstance(kind, types.BaseTuple):
        for index, part_kind in enumerate(kind):
            part = _disown(context, builder, part_kind, builder.extract_value(value, index))
            value = builder.insert_value(value, part, index)
    return value
