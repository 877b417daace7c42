"""Two settings of memory management that save time."""

import atexit
import ctypes
import gc
import platform

_TRIM_THRESHOLD, _MMAP_THRESHOLD, _ARENA_MAX = -1, -3, -8  # mallopt's parameters
_OBJECTS_BETWEEN_COLLECTIONS = 50_000


def reuse_freed_memory() -> None:
    """glibc hands arrays of a gather's size back to the system at once, and then faults in every page of the next."""
    if platform.libc_ver()[0] == "glibc":
        mallopt = ctypes.CDLL(None).mallopt
        mallopt(_MMAP_THRESHOLD, 32 * 2**20)
        mallopt(_TRIM_THRESHOLD, 128 * 2**20)
        mallopt(_ARENA_MAX, 1)


def collect_garbage_rarely() -> None:
    """Python would search pandas and SQLAlchemy for cycles again and again as they load, and once more at exit."""
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)
