"""Check designs from their edges alone, independently of every solver and of the generator."""

from ringnet.validator.certificate import certify
from ringnet.validator.check import structure, validate
from ringnet.validator.infeasibility import explain_infeasibility
from ringnet.validator.proof.check import Proved, check_proof
from ringnet.validator.standard.records import Record, find_record
from ringnet.validator.verdict import CONDITIONS, Verdict, Violation

__all__ = [
    "CONDITIONS",
    "Proved",
    "Record",
    "Verdict",
    "Violation",
    "certify",
    "check_proof",
    "explain_infeasibility",
    "find_record",
    "structure",
    "validate",
]
