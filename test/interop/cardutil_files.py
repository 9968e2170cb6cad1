"""Writes and reads IPM files with cardutil. Takes a list of jobs as JSON on stdin, and prints their results."""

import io
import json
import sys

from cardutil.mciipm import IpmReader, IpmWriter


def run(job):
    layout = {"encoding": job["encoding"], "blocked": job["blocked"]}
    if "file" in job:
        return list(IpmReader(io.BytesIO(bytes.fromhex(job["file"])), **layout))
    file = io.BytesIO()
    with IpmWriter(file, **layout) as writer:
        for message in job["messages"]:
            writer.write({name: bytes.fromhex(value) if name == "DE55" else value for name, value in message.items()})
    return file.getvalue().hex()


json.dump([run(job) for job in json.load(sys.stdin)], sys.stdout, default=str)
