"""Tells whoever listens how far long work has come."""

import logging

LOG = logging.getLogger("notchwork.progress")
LOG.setLevel(logging.INFO)
LOG.propagate = False


def report(words: str) -> None:
    LOG.info(words)


def warn(words: str) -> None:
    """Of something that the night has mended, or goes on without."""
    LOG.warning(words)
