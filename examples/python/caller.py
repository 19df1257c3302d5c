"""Prices a cash refund annuity and sweeps it over ages as a job, by JSON and with the standard library alone.

Usage: python3 caller.py [JSON_ADDRESS], with any key in PRICINGGRID_KEY.
"""

import csv
import io
import json
import os
import sys
import time
import urllib.error
import urllib.request
import uuid
from typing import IO

ADDRESS = sys.argv[1] if len(sys.argv) > 1 else "http://127.0.0.1:5080"


def call(route: str, body: object = None) -> IO[bytes]:
    headers = {"Content-Type": "application/json"}
    if key := os.environ.get("PRICINGGRID_KEY"):
        headers["Authorization"] = f"Bearer {key}"
    data = None if body is None else json.dumps(body).encode()
    try:
        request = urllib.request.Request(f"{ADDRESS}/v1/{route}", data, headers)
        answer: IO[bytes] = urllib.request.urlopen(request, timeout=60)
        return answer
    except urllib.error.HTTPError as refusal:
        sys.exit(json.load(refusal)["message"])


quote = {
    "contract": {"annuitant": {"age": 65}, "payments": {"frequency": "FREQUENCY_CONTINUOUS"}, "cashRefund": {}},
    "basis": {"mortality": {"gompertz": {"modalAge": 90, "dispersion": 10}}, "interest": {"force": 0.02}},
    "premium": 100_000,
}
print(f"quote: {json.load(call('quote', quote))['price']:.5f}")

# With a request id, sending the job again makes no second one.
sweep = {"quote": quote, "axes": [{"parameter": "PARAMETER_AGE", "values": [55, 65, 75]}]}
job = json.load(call("jobs", {"requestId": str(uuid.uuid4()), "sweep": sweep}))
while job["state"] in ("JOB_STATE_QUEUED", "JOB_STATE_RUNNING"):
    time.sleep(0.2)
    job = json.load(call(f"jobs/{job['id']}"))

for row in csv.DictReader(io.TextIOWrapper(call(f"jobs/{job['id']}/results.csv"), encoding="utf-8")):
    print(f"age {row['age']}: {float(row['price']):.5f}")
