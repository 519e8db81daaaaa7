"""A pytest plugin for check_notebooks.py, since nbval has no option for how kernels are started."""

from contextlib import ExitStack
from functools import partial
from typing import Any

import nbval.kernel
import pytest
from jupyter_client.manager import KernelManager

from laplace_lessons.authoring.kernels import private_sockets


class HeardKernelManager(KernelManager):
    def start_kernel(self, **options: Any) -> None:
        """Leave the kernel's stderr to pytest, so that one that dies can say why."""
        options.pop("stderr").close()
        super().start_kernel(**options)


def pytest_configure(config: pytest.Config) -> None:
    stack = ExitStack()
    config.add_cleanup(stack.close)
    sockets = stack.enter_context(private_sockets())
    nbval.kernel.KernelManager = partial(HeardKernelManager, **sockets)
