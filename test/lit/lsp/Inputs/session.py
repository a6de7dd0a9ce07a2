"""Sessions with `wakeproof lsp`, in the current folder."""

import json
import os
import signal
import unittest
from pathlib import Path

from lsp_client import Client

FAULTY = (Path(__file__).parents[2] / "Inputs/sleeper.c").read_text()
RIGHT = FAULTY.replace("signal", "broadcast")
LOST = ["deadlock-lost-wakeup"]
WAIT, NOTIFY = 9, 21


def codes(diagnostics):
    return [diagnostic["code"] for diagnostic in diagnostics]


def span(line, start, end):
    return {
        "start": {"line": line, "character": start},
        "end": {"line": line, "character": end},
    }


class Session(unittest.TestCase):
    def setUp(self):
        # Ends a test that would wait for ever.
        signal.alarm(600)
        self.folder = Path(self.id() + " é").resolve()
        self.folder.mkdir()
        self.file = self.folder / "main.c"

    def start(self, *options):
        client = Client(["wakeproof", "lsp", "--verbose", *options])
        client.initialize()
        self.addCleanup(lambda: self.assertEqual(client.stop(), 0))
        return client

    def test_a_buffer_that_was_never_saved(self):
        client = self.start("--")
        [found] = client.check(self.file, FAULTY)
        self.assertEqual([found["code"]], LOST)
        self.assertEqual(found["range"], span(WAIT, 4, 21))
        notes = found["relatedInformation"]
        self.assertTrue(notes[0]["message"].startswith("1. "))
        self.assertEqual(
            notes[-1]["location"],
            {"uri": self.file.as_uri(), "range": span(NOTIFY, 2, 21)},
        )
        self.assertEqual(client.check(self.file, RIGHT), [])
        self.assertEqual(codes(client.check(self.file, FAULTY)), LOST)
        self.assertEqual(client.log().count("preamble"), 1)
        client.check(self.file, "#include <stdio.h>\n" + RIGHT)
        self.assertEqual(client.log().count("preamble"), 2)
        client.close(self.file)
        self.assertEqual(client.diagnostics(self.file), [])

    def test_actions_count_in_utf16(self):
        client = self.start("--")
        text = FAULTY.replace("  pthread_cond_s", "/*é😀*/pthread_cond_s")
        client.edit(self.file, text.replace("\n", "\r\n"))
        [action, _] = client.actions(self.file, WAIT)
        edit = {"range": span(NOTIFY, 7, 26), "newText": "pthread_cond_broadcast"}
        self.assertEqual(action["edit"]["changes"], {self.file.as_uri(): [edit]})
        self.assertEqual(client.actions(self.file, NOTIFY), [action])
        self.assertEqual(client.actions(self.file, 0), [])

    def test_changes_wait_for_a_pause_or_a_save(self):
        client = self.start("--debounce=10000000", "--")
        client.check(self.file, FAULTY)
        self.assertEqual(len(client.actions(self.file, WAIT)), 2)
        client.edit(self.file, "\n" + FAULTY)
        overtaken = client.ask_for_actions(self.file, WAIT)
        client.edit(self.file, RIGHT)
        self.assertEqual(client.response(overtaken)["result"], [])
        client.save(self.file)
        self.assertEqual(client.diagnostics(self.file), [])
        self.assertEqual(client.log().count("checking"), 2)

    def test_a_finding_can_be_suppressed(self):
        client = self.start("--debounce=0", "--")
        client.edit(self.file, FAULTY)
        self.assertEqual(codes(client.diagnostics(self.file)), LOST)
        [_, action] = client.actions(self.file, WAIT)
        [edit] = action["edit"]["changes"][self.file.as_uri()]
        self.assertEqual(edit["range"], span(WAIT, 0, 0))
        lines = FAULTY.splitlines(keepends=True)
        lines.insert(WAIT, edit["newText"])
        self.assertEqual(client.check(self.file, "".join(lines)), [])

    def test_a_request_can_be_cancelled(self):
        client = self.start("--debounce=10000000", "--")
        client.check(self.file, FAULTY)
        client.edit(self.file, "\n" + FAULTY)
        request = client.ask_for_actions(self.file, WAIT)
        client.notify("$/cancelRequest", id=request)
        self.assertEqual(client.response(request)["error"]["code"], -32800)

    def test_the_language_decides_where_the_name_does_not(self):
        client = self.start("--")
        text = FAULTY + "int class;\n"
        client.edit(self.folder / "notes.md", "# Notes", "markdown")
        for name in ("main.h", "main.inc"):
            client.edit(self.folder / name, text, "c")
            self.assertEqual(codes(client.diagnostics(self.folder / name)), LOST)
        self.assertNotIn("notes.md", client.log())

    def test_files_are_watched(self):
        client = Client(["wakeproof", "lsp", "--debounce=0", "--"])
        watching = {"didChangeWatchedFiles": {"dynamicRegistration": True}}
        client.request("initialize", capabilities={"workspace": watching})
        client.notify("initialized")
        asked = client.take(lambda m: m.get("method") == "client/registerCapability")
        self.assertIn("compile_commands.json", json.dumps(asked))
        client.send(json.dumps({"id": asked["id"], "result": None}).encode())

        header = self.folder / "body.h"
        header.write_text(RIGHT.replace("main", "run"))
        text = '#include "body.h"\nint main(void) { return run(); }\n'
        self.assertEqual(client.check(self.file, text), [])
        header.write_text(FAULTY.replace("main", "run"))
        change = {"uri": header.as_uri(), "type": 2}
        client.notify("workspace/didChangeWatchedFiles", changes=[change])
        self.assertEqual(codes(client.diagnostics(self.file)), LOST)
        self.assertEqual(client.stop(), 0)
        self.assertEqual([m for m in client.unread if "error" in m], [])

    def test_errors_and_crashes(self):
        client = self.start("--debounce=0", "--")
        crash = "#pragma clang __debug crash\n"
        for text, why, line in [
            (FAULTY.replace("ready = 1", "raedy = 1"), "undeclared", 19),
            ('#include "missing.h"\n' + FAULTY, "not found", 0),
            (FAULTY + crash, "crashed", 0),
            (crash + FAULTY, "crashed", 0),
        ]:
            [note] = client.check(self.file, text)
            self.assertEqual(note["code"], "not-checked")
            self.assertIn(why, note["message"])
            self.assertEqual(note["range"]["start"]["line"], line)
            self.assertEqual(codes(client.check(self.file, FAULTY)), LOST)

    def test_an_unknown_verdict_is_a_hint(self):
        text = FAULTY.replace("pthread_cond_signal", "wake")
        text = text.replace("\n\n", "\nvoid wake(pthread_cond_t *);\n", 1)
        [hint] = self.start("--").check(self.file, text)
        self.assertEqual((hint["code"], hint["severity"]), ("unknown", 4))
        self.assertEqual(hint["range"], span(14, 4, 8))

    def test_headers(self):
        client = self.start("--debounce=0", "--")
        header = self.folder / "body.h"
        header.write_text(FAULTY.replace("main", "run"))
        text = '#include "body.h"\nint main(void) { return run(); }\n'
        [found] = client.check(self.file, text)
        self.assertTrue(found["message"].startswith("in body.h:10: "))
        [action, _] = client.actions(self.file, 1)
        self.assertEqual(list(action["edit"]["changes"]), [header.as_uri()])

        client.edit(header, RIGHT.replace("main", "run"))
        self.assertEqual(client.diagnostics(self.file), [])
        client.close(header)
        self.assertEqual(codes(client.diagnostics(self.file)), LOST)

        # Neither its size nor its time gives this edit away.
        old = header.stat()
        header.write_text(header.read_text().replace("(!ready)", "(0     )"))
        os.utime(header, ns=(old.st_atime_ns, old.st_mtime_ns))
        client.save(self.file)
        self.assertEqual(client.diagnostics(self.file), [])

    def test_flags_and_settings_are_followed(self):
        def compile_with(call):
            command = f"cc -DWAKE=pthread_cond_{call} -c main.c"
            entry = {"directory": ".", "file": "main.c", "command": command}
            database = self.folder / "compile_commands.json"
            database.write_text(json.dumps([entry]))

        client = self.start("--debounce=0")
        text = FAULTY.replace("pthread_cond_signal", "WAKE")
        compile_with("broadcast")
        self.assertEqual(client.check(self.file, text), [])
        compile_with("signal")
        self.assertEqual(codes(client.check(self.file, text)), LOST)
        for settings, expected in [
            ("checks: '-deadlock-lost-wakeup'", []),
            ("exclude: [main.c]", []),
            ("chekcs: x", ["not-checked"]),
        ]:
            (self.folder / ".wakeproof.yaml").write_text(settings)
            self.assertEqual(codes(client.check(self.file, text)), expected)

    def test_more_documents_than_checkers(self):
        client = self.start("--")
        files = [self.folder / f"{number}.c" for number in range(8)]
        padding = "/*" + "x" * 300_000 + "*/"
        for file in files:
            file.write_text(f"int main(void) {{}}{padding}")
            client.edit(file, file.read_text())
        for file in files:
            self.assertEqual(client.diagnostics(file), [])
        self.assertEqual(codes(client.check(files[0], FAULTY)), LOST)

    def test_a_careless_client(self):
        client = Client(["wakeproof", "lsp"])
        self.assertEqual(client.request("shutdown")["error"]["code"], -32002)
        client.initialize()
        for body, code in [
            (b"{", -32700),
            (b'"\xff"', -32700),
            (b"[" * 100_000, -32700),
            (b"[]", -32600),
        ]:
            client.send(body)
            self.assertEqual(client.response(None)["error"]["code"], code)
        client.notify("textDocument/didOpen", textDocument=1)
        client.notify("textDocument/didChange", contentChanges=[[]])
        untitled = {"uri": "untitled:1", "text": ""}
        client.notify("textDocument/didOpen", textDocument=untitled)
        self.assertEqual(client.request("no/such")["error"]["code"], -32601)
        answer = client.request("textDocument/codeAction")
        self.assertEqual(answer["error"]["code"], -32602)
        self.assertEqual(client.actions(self.file, 0), [])
        client.write(b"Content-Length: many\r\n\r\n")
        self.assertEqual(client.server.wait(), 1)
        self.assertIn("no Content-Length", client.log())


unittest.main(warnings="ignore")
