"""Taking better designs and proofs into the standard set's records."""

from ringnet.pipeline.records.keeping import Refused, improve_record

__all__ = ["Refused", "improve_record"]
