"""A small language client, for the tests and the benchmark."""

import json
import subprocess
import tempfile
from pathlib import Path
from typing import Any, Callable

Message = dict[str, Any]


class Client:
    def __init__(self, command: list[str]) -> None:
        self._log = tempfile.NamedTemporaryFile("a")
        self.server = subprocess.Popen(
            command,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._log,
        )
        self.unread: list[Message] = []
        self._last_id = 0
        self._versions: dict[Path, int] = {}

    def log(self) -> str:
        """What the server has written to standard error."""
        return Path(self._log.name).read_text()

    def write(self, data: bytes) -> None:
        assert self.server.stdin
        self.server.stdin.write(data)
        self.server.stdin.flush()

    def send(self, body: bytes) -> None:
        self.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))

    def _receive(self) -> Message:
        assert self.server.stdout
        header = self.server.stdout.readline()
        if not header:
            raise EOFError("the server has ended: " + self.log())
        self.server.stdout.readline()
        length = int(header.removeprefix(b"Content-Length:"))
        message: Message = json.loads(self.server.stdout.read(length))
        return message

    def take(self, is_wanted: Callable[[Message], bool]) -> Message:
        """Waits for the first such message, and keeps the others."""
        while not any(map(is_wanted, self.unread)):
            self.unread.append(self._receive())
        message = next(filter(is_wanted, self.unread))
        self.unread.remove(message)
        return message

    def notify(self, method: str, **params: Any) -> None:
        message = {"jsonrpc": "2.0", "method": method, "params": params}
        self.send(json.dumps(message).encode())

    def ask(self, method: str, **params: Any) -> int:
        """Sends a request, and returns its id."""
        self._last_id += 1
        message = {"jsonrpc": "2.0", "id": self._last_id, "method": method}
        self.send(json.dumps({**message, "params": params}).encode())
        return self._last_id

    def response(self, request_id: int | None) -> Message:
        return self.take(lambda m: "id" in m and m["id"] == request_id)

    def request(self, method: str, **params: Any) -> Message:
        return self.response(self.ask(method, **params))

    def initialize(self) -> None:
        self.request("initialize", capabilities={})
        self.notify("initialized")

    def edit(self, file: Path, text: str, language: str = "cpp") -> None:
        """Opens the file with this text, or changes it to that."""
        version = self._versions[file] = self._versions.get(file, 0) + 1
        document = {"uri": file.as_uri(), "version": version}
        if version == 1:
            document.update(text=text, languageId=language)
            self.notify("textDocument/didOpen", textDocument=document)
        else:
            self.notify(
                "textDocument/didChange",
                textDocument=document,
                contentChanges=[{"text": text}],
            )

    def save(self, file: Path) -> None:
        self.notify("textDocument/didSave", textDocument={"uri": file.as_uri()})

    def close(self, file: Path) -> None:
        del self._versions[file]
        self.notify("textDocument/didClose", textDocument={"uri": file.as_uri()})

    def diagnostics(self, file: Path) -> list[Message]:
        """The next that are published for the file's present version."""
        message = self.take(
            lambda m: bool(
                m.get("params", {}).get("uri") == file.as_uri()
                and m["params"].get("version") == self._versions.get(file)
            )
        )
        return list(message["params"]["diagnostics"])

    def check(self, file: Path, text: str) -> list[Message]:
        self.edit(file, text)
        return self.diagnostics(file)

    def ask_for_actions(self, file: Path, line: int) -> int:
        position = {"line": line, "character": 0}
        return self.ask(
            "textDocument/codeAction",
            textDocument={"uri": file.as_uri()},
            range={"start": position, "end": position},
            context={"diagnostics": []},
        )

    def actions(self, file: Path, line: int) -> list[Message]:
        return list(self.response(self.ask_for_actions(file, line))["result"])

    def stop(self) -> int:
        """Returns the server's exit status."""
        self.request("shutdown")
        self.notify("exit")
        return self.server.wait()
