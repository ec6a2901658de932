"""numba's options, set once."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, TypeVar, cast
from zlib import crc32

from numba import njit
from numba.core import event
from numba.core.caching import FunctionCache

from sketchdb.observer import Observer

Function = TypeVar("Function", bound=Callable[..., Any])

# Kernels allocate nothing, so they do without numba's runtime. Its reference counting, inside
# the hash loop, would more than halve the speed.
_OPTIONS = {"nogil": True, "_nrt": False}
_INLINE = {"forceinline": True, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
_FOLDER_VERSION = crc32(b"".join(map(Path.read_bytes, sorted(Path(__file__).parent.glob("*.py")))))


class _QuickCache(FunctionCache):  # type: ignore[misc]
    """numba's cache, without its setting up of the whole compiler before each load.

    That imports scipy, and takes longer than sketching fifty bacteria. Code that does without
    numba's runtime needs none of it.
    """

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            return self._load_overload(signature, context)
        except Exception:  # A damaged cache, or a numba that works otherwise: just compile.
            return None


def kernel(function: Function) -> Function:
    """Compile on first use, run without the GIL, and keep the machine code on disk."""
    # numba renews its cache only when the kernel's own file changes. The cache is named after
    # the function, so this renews it for a change in this folder too.
    function.__qualname__ += f"_{_FOLDER_VERSION:08x}"
    compiled = njit(function, **_OPTIONS)
    with suppress(RuntimeError):  # Neither the package's folder nor the home folder is writable.
        compiled._cache = _QuickCache(function)
    return cast(Function, compiled)


def inline(function: Function) -> Function:
    """A helper that becomes part of each kernel that calls it."""
    return cast(Function, njit(function, **_OPTIONS, **_INLINE))


@contextmanager
def announce_compilation(observer: Observer) -> Iterator[None]:
    """Tell the observer, once, if a kernel is not in the cache."""

    class Listener(event.Listener):  # type: ignore[misc]
        announced = False

        def on_start(self, _: event.Event) -> None:
            if not self.announced:
                self.announced = True
                observer.note("compiling the kernels for this machine (a few seconds, once)")

        def on_end(self, _: event.Event) -> None:
            pass

    with event.install_listener("numba:compile", Listener()):
        yield
