"""A job holds all its inputs, so that any machine with eprime installed can run it."""

from __future__ import annotations

import hashlib
import os
import re
import socket
import threading
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import NamedTuple, TypedDict

from eprime import __version__
from eprime.batch.child_run import ChildRun, run_child
from eprime.batch.platform_facts import hardware, versions
from eprime.options.flags import GROUPS
from eprime.options.settings import parse_options, split_words
from eprime_backends.common.files import scratch_folder
from eprime_dialects.support.errors import EprimeError, UsageError
from eprime_frontend.source import MODEL_ENDINGS

_REFUSED = {flag.sets for title in ("Output files", "Showing solutions") for flag in GROUPS[title]}
_REFUSED |= {"total_timelimit", "help", "version", "check_only", "check_solution", "explain"}
_REFUSED |= {"relax", "relax_only"}
_REFUSED |= {"print_pipeline", "mode", "param_to_json", "models", "parameter_files", "features"}
_INPUTS = ("plugins", "streamline", "hint")
"""The settings that name files, which must travel with a job."""


class Labels(TypedDict):
    """Which job it is."""

    key: str
    instance: str
    model: str
    parameters: str | None
    config: str
    flags: str
    seed: int | None


class Row(Labels, ChildRun):
    """The result of a job, as the results file holds it."""

    time_limit: float
    memory_limit: int
    eprime: str
    host: str
    versions: dict[str, str]
    hardware: str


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
    """The flags in their usual spelling, without those that name files."""
    inputs: tuple[tuple[str, tuple[File, ...]], ...]
    """Each such flag, with its file and the files that it imports."""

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
        words, inputs = [], []
        for flag, argument in zip(options.given, options.arguments, strict=True):
            if argument and flag.sets in _INPUTS:
                inputs.append((flag.name, _with_siblings(argument)))
            else:
                words += [flag.name] if argument is None else [flag.name, argument]
        return Config(name, flags, tuple(words), tuple(inputs))


def _with_siblings(path: str) -> tuple[File, ...]:
    """A plug-in, then the files of its folder that it imports, directly or not."""
    files = [File.read(path)]
    for file in files:
        lines = re.findall(rb"(?m)^\s*(?:from|import)\s.*", file.content)
        for word in re.findall(r"\w+", b" ".join(lines).decode(errors="replace")):
            sibling = os.path.join(os.path.dirname(path), f"{word}.py")
            if os.path.isfile(sibling) and sibling not in [known.path for known in files]:
                files.append(File.read(sibling))
    return tuple(files)


def _digest(parts: Iterable[bytes]) -> str:
    joined = b"".join(hashlib.sha256(part).digest() for part in parts)
    return hashlib.sha256(joined).hexdigest()[:32]


@dataclass(frozen=True)
class Job:
    model: File
    parameters: File | None
    config: Config
    seed: int | None
    time_limit: float
    memory_limit: int
    is_probe: bool = False
    """Whether it runs `batch.probe`, and no solver."""

    @cached_property
    def words(self) -> list[str]:
        return [*self.config.words, *([] if self.seed is None else ["-seed", str(self.seed)])]

    @cached_property
    def instance(self) -> str:
        """A digest of the content of the model and the parameters."""
        return _digest([self.model.content, self.parameters.content if self.parameters else b""])

    @cached_property
    def key(self) -> str:
        """A digest of that, the flags, and the content of the files that those name."""
        texts = [word.encode(errors="surrogateescape") for word in (self.instance, *self.words)]
        return _digest(
            [*texts, *(file.content for _, files in self.config.inputs for file in files)]
        )

    @property
    def labels(self) -> Labels:
        return {
            "key": self.key,
            "instance": self.instance,
            "model": self.model.path,
            "parameters": self.parameters and self.parameters.path,
            "config": self.config.name,
            "flags": self.config.flags,
            "seed": self.seed,
        }

    def row(self, run: ChildRun) -> Row:
        return {
            **self.labels,
            **run,
            "time_limit": self.time_limit,
            "memory_limit": self.memory_limit,
            "eprime": __version__,
            "host": socket.gethostname(),
            "versions": versions(),
            "hardware": hardware(),
        }


def instances_of(paths: Sequence[str]) -> list[tuple[File, File | None]]:
    """Each model with each parameter file that follows it. The first path is always a model."""
    groups: dict[str, list[str]] = {}
    parameters: list[str] = []
    for at, path in enumerate(paths):
        if not at or path.lower().endswith(MODEL_ENDINGS):
            parameters = groups.setdefault(path, [])
        elif path not in parameters:
            parameters.append(path)
    return [
        (model, File.read(path) if path else None)
        for model, listed in zip(map(File.read, groups), groups.values(), strict=True)
        for path in listed or [""]
    ]


def run_job(job: Job, stop: threading.Event) -> Row | None:
    """None if the job was stopped before it had an answer."""
    if stop.is_set():
        return None
    inputs = [("-in-eprime", (job.model,)), *job.config.inputs]
    if job.parameters:
        inputs.append(("-in-param", (job.parameters,)))
    with scratch_folder() as folder:
        words = list(job.words)
        copies = {}
        for at, (flag, files) in enumerate(inputs):
            os.mkdir(place := os.path.join(folder, str(at)))
            for file in files:
                copies[copy := os.path.join(place, os.path.basename(file.path))] = file.path
                Path(copy).write_bytes(file.content)
            words += [flag, os.path.join(place, os.path.basename(files[0].path))]
        run = run_child(words, stop, job.time_limit, job.memory_limit, [folder], job.is_probe)
    for place, path in copies.items():
        run["message"] = run["message"].replace(place, path)
    row = job.row(run)
    if stop.is_set() and not run["solved"]:
        if run["solution"] is None:
            return None
        # It had less time than its limit. Recording that makes the next batch repeat it.
        row["time_limit"] = min(run["seconds"], 0.99 * job.time_limit)
    return row
