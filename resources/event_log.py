"""A released name. Dagster's event log is now used as it comes."""

from contextlib import AbstractContextManager, nullcontext

import dagster as dg


def connections_kept(instance: dg.DagsterInstance) -> AbstractContextManager[None]:
    """Does nothing."""
    return nullcontext()
