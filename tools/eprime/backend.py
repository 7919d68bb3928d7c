"""What a plug-in needs to add a back end. See docs/extending/writing-a-backend.md."""

from eprime_backends.common.flat_model import FlatModel
from eprime_backends.common.readout import Readout, Translation
from eprime_dialects import flat
from eprime_dialects.semantics.domain import Domain
from eprime_dialects.support.capabilities import Capabilities
from eprime_solvers.common.flat_backend import FlatBackend
from eprime_solvers.common.replies import ReplyError
from eprime_solvers.processes.process import require_binary
from eprime_solvers.protocol import Answer, Backend, Outcome, Request

__all__ = [
    "Answer",
    "Backend",
    "Capabilities",
    "Domain",
    "FlatBackend",
    "FlatModel",
    "Outcome",
    "Readout",
    "ReplyError",
    "Request",
    "Translation",
    "flat",
    "require_binary",
]
