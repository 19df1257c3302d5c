"""Measures the processor time that one chunk of each kind of job costs each part of a cluster. Linux only.

Usage: python3 tests/chunk-costs.py PROGRAM POSTGRES_PID RABBITMQ_PID [KIND ...]
with PRICINGGRID_BROKER and PRICINGGRID_DATABASE naming idle servers on this machine.
"""

import base64
import json
import os
import re
import subprocess
import sys
import time
import urllib.error
import urllib.request
from collections.abc import Callable
from contextlib import ExitStack
from datetime import datetime
from pathlib import Path
from typing import Any

Json = dict[str, Any]

DATABASE_CORES = 16
POLLING_SECONDS = 4

# Each kind first runs at this share of its size, so that its code is compiled before it is measured.
WARM_UP = 0.25


def example(name: str) -> Json:
    return json.loads((Path(__file__).parent / "../examples" / name).read_text())


def sweep(cells: float) -> Json:
    ages = {"parameter": "PARAMETER_AGE", "from": 55, "to": 85, "count": int(cells / 1000)}
    forces = {"parameter": "PARAMETER_FORCE", "from": 0.01, "to": 0.06, "count": 1000}
    return {"sweep": {"quote": example("quote.json"), "axes": [ages, forces]}}


def book(kind: str, amount: str, rows: float, **more: Any) -> Json:
    """Monthly life annuities on a table, of which every third has a partner."""
    lines = [f"id,age,partner_age,partner_share,{amount}"]
    for row in range(int(rows)):
        partner = f"{55 + row * 31 % 3000 / 100:.2f},0.5" if row % 3 == 0 else ","
        lines.append(f"{row:08},{55 + row * 17 % 3500 / 100:.2f},{partner},{1000 + row * 7919 % 39000}")
    file = {"fileName": "book.csv", "content": base64.b64encode("\n".join(lines).encode()).decode()}
    rates = [min(1, 0.004 * 1.1**year) for year in range(66)]
    basis = {"mortality": {"table": {"rates": {"firstAge": 55, "q": rates}}}, "interest": {"force": 0.03}}
    return {kind: {"basis": basis, "file": file, **more}}


def simulation(kind: str, name: str, paths: float) -> Json:
    return {kind: {**example(name), "paths": int(paths)}}


SCENARIOS = [{"mortalityMultiplier": 0.7 + step / 100} for step in range(20)]
LONGEVITY = example("valuation/longevity.json")

# The request of each kind, for a share of its full size.
KINDS: dict[str, Callable[[float], Json]] = {
    "sweep": lambda share: sweep(share * 10e6),
    "bulk": lambda share: book("bulk", "premium", share * 400e3),
    "valuation": lambda share: book("valuation", "income", share * 400e3),
    "scenarios": lambda share: book("valuation", "income", share * 60e3, scenarios=SCENARIOS),
    "longevity": lambda share: book("valuation", "income", share * 20e3, longevity=LONGEVITY),
    "pool": lambda share: simulation("pool", "pool.json", share * 1e6),
    "variable-annuity": lambda share: simulation("variableAnnuity", "variable-annuity.json", share * 2e6),
}


def processor_seconds(pid: int) -> float:
    """Of a process and its children, living or not."""
    try:
        own = sum(map(int, Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[11:15]))
        children = Path(f"/proc/{pid}/task/{pid}/children").read_text().split()
    except OSError:
        return 0
    return own / os.sysconf("SC_CLK_TCK") + sum(processor_seconds(int(child)) for child in children)


def start(*arguments: str) -> tuple[subprocess.Popen[str], str]:
    """Runs a command of the program, and returns it with its address."""
    command = [sys.argv[1], *arguments, "--port", "0"]
    process = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True)
    return process, re.findall(r"http://\S+", process.stdout.readline())[0]


def call(url: str, body: Json | None = None) -> str:
    data = json.dumps(body).encode() if body else None
    try:
        with urllib.request.urlopen(urllib.request.Request(url, data, {"Content-Type": "application/json"})) as answer:
            return answer.read().decode()
    except urllib.error.HTTPError as refusal:
        sys.exit(refusal.read().decode())


def run_job(api: str, request: Json) -> float:
    """Returns the seconds for which the job had chunks, and so was polled."""
    job = json.loads(call(f"{api}/v1/jobs", request))
    stored_at = time.time()
    while "endTime" not in job:
        time.sleep(0.5)
        job = json.loads(call(f"{api}/v1/jobs/{job['id']}"))
    if job["state"] != "JOB_STATE_SUCCEEDED":
        sys.exit(f"The job did not succeed: {job}")
    return datetime.fromisoformat(job["endTime"]).timestamp() - stored_at


def chunks_stored(monitor: str) -> int:
    return int(re.findall(r"(?m)^pricinggrid_chunks_total\S* (\d+)", call(f"{monitor}/metrics"))[0])


def polling_share(api: str, postgres: int) -> float:
    """The share of a core that PostgreSQL spends on a gateway that looks after a job. No worker must be running."""
    job = json.loads(call(f"{api}/v1/jobs", sweep(10e6)))
    time.sleep(2)
    before = processor_seconds(postgres)
    time.sleep(POLLING_SECONDS)
    used = processor_seconds(postgres) - before
    call(f"{api}/v1/jobs/{job['id']}:cancel", {"id": job["id"]})
    return used / POLLING_SECONDS


def main() -> None:
    postgres, rabbitmq = int(sys.argv[2]), int(sys.argv[3])
    with ExitStack() as running:
        gateway, api = start("serve", "--grpc-port", "0")
        running.callback(gateway.terminate)
        polling = polling_share(api, postgres)
        print(f"Polling takes {polling:.1%} of a core of PostgreSQL, which is left out below.")

        worker, monitor = start("worker", "--workers", "2")
        running.callback(worker.terminate)
        parts = {"worker": worker.pid, "PostgreSQL": postgres, "gateway": gateway.pid, "RabbitMQ": rabbitmq}
        for kind in sys.argv[4:] or KINDS:
            run_job(api, KINDS[kind](WARM_UP))
            request = KINDS[kind](1)
            chunks_before = chunks_stored(monitor)
            before = {name: processor_seconds(pid) for name, pid in parts.items()}
            seconds_unfinished = run_job(api, request)
            used = {name: processor_seconds(pid) - before[name] for name, pid in parts.items()}
            used["PostgreSQL"] -= polling * seconds_unfinished
            chunks = chunks_stored(monitor) - chunks_before

            costs = ", ".join(f"{name} {1000 * seconds / chunks:.1f} ms" for name, seconds in used.items())
            workers = DATABASE_CORES * used["worker"] / used["PostgreSQL"]
            print(f"{kind}, each of {chunks} chunks: {costs}; {workers:.0f} workers", flush=True)


main()
