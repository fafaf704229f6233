import subprocess
import sys
from urllib.parse import urlsplit

import pytest


class Server:
    """`settle workbench` in a folder of its own."""

    def __init__(self, folder):
        self.folder = folder
        self.log = folder.parent / f"{folder.name}.log"

    def start(self, *arguments):
        command = [sys.executable, "-m", "settle_cli", "workbench", "--no-browser", *arguments]
        with self.log.open("a") as log:
            self.process = subprocess.Popen(
                command, cwd=self.folder, stdout=subprocess.PIPE, stderr=log, text=True
            )
        self.address = self.process.stdout.readline().strip()
        assert self.address.startswith("http://127.0.0.1:"), self.log.read_text()
        self.port = urlsplit(self.address).port

    def crash(self):
        self.process.kill()
        self.process.wait()
        self.process.stdout.close()


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    running = Server(tmp_path_factory.mktemp("workbench"))
    running.start()
    yield running
    running.crash()
    assert "Traceback" not in running.log.read_text()
