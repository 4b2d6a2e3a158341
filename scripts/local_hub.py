"""A stand-in for the Hugging Face hub on loopback, which serves one folder under any name to the real client."""

import hashlib
import json
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import urlsplit

COMMIT = "0" * 40


@contextmanager
def serving(folder: Path) -> Iterator[dict[str, str]]:
    """The variables that send a new process's downloads to it."""
    files = {file.name: file for file in folder.iterdir() if file.is_file()}

    class Handler(BaseHTTPRequestHandler):
        def do_HEAD(self) -> None:
            self._start()

        def do_GET(self) -> None:
            self.wfile.write(self._start())

        def log_message(self, *_: object) -> None:
            pass

        def _start(self) -> bytes:
            body = _content(urlsplit(self.path).path, files)
            self.send_response(404 if body is None else 200)
            self.send_header("Content-Length", str(len(body or b"")))
            self.send_header("ETag", hashlib.sha256(body or b"").hexdigest())
            self.send_header("X-Repo-Commit", COMMIT)
            self.end_headers()
            return body or b""

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        address = f"http://127.0.0.1:{server.server_port}"
        try:
            yield {"HF_ENDPOINT": address, "HF_HUB_OFFLINE": "0", "HF_HUB_DISABLE_TELEMETRY": "1"}
        finally:
            server.shutdown()


def _content(path: str, files: dict[str, Path]) -> bytes | None:
    if "/resolve/" in path:
        file = files.get(path.rpartition("/")[2])
        return file.read_bytes() if file else None
    if "/tree/" in path:
        entries = [{"type": "file", "path": name, "size": x.stat().st_size, "oid": COMMIT} for name, x in files.items()]
        return json.dumps(entries).encode()
    if path.startswith("/api/models/"):
        return json.dumps({"id": "local", "sha": COMMIT, "siblings": [{"rfilename": name} for name in files]}).encode()
    return None
