"""Sending a notebook's cells to its kernel, with papermill."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from multiprocessing.connection import Connection
from queue import Empty
from typing import Any

from jupyter_client.asynchronous.client import AsyncKernelClient
from jupyter_core.utils import run_sync
from nbclient.exceptions import CellExecutionComplete
from nbformat import NotebookNode, from_dict
from papermill.clientwrap import PapermillNotebookClient
from papermill.engines import Engine, NotebookExecutionManager


class _Client(PapermillNotebookClient):
    """Uses a kernel that the runner has started and will stop, and keeps none of its output."""

    @contextmanager
    def setup_kernel(self, *, connection_file: str) -> Iterator[None]:
        self.kc = AsyncKernelClient(connection_file=connection_file)
        self.kc.load_connection_file()
        self.kc.start_channels(stdin=False, hb=False, control=False)
        self.kc.allow_stdin = False
        run_sync(self._hear_kernel)()
        yield

    async def _hear_kernel(self) -> None:
        """The kernel says that a cell is done on a channel that drops messages until it is connected."""
        while True:
            self.kc.kernel_info()
            await self.kc.shell_channel.get_msg()
            with suppress(Empty):
                await self.kc.iopub_channel.get_msg(timeout=0.02)
                return

    def process_message(self, message: dict[str, Any], cell: NotebookNode, cell_index: int) -> None:
        if message["msg_type"] == "status" and message["content"]["execution_state"] == "idle":
            raise CellExecutionComplete


class _Engine(Engine):
    @classmethod
    def execute_managed_notebook(cls, nb_man: NotebookExecutionManager, kernel_name: str, **options: Any) -> None:
        client = _Client(
            nb_man,
            kernel_name=kernel_name,
            allow_errors=True,
            record_timing=False,
            timeout=None,  # the runner keeps the time
            iopub_timeout=5,
            raise_on_iopub_timeout=False,
            log=logging.getLogger(__name__),
        )
        client.execute(connection_file=options["connection_file"])


def drive(job: dict[str, Any], ready: Connection) -> None:
    """Run every cell of `job` in the kernel whose connection file comes down `ready`."""
    cells = [{"cell_type": "code", "source": source, "metadata": {}} for _, source in job["cells"]]
    notebook = from_dict({"cells": cells, "metadata": {"papermill": {}}})
    ready.send("ready")
    _Engine.execute_notebook(notebook, "python3", progress_bar=False, connection_file=ready.recv())
