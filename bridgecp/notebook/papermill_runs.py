"""Running notebooks with papermill: each in a kernel of its own, on this very interpreter.

Papermill itself stays in this process. Starting it anew for each notebook would take as long as
the notebook does.
"""

import asyncio
import logging
import re
import subprocess
import sys
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import NamedTuple

import numpy as np
import papermill
from jupyter_client.kernelspec import KernelSpec
from jupyter_client.manager import AsyncKernelManager

from bridgecp.accelerator import new_stop

_ATTEMPTS = 3
# What `python -m ipykernel_launcher` does, less two things that take a third of its time. Nobody
# can attach a debugger to these kernels, so ipykernel is told that there is none. And Python would
# search the libraries for garbage again and again while it imports them.
_KERNEL = """
import gc, sys
gc.set_threshold(100_000)
sys.modules["debugpy"] = None
sys.path = [folder for folder in sys.path if folder]  # IPython adds the working folder itself
from ipykernel.kernelapp import launch_new_instance
launch_new_instance()
"""
_COLOUR_CODES = re.compile(r"\x1b\[[\d;]*m")

# Failures are reported by the caller, in its own words.
logging.getLogger("papermill").addHandler(logging.NullHandler())


class HeadStart(NamedTuple):
    """For a notebook whose kernel can start before its input files are there."""

    code: str  # what the kernel runs meanwhile, such as a slow import
    write_inputs: Callable[[], None]  # is called after that, and before the first cell


def _own_kernel(stop: np.ndarray) -> type[AsyncKernelManager]:
    class OwnKernel(AsyncKernelManager):
        """This interpreter, whatever else is registered. It ends when the stop flag rises."""

        watcher: asyncio.Task[None] | None = None

        @property
        def kernel_spec(self) -> KernelSpec:
            command = [sys.executable, "-c", _KERNEL, "-f", "{connection_file}"]
            return KernelSpec(argv=command, language="python", env={"PYTHONUTF8": "1"})

        async def start_kernel(self, **options: object) -> None:  # type: ignore[override]
            await super().start_kernel(
                stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, **options
            )

            self.watcher = asyncio.create_task(self._end_when_stopped())

        async def _end_when_stopped(self) -> None:
            while self.provisioner and self.has_kernel:
                if stop[0]:
                    return await self.provisioner.kill()
                await asyncio.sleep(0.2)

        async def cleanup_resources(self, restart: bool = False) -> None:  # type: ignore[override]
            if self.watcher:
                self.watcher.cancel()
            await super().cleanup_resources(restart)

    return OwnKernel


def _literally(path: Path) -> str:
    """Papermill reads braces in a path as a template."""
    return str(path.resolve()).replace("{", "{{").replace("}", "}}")


def run_notebook(
    source: Path,
    executed: Path,
    parameters: Mapping[str, object],
    stop: np.ndarray | None = None,
    head_start: HeadStart | None = None,
) -> str | None:
    """Execute it in the folder of `executed`. Returns what went wrong, or None."""
    stop = new_stop() if stop is None else stop
    options: dict[str, object] = {}
    if head_start:
        options["extra_arguments"] = [f"--IPKernelApp.code_to_run={head_start.code}"]
        options["on_notebook_start"] = lambda notebook: head_start.write_inputs()
    problem = "it was stopped"
    # Kernels that start together can pick one port, so a failure outside a cell is retried.
    for _ in range(_ATTEMPTS):
        if stop[0]:
            break
        try:
            papermill.execute_notebook(
                _literally(source),
                _literally(executed),
                parameters,
                kernel_name="python3",
                progress_bar=False,
                request_save_on_cell_execute=False,
                kernel_manager_class=_own_kernel(stop),
                resources={"metadata": {"path": str(executed.parent)}},
                shutdown_kernel="immediate",
                **options,
            )
        except papermill.PapermillExecutionError as error:
            return _COLOUR_CODES.sub("", f"{error.ename}: {error.evalue}")
        except Exception as error:  # a kernel fails in many ways, and none may end the other runs
            problem = f"{type(error).__name__}: {error}"
        else:
            return None
    return problem
