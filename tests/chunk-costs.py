"""Measures the processor time that one chunk of a sweep costs each part of a cluster. Linux only.

Usage: python3 tests/chunk-costs.py PROGRAM POSTGRES_PID RABBITMQ_PID
with PRICINGGRID_BROKER and PRICINGGRID_DATABASE naming idle servers on this machine.
"""

import json
import os
import re
import subprocess
import sys
import time
import urllib.request
from pathlib import Path


def seconds(pid):
    """Of a process and its children, living or not."""
    try:
        own = sum(map(int, Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[11:15]))
        children = Path(f"/proc/{pid}/task/{pid}/children").read_text().split()
    except OSError:
        return 0
    return own / os.sysconf("SC_CLK_TCK") + sum(map(seconds, children))


def start(*arguments):
    process = subprocess.Popen(
        [sys.argv[1], *arguments, "--port", "0"], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True
    )
    return process, re.search(r"http://\S+", process.stdout.readline())[0]


def call(url, body=None):
    data = body and json.dumps(body).encode()
    return (
        urllib.request.urlopen(urllib.request.Request(url, data, {"Content-Type": "application/json"})).read().decode()
    )


def sweep(ages):
    axes = [
        {"parameter": "PARAMETER_AGE", "from": 55, "to": 85, "count": ages},
        {"parameter": "PARAMETER_FORCE", "from": 0.01, "to": 0.06, "count": 1000},
    ]
    quote = json.loads((Path(__file__).parent / "../examples/quote.json").read_text())
    job = json.loads(call(f"{api}/v1/jobs", {"sweep": {"quote": quote, "axes": axes}}))
    while "endTime" not in json.loads(call(f"{api}/v1/jobs/{job['id']}")):
        time.sleep(1)
    return int(re.search(r"(?m)^pricinggrid_chunks_total\S* (\d+)", call(f"{monitor}/metrics"))[1])


(gateway, api), (worker, monitor) = start("serve", "--grpc-port", "0"), start("worker", "--workers", "2")
try:
    parts = {"worker": worker.pid, "gateway": gateway.pid, "PostgreSQL": sys.argv[2], "RabbitMQ": sys.argv[3]}
    warm = sweep(ages=3000)
    before = {name: seconds(pid) for name, pid in parts.items()}
    chunks = sweep(ages=10_000) - warm
    print(f"{chunks} chunks of {10_000_000 // chunks} cells")
    for name, pid in parts.items():
        print(f"{name}: {1000 * (seconds(pid) - before[name]) / chunks:.1f} ms a chunk")
finally:
    gateway.terminate()
    worker.terminate()
