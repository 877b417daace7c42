"""Arrays as .npy files, one for each shot, checked against their checksum whenever they are read."""

import functools
import io
import os
import shutil
import uuid
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import xxhash
from numpy.typing import NDArray

from monitor.errors import VspmonError
from monitor.gather import Gather

UNFINISHED = "unfinished-"  # starts the name of a folder whose version is not committed


class DamagedArray(VspmonError):
    """A stored array is missing, or is not what was written."""

    def __init__(self, path: Path, version_id: str, cause: str) -> None:
        super().__init__(path, version_id, cause)
        self.path, self.version_id, self.cause = path, version_id, cause

    def __str__(self) -> str:
        return f"{self.path} {self.cause}. `vspmon check` says how to mend it."


@dataclass(frozen=True)
class StoredArray:
    """Where an array lies. It is small, so it can be sent to a worker."""

    folder: Path
    name: str
    checksum: str

    @property
    def path(self) -> Path:
        return self.folder / f"{self.name}.npy"

    def load(self) -> NDArray[Any]:
        try:
            content = np.fromfile(self.path, np.uint8)
        except FileNotFoundError:
            raise DamagedArray(self.path, self.folder.name, "is missing") from None
        if xxhash.xxh3_64_hexdigest(content.data) != self.checksum:
            raise DamagedArray(self.path, self.folder.name, "has changed since it was written")
        start = 10 + int.from_bytes(content[8:10].tobytes(), "little")
        shape, dtype = _parse_header(content[8:start].tobytes())
        return content[start:].view(dtype).reshape(shape)


@functools.lru_cache(maxsize=256)
def _parse_header(header: bytes) -> tuple[tuple[int, ...], np.dtype[Any]]:
    shape, _, dtype = np.lib.format.read_array_header_1_0(io.BytesIO(header))
    return shape, dtype


@dataclass(frozen=True)
class StoredGather:
    """Where a gather lies. `levels.load()` gives its geometry without the samples."""

    product: str
    number: int
    components: tuple[str, ...]
    dt: float
    start: float
    samples: StoredArray
    levels: StoredArray

    def load(self) -> Gather:
        return Gather(self.number, self.samples.load(), self.components, self.dt, self.start, self.levels.load())


def gather_array_names(product: str, number: int) -> tuple[str, str]:
    """The names of a gather's samples and of its levels."""
    return f"{product}/{number}", f"{product}/{number}.levels"


@dataclass(frozen=True)
class ArrayWriter:
    """Writes the arrays of one version into a folder that gets its real name only when all are there."""

    folder: Path

    @classmethod
    def within(cls, array_folder: Path) -> "ArrayWriter":
        return cls(array_folder / f"{UNFINISHED}{uuid.uuid4().hex}")

    def save_array(self, name: str, array: NDArray[Any]) -> StoredArray:
        array, header = np.ascontiguousarray(array), io.BytesIO()
        np.lib.format.write_array_header_1_0(header, np.lib.format.header_data_from_array_1_0(array))
        path, checksum = self.folder / f"{name}.npy", xxhash.xxh3_64()
        path.parent.mkdir(parents=True, exist_ok=True)
        with path.open("wb") as file:
            for part in (header.getbuffer(), array.reshape(-1).view(np.uint8).data):
                file.write(part)
                checksum.update(part)
        return StoredArray(self.folder, name, checksum.hexdigest())

    def save(self, product: str, gather: Gather) -> StoredGather:
        samples_name, levels_name = gather_array_names(product, gather.number)
        samples = self.save_array(samples_name, gather.samples.astype(np.float32, copy=False))
        levels = self.save_array(levels_name, gather.levels)
        return StoredGather(product, int(gather.number), gather.components, gather.dt, gather.start, samples, levels)

    def flush_to_disk(self) -> None:
        """Make the arrays outlast a power cut. Worth its time only for those that cannot be computed again."""
        for path in self.folder.rglob("*.npy"):
            with path.open("rb+") as file:
                os.fsync(file.fileno())

    def publish(self, version_id: str) -> None:
        """Give the folder its version's name, in place of what a damaged or interrupted attempt left there."""
        final = self.folder.with_name(version_id)
        shutil.rmtree(final, ignore_errors=True)
        if self.folder.exists():
            self.folder.rename(final)

    def discard(self) -> None:
        shutil.rmtree(self.folder, ignore_errors=True)
