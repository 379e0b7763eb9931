"""Instances from TSPLIB files, CVRP files, site lists or random points, singly or as a benchmark suite."""

from ringnet.generator.build import generate
from ringnet.generator.manifest import check_manifest
from ringnet.generator.suites import suite_instances, write_suite

__all__ = ["check_manifest", "generate", "suite_instances", "write_suite"]
