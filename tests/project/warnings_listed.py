"""warnings_listed.py ROOT: each warning in the source has a phrase in the manual's list, and each phrase a warning."""

import pathlib
import re
import sys

root = pathlib.Path(sys.argv[1])
CALL = re.compile(r'\b(?:warning|note_warning|note_doubt)\(\s*(?:[^"();]*,\s*)?((?:(?:"(?:[^"\\]|\\.)*"|PRIu64)\s*)+)')
sources = [*root.glob("lib/**/*.c"), *root.glob("tools/*.c")]
messages = [re.sub(r'"\s*"', "", call) for path in sources for call in CALL.findall(path.read_text("utf-8"))]
messages = [message for message in messages if re.search(r"[a-z]{3} ", message)]
for path in root.glob("pipelines/awk/*"):
    messages += re.findall(r"pipelines: warning.*", path.read_text("utf-8"))
rows = re.findall(r"^\| (?!the message|word |`)([^|]*) \|", (root / "docs/reference/warnings.md").read_text("utf-8"), re.M)
phrases = [phrase for row in rows for phrase in row.split("; ")]
faults = [f"not explained: {m}" for m in messages if not any(p in m for p in phrases)]
faults += [f"no such warning: {p}" for p in phrases if not any(p in m for m in messages)]
sys.exit("\n".join(faults) or len(messages) < 40)
