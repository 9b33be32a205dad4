"""Holds a run's bound against the stored schedules, which it may not have come near itself."""

from attrs import evolve

from shopbench.model import Instance
from shopbench.plugin import Registry
from shopbench.records import Record, Status
from shopbench.runner.referee.judge import false_bound
from shopbench.suites import best_certificate


def hold_against_certificates(record: Record, instance: Instance, registry: Registry) -> Record:
    """The record, made invalid if a certificate is below its bound.

    A reference value that is only reported refutes nothing.
    """
    if not record.bound or record.status in (Status.INVALID, Status.ERROR):
        return record
    best = best_certificate(instance, registry)
    if best is None or record.bound <= best.objective:
        return record
    return evolve(record, status=Status.INVALID, message=false_bound(record.bound, best.objective))
