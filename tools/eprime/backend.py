"""What a plug-in needs to add a back end. See docs/writing-a-backend.md."""

from eprime_backends.common.flat_backend import FlatBackend
from eprime_backends.common.flat_model import FlatModel
from eprime_backends.common.process import require_binary
from eprime_backends.common.readout import Readout, Translation
from eprime_backends.common.replies import ReplyError
from eprime_backends.protocol import Answer, Backend, Outcome, Request
from eprime_dialects import flat
from eprime_dialects.capabilities import Capabilities
from eprime_dialects.domain import Domain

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
