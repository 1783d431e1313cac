"""pages.py [--update] PAGE: runs a page's sh blocks, and checks the text block that follows each.

Standard output goes to a terminal, as it does for a reader, and standard error follows it.
With --update the page gets the output instead. Commands that build, install or take minutes
are fenced as console, and are not run.
"""

import os
import pty
import re
import subprocess
import sys
import termios
import tempfile

BLOCK = re.compile(r"^```sh\n(.*?)^```\n(?:\n```text\n(.*?)^```\n)?", re.S | re.M)


def run(commands):
    reader, terminal = pty.openpty()
    termios.tcsetwinsize(terminal, (50, 110))
    with tempfile.TemporaryFile() as errors:
        shell = subprocess.Popen(
            ["bash", "-euo", "pipefail", "-c", commands], stdin=subprocess.DEVNULL, stdout=terminal, stderr=errors
        )
        os.close(terminal)
        output = b""
        try:
            while chunk := os.read(reader, 65536):
                output += chunk
        except OSError:  # the terminal's last writer has gone
            pass
        os.close(reader)
        status = shell.wait()
        errors.seek(0)
        text = (output + errors.read()).decode()
    if status:
        sys.exit(f"status {status} from:\n{commands}{text}")
    return "".join(line.rstrip() + "\n" for line in text.splitlines())


def check(block):
    commands, shown = block.groups()
    output = run(commands)
    if shown is None and "warning" in output:
        sys.exit(f"a warning that the page does not show, from:\n{commands}{output}")
    if shown is None:
        return block.group()
    if shown != output and "--update" not in sys.argv:
        sys.exit(f"{commands}is shown to print\n{shown}but prints\n{output}")
    return f"```sh\n{commands}```\n\n```text\n{output}```\n"


with open(sys.argv[-1], encoding="utf-8") as file:
    page, blocks = BLOCK.subn(check, file.read())
if not blocks:
    sys.exit("the page has no commands")
if "--update" in sys.argv:
    with open(sys.argv[-1], "w", encoding="utf-8") as file:
        file.write(page)
