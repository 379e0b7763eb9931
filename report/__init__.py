"""Pictures, an HTML report and GeoJSON of an instance and its design."""

from ringnet.report.output import plot

__all__ = ["plot"]
