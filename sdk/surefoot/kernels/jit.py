"""The `kernel` decorator, and the stop flag as compiled code reads it."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.core import event
from numba.extending import intrinsic

from surefoot import compile_clock
from surefoot.arrays import Flags

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile `function` with numba on first use, keep the result on disk, release the GIL.

    From a read-only install numba keeps it in the user's cache folder. If that cannot be
    written either, the kernel is compiled once a process.
    """
    try:
        return cast(Function, numba.njit(cache=True, nogil=True)(function))
    except RuntimeError:
        return cast(Function, numba.njit(nogil=True)(function))


@intrinsic
def _load_afresh(_typing_context: Any, flag: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        array = context.make_array(signature.args[0])(context, builder, arguments[0])
        return builder.load_atomic(array.data, "monotonic", 1)

    return numba.uint8(flag), generate


@kernel
def should_stop(stop_flag: Flags) -> bool:
    """Read `Context.stop_flag` in a kernel. A plain `stop_flag[0]` may be hoisted out of a loop."""
    return _load_afresh(stop_flag) != 0


class _PauseWhileLocked(event.Listener):
    """Numba holds its compiler lock both to compile and to load from its cache."""

    def on_start(self, _event: Any) -> None:
        if compile_clock.current.stopwatch is not None:
            compile_clock.current.stopwatch.pause()

    def on_end(self, _event: Any) -> None:
        if compile_clock.current.stopwatch is not None:
            compile_clock.current.stopwatch.resume()


class _AnnounceCompiling(event.Listener):
    def on_start(self, _event: Any) -> None:
        if compile_clock.current.announce is not None:
            compile_clock.current.announce()

    def on_end(self, _event: Any) -> None:
        pass


event.register("numba:compiler_lock", _PauseWhileLocked())
event.register("numba:compile", _AnnounceCompiling())
