"""What a version is made from, and the hash of that which names it."""

import functools
import hashlib
import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

_ID_LENGTH = 16  # hexadecimal digits


@dataclass(frozen=True)
class SourceFile:
    path: str
    sha256: str
    size: int
    modified: int  # ns

    @classmethod
    def of(cls, path: Path) -> "SourceFile":
        status = path.stat()
        with path.open("rb") as file:
            digest = hashlib.file_digest(file, "sha256").hexdigest()
        return cls(str(path.resolve()), digest, status.st_size, status.st_mtime_ns)


@dataclass(frozen=True)
class Recipe:
    """All that decides a version's content. The package's version and the files' paths do not."""

    job: str
    algorithm: int
    well: str
    settings: Mapping[str, str] = field(default_factory=dict)  # values as JSON
    files: Mapping[str, SourceFile] = field(default_factory=dict)  # by role
    inputs: Mapping[str, str] = field(default_factory=dict)  # version ids by role

    @functools.cached_property
    def id(self) -> str:
        contents = {role: file.sha256 for role, file in self.files.items()}
        text = json.dumps([self.job, self.algorithm, self.well, self.settings, contents, self.inputs], sort_keys=True)
        return hashlib.sha256(text.encode()).hexdigest()[:_ID_LENGTH]
