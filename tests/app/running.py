"""The app as a user starts it, and a client that asks what its page would."""

import json
import os
import signal
import subprocess
import sys
from http.client import HTTPConnection
from types import SimpleNamespace
from urllib.parse import quote, urlsplit


class App:
    """Its temporary files go to `scratch`."""

    def __init__(self, scratch, *arguments):
        command = [sys.executable, "-m", "fptsched", "app", *map(str, arguments)]
        environment = os.environ | dict.fromkeys(["TMPDIR", "TEMP"], str(scratch))
        self.scratch = scratch
        self.process = subprocess.Popen(command, stdout=subprocess.PIPE, text=True, env=environment)
        self.address = self.process.stdout.readline().strip()
        self.parts = urlsplit(self.address)
        self.origin = f"http://{self.parts.netloc}"

    def end(self, how=signal.SIGINT):
        self.process.send_signal(how)
        self.process.communicate(timeout=60)
        return self.process.returncode

    def request(self, path, body=None, **headers):
        """A path that begins with a slash goes without the token. A header that is None is left out."""
        usual = {"Origin": self.origin} if body is not None else {}
        given = usual | {name.replace("_", "-"): value for name, value in headers.items()}
        connection = HTTPConnection(self.parts.hostname, self.parts.port, timeout=90)
        target = path if path.startswith("/") else self.parts.path + path
        connection.request("GET" if body is None else "POST", target, body, {k: v for k, v in given.items() if v})
        response = connection.getresponse()
        answer = SimpleNamespace(status=response.status, headers=response.headers, body=response.read())
        connection.close()
        return answer

    def json(self, path, body=None):
        answer = self.request(path, body)
        assert answer.status == 200, answer.body
        return json.loads(answer.body)

    def until(self, test):
        state = self.json("state")
        while not test(state):
            state = self.json(f"state?after={state['version']}")
        return state

    def settled(self):
        state = self.until(lambda state: not state["isWorking"])
        assert state["failure"] is None, state["failure"]
        return SimpleNamespace(state=state, reading=self.json("reading"), plan=self.json("plan"))

    def send(self, **request):
        return self.request("change", json.dumps(request))

    def change(self, **request):
        self.json("change", json.dumps(request))
        return self.settled()

    def upload(self, files, adds=False):
        contents = ((name, own if type(own) is bytes else own.encode()) for name, own in files.items())
        uploads = [self.json(f"upload?name={quote(name, safe='')}", content) for name, content in contents]
        self.json("change", json.dumps({"kind": "files", "uploads": uploads, "adds": adds}))

    def drop(self, files, adds=False, **settings):
        self.upload(files, adds)
        done = self.settled()
        for name, value in settings.items():
            done = self.change(kind="setting", setting=name, values=[value])
        return done
