"""Runs the commands of Markdown pages as a reader would, and checks what they print.

Each page gets one shell, in a new folder that has links to the checkout's files.

    ```sh         Each command must succeed, and so must each request that curl makes.
    ```console    Commands follow "$ ". What follows one is its output, in which "..." stands for
                  any text and white space is free. JSON is compared without its white space.

A comment on the line before a fence changes what is done with it:

    <!-- write: FILE -->    <!-- append: FILE -->    <!-- status: N -->    <!-- not run: WHY -->
    <!-- run first: COMMAND -->, for a command that the page gives in a sentence

A server is left running until the page ends. It listens on a free port, which then replaces 8080.
Of `make`, only the targets that build and serve are run; the others must exist.
"""

import os
import re
import select
import signal
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Iterator

CHECKOUT = Path(__file__).resolve().parents[2]
FENCE = re.compile(
    r"^(?:<!-- (?P<order>[a-z ]+): (?P<argument>[^\n]*) -->\n)?"
    r"```(?P<language>\w*)\n(?P<text>.*?)^```$",
    re.MULTILINE | re.DOTALL,
)
SERVES = re.compile(r"^(\S*goapd serve|make run)\b")
END_MARK = "end-of-command"
PATIENCE_SECONDS = 300
PRELUDE = f"""
set -o pipefail
curl() {{ command curl --silent --show-error --fail-with-body "$@"; }}
make() {{
    case "$*" in
    '' | all | run | -j*) command make -s -C '{CHECKOUT}' "$@" ;;
    *) command make -n -C '{CHECKOUT}' "$@" >/dev/null ;;
    esac
}}
"""


class Failure(Exception):
    pass


@dataclass
class Command:
    text: str
    output: str = ""


def is_complete(command: str) -> bool:
    checked = subprocess.run(["bash", "-n"], input=command, text=True, capture_output=True)
    return checked.returncode == 0 and not checked.stderr and not command.endswith("\\\n")


def commands_in(text: str, has_prompts: bool) -> Iterator[Command]:
    command = None
    for line in text.splitlines(keepends=True):
        if command and not command.output and not is_complete(command.text):
            command.text += line
        elif has_prompts and command and not line.startswith("$ "):
            command.output += line
        elif line.strip() and not line.startswith("#"):
            if command:
                yield command
            command = Command(line.removeprefix("$ "))
    if command:
        yield command


def matches(expected: str, actual: str) -> bool:
    joint = "" if expected.lstrip().startswith(("{", "[")) else " "
    parts = [re.escape(joint.join(part.split())) for part in expected.split("...")]
    return re.fullmatch(".*?".join(parts), joint.join(actual.split())) is not None


class Shell:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.port: str | None = None
        for entry in CHECKOUT.iterdir():
            if not entry.name.startswith((".", "goapd.db")):
                (folder / entry.name).symlink_to(entry)
        binaries = Path(os.environ["GOAPD"]).resolve().parent
        environment = {
            name: value
            for name, value in os.environ.items()
            if not name.startswith(("GOAPD", "MAKE"))
        }
        environment.update(PATH=f"{binaries}:{os.environ['PATH']}", GOAPD_PORT="0")
        self.process = subprocess.Popen(
            ["bash"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            bufsize=0,
            cwd=folder,
            env=environment,
            start_new_session=True,
        )
        self.run(PRELUDE)

    def close(self) -> None:
        os.killpg(self.process.pid, signal.SIGTERM)
        self.process.communicate()

    def localise(self, text: str) -> str:
        if self.port is None and ":8080" in text:
            raise Failure("this needs a server, and the page has not started one")
        return text.replace(":8080", f":{self.port}")

    def run(self, command: str) -> tuple[int, str]:
        assert self.process.stdin and self.process.stdout
        self.process.stdin.write(f"{{ {command}\n}} </dev/null; echo {END_MARK} $?\n".encode())
        printed = b""
        while not (end := re.search(rb"%b (\d+)\n" % END_MARK.encode(), printed)):
            is_ready = select.select([self.process.stdout], [], [], PATIENCE_SECONDS)[0]
            more = self.process.stdout.read(65536) if is_ready else b""
            if not more:
                raise Failure(f"the command did not finish; it printed:\n{printed.decode()}")
            printed += more
        return int(end[1]), printed[: end.start()].decode()

    def serve(self, command: str) -> tuple[int, str]:
        command = re.sub(r"--port[ =]\d+|\s+#.*|&\s*$", "", command).strip()
        status, output = self.run(
            f": >server.out; (export GOAPD_DB=$(mktemp -u -p $PWD); {command}) "
            ">server.out 2>server.log &\n"
            "until grep -q 'listening on' server.out || ! kill -0 $!; do sleep 0.05; done\n"
            "cat server.out; grep -q 'listening on' server.out || ! cat server.log"
        )
        if address := re.search(r"listening on \S+:(\d+)", output):
            self.port = address[1]
        return status, output


def check_command(shell: Shell, command: Command, wanted_status: int) -> None:
    if SERVES.match(command.text):
        status, output = shell.serve(command.text)
    else:
        status, output = shell.run(shell.localise(command.text))
    if status != wanted_status:
        raise Failure(f"$ {command.text}ended with status {status}:\n{output}")
    if command.output and not matches(shell.localise(command.output), output):
        raise Failure(f"$ {command.text}printed:\n{output}\nbut the page says:\n{command.output}")


def check_fence(shell: Shell, fence: re.Match[str]) -> int:
    """Returns the number of commands that it ran."""
    order = fence["order"]
    if order in ("write", "append"):
        with open(shell.folder / fence["argument"], order[0]) as file:
            file.write(shell.localise(fence["text"]))
        return 0
    if order == "run first":
        check_command(shell, Command(fence["argument"] + "\n"), 0)
    elif order not in (None, "status", "not run"):
        raise Failure(f"there is no such comment as '{order}'")
    if order == "not run" or fence["language"] not in ("sh", "bash", "shell", "console"):
        return 0
    commands = list(commands_in(fence["text"], fence["language"] == "console"))
    for command in commands:
        check_command(shell, command, int(fence["argument"]) if order == "status" else 0)
    return len(commands)


def check_page(page: Path) -> bool:
    text = page.read_text()
    count = 0
    with tempfile.TemporaryDirectory() as folder:
        shell = Shell(Path(folder))
        try:
            for fence in FENCE.finditer(text):
                count += check_fence(shell, fence)
        except Failure as failure:
            line = text.count("\n", 0, fence.start()) + 1
            print(f"{page}:{line}: {failure}")
            return False
        finally:
            shell.close()
    print(f"{page}: {count} commands ran as written")
    return count > 0


if __name__ == "__main__":
    results = [check_page(Path(page)) for page in sys.argv[1:]]
    sys.exit(0 if results and all(results) else 1)
