"""The Python client against a real server."""
import array
import cmath
import contextlib
import io
import math
import re
import unittest

from client import Client, DtmmError, to_complex
from tests.support.processes import ROOT, Server

JOB = {"equation": "y' = a y", "parameters": {"a": 1j}, "domain": [0, 1], "initial": [1], "samples": 2}
ENDLESS_JOB = {"equation": "y'' + (a + cos(x))*y = 0", "domain": [0, 20000], "task": "floquet",
               "sweep": [{"parameter": "a", "from": 2, "to": 3, "count": 20000}]}


class ClientTest(unittest.TestCase):
    def setUp(self):
        self.server = self.enterContext(Server("--api-keys", "client-test-key"))
        self.client = Client(self.server.url, "client-test-key")

    def assert_refused(self, code, call, *arguments):
        with self.assertRaises(DtmmError) as caught:
            call(*arguments)
        self.assertEqual(caught.exception.code, code)

    def test_takes_complex_numbers_and_arrays(self):
        result = self.client.solve({**JOB, "samples": array.array("d", [0.5])})
        self.assertAlmostEqual(to_complex(result["samples"]["y"])[0], cmath.exp(0.5j), places=11)
        self.assertAlmostEqual(to_complex(result["state_matrix"])[0][0], cmath.exp(1j), places=11)

    def test_takes_a_complex_matrix_and_names_the_unknowns(self):
        result = self.client.solve({"matrix": ((0, 1j), (1j, 0)), "unknowns": ("up", "down"),
                                    "domain": [0, 1], "initial": [1, 0], "samples": [1]})
        solution = dict(zip(result["unknowns"], to_complex(result["samples"]["y"])))
        self.assertAlmostEqual(solution["down"][0], 1j * math.sin(1), places=11)

    def test_gives_none_beyond_the_range_of_a_double(self):
        result = self.client.solve({**JOB, "parameters": {"a": 1000}})
        self.assertIsNone(to_complex(result["samples"]["y"])[1])

    def test_takes_infinite_ends_and_gives_matrix_elements(self):
        eigen = {"parameter": "E", "count": 2, "weight": 1, "elements": {"square": "x^2"}}
        result = self.client.solve({"task": "eigen", "equation": "-y'' + x^2 y = E y", "eigen": eigen,
                                    "domain": (-math.inf, math.inf),
                                    "samples": array.array("d", [0, math.inf])})
        self.assertAlmostEqual(to_complex(result["elements"]["square"])[1][1], 1.5, places=10)
        self.assertEqual(result["samples"]["x"], [0, None])

    def test_gives_none_where_a_sample_has_no_limit(self):
        result = self.client.solve({"equation": "x y' + y = 0", "domain": [1, 0], "initial": [1],
                                    "samples": [0.5, 0]})
        inside, at_the_pole = to_complex(result["samples"]["y"])
        self.assertAlmostEqual(inside, 2, places=11)
        self.assertIsNone(at_the_pole)

    def test_takes_a_problem_in_one_text_and_lists_what_is_undefined(self):
        job = {"equation": "dy/dt = a y", "domain": [0, 1], "initial": 2j, "samples": [1]}
        with self.assertRaises(DtmmError) as caught:
            self.client.solve(job)
        self.assertEqual(caught.exception.problem["undefined"], {"parameters": ["a"], "functions": []})
        result = self.client.solve({**job, "parameters": {"a": 1}})
        self.assertEqual(result["inferred"], {"variable": "t"})
        self.assertAlmostEqual(to_complex(result["samples"]["y"])[0], 2j * math.e, places=11)

    def test_gives_csv(self):
        last_row = self.client.solve_as_csv(JOB).splitlines()[-1].split(",")
        self.assertAlmostEqual(float(last_row[2]), math.sin(1), places=11)

    def test_stores_a_job_once_waits_for_it_and_removes_it(self):
        job_id = self.client.submit(JOB, "once")
        self.assertEqual(self.client.submit(JOB, "once"), job_id)
        self.assertEqual(self.client.result(job_id)["samples"], self.client.solve(JOB)["samples"])
        self.client.delete(job_id)
        self.assert_refused("not_found", self.client.result, job_id)

    def test_raises_the_problem(self):
        self.assert_refused("nonlinear_equation", self.client.solve, {**JOB, "equation": "y' = y^3"})
        self.assert_refused("unauthorized", Client(self.server.url).solve, JOB)
        job_id = self.client.submit({**ENDLESS_JOB, "timeout": 0.05})
        self.assert_refused("time_limit", self.client.result, job_id)

    def test_cancels(self):
        job_id = self.client.submit(ENDLESS_JOB)
        self.client.delete(job_id)
        self.assertRaisesRegex(RuntimeError, "cancelled", self.client.result, job_id)


class ManualTest(unittest.TestCase):
    def test_the_example_prints_what_it_says(self):
        code = re.search(r"```python\n(.*?)```", (ROOT / "docs/clients.md").read_text(), re.DOTALL)[1]
        with Server() as server, contextlib.redirect_stdout(io.StringIO()) as output:
            exec(code.replace("http://localhost:8080", server.url), {})
        self.assertAlmostEqual(float(output.getvalue()), 0.5, places=11)
