"""Helpers for testing protocols with pytest-asyncio. A failure is an AssertionError."""

from ..auditing.auditor import AuditError
from .assertions import Audit, assert_energy, assert_indistinguishable, audit, for_seeds
from .hunting import hunt
from .scripted import Transcript, drive

__all__ = [
    "Audit",
    "AuditError",
    "Transcript",
    "assert_energy",
    "assert_indistinguishable",
    "audit",
    "drive",
    "for_seeds",
    "hunt",
]
