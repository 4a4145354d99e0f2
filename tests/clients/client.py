"""A dtmm client that needs only the standard library. docs/clients.md shows its use."""

import json
import math
import urllib.error
import urllib.parse
import urllib.request
from typing import Any, Mapping, Optional

Document = dict[str, Any]


class DtmmError(Exception):
    """The service refused a request, or a stored job failed."""

    def __init__(self, problem: Document) -> None:
        super().__init__(problem["detail"])
        self.problem = problem
        self.code: str = problem["code"]


def to_complex(quantity: Mapping[str, Any]) -> Any:
    """{"re": A, "im": A} as a complex number or nested lists of them, with None for a null entry."""
    if isinstance(quantity["re"], list):
        return [to_complex({"re": re, "im": im}) for re, im in zip(quantity["re"], quantity["im"])]
    return None if quantity["re"] is None else complex(quantity["re"], quantity["im"])


def _plain(value: object) -> object:
    """Lets a job hold infinities, complex numbers and NumPy arrays, none of which JSON has."""
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, (list, tuple)):
        return [_plain(item) for item in value]
    if isinstance(value, complex):
        return {"re": value.real, "im": value.imag}
    if isinstance(value, float) and math.isinf(value):
        return "inf" if value > 0 else "-inf"
    return value


class Client:
    def __init__(self, url: str = "http://localhost:8080", key: Optional[str] = None) -> None:
        self._url = url.rstrip("/")
        self._key = key

    def solve(self, job: Mapping[str, object]) -> Document:
        return dict(json.loads(self._call("POST", "solve", job)))

    def solve_as_csv(self, job: Mapping[str, object]) -> str:
        return self._call("POST", "solve", job, {"Accept": "text/csv"})

    def submit(self, job: Mapping[str, object], idempotency_key: Optional[str] = None) -> str:
        """Stores a job and returns its id. With the same idempotency key it is safe to try again."""
        headers = {"Idempotency-Key": idempotency_key} if idempotency_key else {}
        return str(json.loads(self._call("POST", "jobs", job, headers))["id"])

    def result(self, job_id: str) -> Document:
        """Waits for a stored job to end."""
        while True:
            state = json.loads(self._call("GET", f"jobs/{urllib.parse.quote(job_id, safe='')}?wait=30"))
            if "result" in state:
                return dict(state["result"])
            if "error" in state:
                raise DtmmError(state["error"])
            if state["status"] == "cancelled":
                raise RuntimeError(f"job {job_id} was cancelled")

    def delete(self, job_id: str) -> None:
        """Cancels an unfinished job, or removes a finished one."""
        self._call("DELETE", f"jobs/{urllib.parse.quote(job_id, safe='')}")

    def _call(
        self,
        method: str,
        path: str,
        job: Optional[Mapping[str, object]] = None,
        headers: Optional[dict[str, str]] = None,
    ) -> str:
        request = urllib.request.Request(f"{self._url}/v1/{path}", method=method, headers=headers or {})
        if job is not None:
            request.data = json.dumps(_plain(job), allow_nan=False).encode()
            request.add_header("Content-Type", "application/json")
        if self._key:
            request.add_unredirected_header("Authorization", f"Bearer {self._key}")
        try:
            with urllib.request.urlopen(request) as response:
                return str(response.read().decode())
        except urllib.error.HTTPError as error:
            if error.headers.get_content_type() != "application/problem+json":
                raise
            with error:
                raise DtmmError(json.load(error)) from None
