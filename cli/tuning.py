"""Settings for the whole process, which a library must leave to the program that uses it."""

import ctypes
import gc
import os
import sys

# From glibc's malloc.h.
_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD = -1, -3


def tune_process() -> None:
    # Nothing here multiplies matrices, and starting a thread for each core takes time.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # The imports make many objects that stay. Searching them for garbage, on the way and at
    # the exit, would take a quarter of a second.
    gc.set_threshold(100_000)
    # Each block of input takes a few buffers of some MB. glibc would hand them back to the system
    # at once, and faulting their pages in again is a tenth of the time of `add`.
    if sys.platform == "linux" and (mallopt := getattr(ctypes.CDLL(None), "mallopt", None)):
        mallopt(_M_MMAP_THRESHOLD, 8 << 20)
        mallopt(_M_TRIM_THRESHOLD, 64 << 20)
