"""A job holds all its inputs, so that any machine with eprime installed can run it."""

from __future__ import annotations

import hashlib
import os
import socket
import threading
from collections.abc import Iterable, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any, NamedTuple

from eprime import __version__
from eprime.options.flags import GROUPS
from eprime.options.settings import parse_options, split_words
from eprime.solving.child_run import ChildRun, run_child
from eprime_backends.common.files import scratch_folder
from eprime_dialects.errors import EprimeError, UsageError

Row = dict[str, Any]
"""The result of a job, as the results file holds it."""

_REFUSED = {flag.sets for title in ("Output files", "Showing solutions") for flag in GROUPS[title]}
_REFUSED |= {"total_timelimit", "help", "version", "check_only", "check_solution", "explain"}
_REFUSED |= {"print_pipeline", "mode", "param_to_json", "models", "parameter_files"}


class File(NamedTuple):
    path: str
    """As the user wrote it."""
    content: bytes

    @staticmethod
    def read(path: str) -> File:
        try:
            return File(path, Path(path).read_bytes())
        except OSError as error:
            raise UsageError(f"Cannot read {path}: {error.strerror}") from None


class Config(NamedTuple):
    name: str
    flags: str
    words: tuple[str, ...]
    """The flags in their usual spelling, without the plug-ins."""
    plugins: tuple[File, ...]

    @staticmethod
    def parse(text: str) -> Config:
        name, equals, flags = text.partition("=")
        if not (name and equals):
            raise UsageError(f'--config takes NAME="FLAGS", not {text}')
        try:
            options = parse_options(split_words(flags))
        except EprimeError as error:
            hint = error.diagnostic.hint
            raise UsageError(f"In the configuration {name}: {error}", hint=hint) from None
        refused = [flag.name for flag in options.given if flag.sets in _REFUSED]
        if refused := refused + options.models + options.parameter_files:
            raise UsageError(f"In the configuration {name}: a batch cannot take {refused[0]}")
        words = [
            word
            for flag, argument in zip(options.given, options.arguments, strict=True)
            if flag.sets != "plugins"
            for word in ([flag.name] if argument is None else [flag.name, argument])
        ]
        return Config(name, flags, tuple(words), tuple(map(File.read, options.plugins)))


def _digest(parts: Iterable[bytes]) -> str:
    return hashlib.sha256(b"".join(hashlib.sha256(part).digest() for part in parts)).hexdigest()[
        :32
    ]


@dataclass(frozen=True)
class Job:
    model: File
    parameters: File | None
    config: Config
    time_limit: float
    memory_limit: int
    instance: str
    """A digest of the content of the model and the parameters."""
    key: str
    """A digest of that, the flags, and the content of the plug-ins."""

    @property
    def labels(self) -> Row:
        return {
            "key": self.key,
            "instance": self.instance,
            "model": self.model.path,
            "parameters": self.parameters and self.parameters.path,
            "config": self.config.name,
            "flags": self.config.flags,
        }

    def row(self, run: ChildRun) -> Row:
        limits = {"time_limit": self.time_limit, "memory_limit": self.memory_limit}
        source = {"eprime": __version__, "host": socket.gethostname()}
        return {**self.labels, "solved": run.is_proven, **asdict(run), **limits, **source}


def make_jobs(
    model: File, parameters: Sequence[File], configs: Sequence[Config], seconds: float, memory: int
) -> list[Job]:
    jobs = []
    instances: Sequence[File | None] = parameters or (None,)
    for given in instances:
        instance = _digest([model.content, given.content if given else b""])
        for config in configs:
            texts = [word.encode(errors="surrogateescape") for word in (instance, *config.words)]
            key = _digest([*texts, *(plugin.content for plugin in config.plugins)])
            jobs.append(Job(model, given, config, seconds, memory, instance, key))
    return jobs


def run_job(job: Job, stop: threading.Event | None = None) -> Row:
    inputs = [("-in-eprime", job.model), *(("--plugin", file) for file in job.config.plugins)]
    if job.parameters:
        inputs.append(("-in-param", job.parameters))
    with scratch_folder() as folder:
        words = list(job.config.words)
        copies = {}
        for at, (flag, file) in enumerate(inputs):
            copy = Path(folder, f"{at}-{os.path.basename(file.path)}")
            copy.write_bytes(file.content)
            copies[str(copy)] = file.path
            words += [flag, str(copy)]
        run = run_child(
            words, stop or threading.Event(), job.time_limit, job.memory_limit, [folder]
        )
    for place, path in copies.items():
        run.message = run.message.replace(place, path)
    row = job.row(run)
    if stop and stop.is_set() and not run.is_proven:
        # It had less time than its limit. Recording that makes the next batch repeat it.
        row["time_limit"] = min(run.seconds, 0.99 * job.time_limit)
    return row
