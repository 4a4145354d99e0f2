"""Starting, stopping, and the commands other than serve."""
import contextlib
import http.client
import json
import os
import pty
import re
import signal
import subprocess

from tests.service.common import (
    ENDLESS,
    ENDLESS_SWEEP,
    SMALL,
    ServiceTest,
    await_metric,
    await_status,
    dtmm,
    events,
    lasting,
    raw_solve,
    read_reply,
    submit,
    sweep,
)
from tests.support.processes import BINARY, PATIENCE, ROOT, clean_environment, wait_for


class Starting(ServiceTest):
    def test_it_listens_on_loopback_and_counts_the_cpus_that_it_may_use(self):
        allowed = os.sched_getaffinity(0)
        server = self.serve()
        self.assertEqual(server.url, f"http://127.0.0.1:{server.port}")
        self.assertEqual(os.sched_getaffinity(server.process.pid), allowed)
        os.sched_setaffinity(0, {min(allowed)})
        self.addCleanup(os.sched_setaffinity, 0, allowed)
        self.assertEqual(self.serve().metric("dtmm_workers"), 1)

    def test_each_mistake_gives_one_line(self):
        folder = self.folder()
        (folder / "empty").write_text("# none yet\n")
        for flags, message in [
            (["--port", self.serve().port], "Address already in use"),
            (["--store", folder / "missing" / "jobs.db"], "No such file or directory"),
            (["--store", folder], "Is a directory"),
            (["--api-keys", " , "], "holds no key"),
            (["--api-keys-file", folder / "missing"], "cannot read --api-keys-file"),
            (["--api-keys-file", folder / "empty"], "holds no key"),
            (["--cors-origin", "example.com"], "an origin such as"),
        ]:
            with self.subTest(flags):
                self.assert_refuses_to_start(flags, message)
        self.assert_refuses_to_start(["--workers", "a\nfew"], "--workers takes a whole number", 2)
        self.assertEqual(dtmm("serf").returncode, 2)

    def test_the_manual_has_the_flags_and_defaults_of_the_help(self):
        pages = "".join((ROOT / "docs" / name).read_text() for name in ("operation.md", "command-line.md"))
        rows = re.findall(r"^\| (`--.*?) \|(.*?)\|", pages, re.MULTILINE)
        manual = {
            flag: default.strip(" `") for names, default in rows for flag in re.findall(r"--[\w-]+", names)
        }
        in_help = dict(re.findall(r"^  (--[\w-]+) .*\(default: (.*)\)$", dtmm("--help").stdout, re.MULTILINE))
        self.assertEqual({flag: default or in_help.get(flag) for flag, default in manual.items()}, in_help)
        self.assertRegex(dtmm("--version").stdout, r"^dtmm \d+\.\d+\.\d+\n$")

    def test_health_tells_a_live_server_from_none(self):
        server = self.serve("--api-keys", "key")
        port = {"DTMM_PORT": str(server.port)}
        self.assertEqual(dtmm("health", environment=port).returncode, 0)
        server.stop()
        self.assertEqual(dtmm("health", environment=port).returncode, 1)


class Draining(ServiceTest):
    def begin_drain(self, server):
        server.process.terminate()
        wait_for(lambda: server.request("GET", "/readyz").status == 503, "it to be no longer ready")

    def test_solves_finish_and_watchers_are_let_go(self):
        server = self.serve("--workers", 1, "--solve-timeout", 600, "--drain-timeout", 600)
        path = submit(server, ENDLESS)
        await_status(server, path, "running")
        stream = events(self.stream(server, path))
        poll = self.send(server, f"GET {path}?wait=60 HTTP/1.1\r\nHost: x\r\n\r\n".encode())
        holder = self.send(server, raw_solve(ENDLESS))
        job = lasting(0.5)
        solve = self.send(server, raw_solve(job))
        wait_for(
            lambda: server.metric("dtmm_running") + server.metric('dtmm_solves_total{outcome="ok"}') >= 3,
            "both solves to be taken",
        )
        self.begin_drain(server)
        self.assertEqual(read_reply(poll).status, 200)
        self.assertIn(list(stream)[-1]["status"], ("queued", "running"))
        for route in "/v1/solve", "/v1/jobs":
            self.assert_problem(server.request("POST", route, SMALL), 503, "overloaded")
        self.assertEqual(server.request("GET", "/healthz").status, 200)
        self.assert_sweep_result(job, read_reply(solve).json)
        holder.close()
        self.assertEqual(server.process.wait(PATIENCE), 0)

    def test_a_delay_keeps_it_working_and_a_second_signal_ends_it(self):
        server = self.serve("--drain-delay", 600, "--solve-timeout", 600)
        self.begin_drain(server)
        reply = server.request("POST", "/v1/solve", SMALL)
        self.assertEqual((reply.status, reply.headers["Connection"]), (200, "close"))
        solve = self.send(server, raw_solve(ENDLESS))
        await_metric(server, "dtmm_running", 1)
        server.process.send_signal(signal.SIGINT)
        self.assert_problem(read_reply(solve), 503, "overloaded")
        self.assertEqual(server.process.wait(PATIENCE), 0)

    def test_the_timeout_ends_it_whatever_clients_do(self):
        server = self.serve("--drain-timeout", 0.2, "--solve-timeout", 600, "--client-timeout", 600)
        self.send(server, raw_solve(SMALL)[:-5])
        solve = self.send(server, raw_solve(ENDLESS))
        await_metric(server, "dtmm_running", 1)
        self.assertEqual(server.stop(), 0)
        self.assert_problem(read_reply(solve), 503, "overloaded")

    def test_under_load_all_that_was_taken_is_answered_or_kept(self):
        server = self.serve("--store", self.folder() / "jobs.db", "--http-threads", 2)
        job = lasting(0.01)
        replies = []

        def keep_asking(route):
            with contextlib.suppress(OSError, http.client.RemoteDisconnected):
                while True:
                    replies.append(server.request("POST", route, job))

        clients = [self.meanwhile(keep_asking, route) for route in ["/v1/solve"] * 10 + ["/v1/jobs"] * 2]
        wait_for(lambda: len(replies) > 100, "the load to build up")
        self.assertEqual(server.stop(), 0)
        for client in clients:
            client.result()
        self.assertEqual(
            sorted(line["status"] for line in server.events("request")),
            sorted(reply.status for reply in replies),
        )
        server.start()
        for reply in replies:
            if reply.status == 202:
                self.assert_sweep_result(
                    job, await_status(server, reply.headers["Location"], "succeeded")["result"]
                )
            elif reply.status != 503:
                self.assert_sweep_result(job, reply.json)


class Solving(ServiceTest):
    def test_a_file_or_standard_input(self):
        file = self.folder() / "job.json"
        file.write_text(json.dumps(SMALL), "utf-16")
        for run in dtmm("solve", file), dtmm("solve", "-", job=SMALL):
            self.assertEqual((run.returncode, run.stderr), (0, ""))
            self.assert_small_result(json.loads(run.stdout))

    def test_refusals_and_mistakes_have_their_own_status(self):
        for flags, job, code in [
            ([], {}, "invalid_job"),
            (["--max-body", 10], SMALL, "body_too_large"),
            (["--job-timeout", 0.1], ENDLESS, "time_limit"),
        ]:
            run = dtmm("solve", *flags, "-", job=job)
            self.assertEqual((run.returncode, json.loads(run.stdout)["code"]), (1, code))
        run = dtmm("solve", self.folder() / "missing")
        self.assertEqual((run.returncode, run.stdout), (2, ""))
        self.assertIn("cannot read", run.stderr)

    def test_a_table_is_that_of_the_server_on_any_number_of_workers(self):
        job = sweep(200, 3)
        served = (
            self.serve().request("POST", "/v1/solve", job, {"Accept": "text/csv"}).body.decode().splitlines()
        )
        self.assertEqual(len(served), 201)
        for workers in 1, 5:
            self.assertEqual(
                dtmm("solve", "--csv", "--workers", workers, "-", job=job).stdout.splitlines(), served
            )

    def test_progress_shows_on_a_terminal_only(self):
        job = {**ENDLESS_SWEEP, "timeout": 2}
        self.assertEqual(dtmm("solve", "-", job=job).stderr, "")
        screen, terminal = pty.openpty()
        self.addCleanup(os.close, screen)
        self.addCleanup(os.close, terminal)
        run = subprocess.run(
            [BINARY, "solve", "-"],
            input=json.dumps(job).encode(),
            stdout=subprocess.PIPE,
            stderr=terminal,
            timeout=PATIENCE,
            env=clean_environment(),
        )
        self.assertEqual(json.loads(run.stdout)["code"], "time_limit")
        os.set_blocking(screen, False)
        self.assertRegex(os.read(screen, 4096).decode(), r"\r\[#* *\] +\d+%  \d+ s\r +\r")
