"""Kernels of the running Python that can be started side by side.

Jupyter picks free TCP ports and lets go of them, and the kernel binds them a second later. If
another program is given one in between, the kernel dies. Socket files in a new folder cannot clash.
"""

import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager

# A socket's whole path must fit in 104 bytes on macOS, and Jupyter adds a number to this one.
LONGEST_STEM = 96


@contextmanager
def private_sockets() -> Iterator[dict[str, str]]:
    """Settings for a kernel manager, which are empty where socket files cannot be had."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        stem = str(Path(folder, "kernel"))
        usable = os.name == "posix" and len(os.fsencode(stem)) <= LONGEST_STEM
        yield {"transport": "ipc", "ip": stem} if usable else {}


@contextmanager
def kernel_manager() -> Iterator[AsyncKernelManager]:
    with private_sockets() as sockets:
        # With nowhere to search, Jupyter offers only the Python that is running.
        yield AsyncKernelManager(kernel_spec_manager=KernelSpecManager(kernel_dirs=[]), **sockets)
