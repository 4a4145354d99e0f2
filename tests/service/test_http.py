"""Routes, bodies, logs and metrics."""
import csv
import json
import math
import re

from tests.service.common import SMALL, ServiceTest, await_metric, raw_post, read_reply, submit, sweep
from tests.support.commands import run
from tests.support.processes import ROOT, wait_for


def chunked(body, size=1000):
    pieces = [body[i:i + size] for i in range(0, len(body), size)]
    return b"".join(b"%x\r\n%s\r\n" % (len(piece), piece) for piece in [*pieces, b""])


class Routes(ServiceTest):
    def test_one_connection_serves_answers_and_refusals_alike(self):
        connection = self.serve().connect()
        self.addCleanup(connection.close)
        for method, path, body, status in [
            ("POST", "/v1/solve", json.dumps(SMALL), 200),
            ("GET", "/healthz", None, 200),
            ("HEAD", "/readyz", None, 200),
            ("POST", "/v1/solve", "", 400),
            ("POST", "/v1/solve", "{}", 422),
            ("POST", "/nowhere", "{}", 404),
            ("GET", "/v1/solve", None, 405),
            ("GET", "/healthz", "x", 200),
            ("GET", "http://localhost/healthz", None, 200),
            ("POST", "/v1/solve%00", "{}", 404),
            ("POST", "/v1%2Fsolve", "{}", 404),
            ("GET", "/v1/jobs/", None, 404),
            ("GET", "/v1/jobs//events", None, 404),
        ]:
            with self.subTest(method=method, path=path):
                connection.request(method, path, body)
                response = connection.getresponse()
                response.read()
                self.assertEqual((response.status, response.will_close), (status, False))

    def test_a_wrong_method_is_told_the_right_ones(self):
        reply = self.serve().request("PUT", "/v1/jobs/" + "0" * 32)
        self.assert_problem(reply, 405, "method_not_allowed")
        self.assertEqual(reply.headers["Allow"], "GET, HEAD, DELETE, OPTIONS")

    def test_the_cookies_of_a_sign_on_proxy_fit(self):
        self.assert_solves(self.serve(), {"Cookie": "session=" + "x" * 12_000})

    def test_accept_chooses_between_json_and_a_table(self):
        server = self.serve()
        for accept, wanted in [
            ("text/csv", "text/csv"),
            ("TEXT/CSV; charset=utf-8, */*", "text/csv"),
            ("application/json;q=0.5, text/csv", "text/csv"),
            ("*/*", "application/json"),
            ("application/json, text/csv", "application/json"),
            (",;q=,", "application/json"),
            ("text/csv;q=0", "application/json"),
        ]:
            with self.subTest(accept):
                reply = server.request("POST", "/v1/solve", SMALL, {"Accept": accept})
                self.assertEqual(reply.headers.get_content_type(), wanted)
        table = server.request("POST", "/v1/solve", SMALL, {"Accept": "text/csv"}).body.decode()
        self.assertAlmostEqual(float(list(csv.reader(table.splitlines()))[1][1]), math.sin(1), 12)
        self.assert_problem(
            server.request("POST", "/v1/solve", {}, {"Accept": "text/csv"}), 422, "invalid_job"
        )

    def test_the_page_is_served_under_its_policy_and_can_be_cached(self):
        server = self.serve("--api-keys", "key")
        page = server.request("GET", "/")
        self.assertEqual(page.headers.get_content_type(), "text/html")
        self.assertIn("default-src 'none'", page.headers["Content-Security-Policy"])
        self.assertEqual(server.request("HEAD", "/").headers["Content-Length"], str(len(page.body)))
        self.assertEqual(
            server.request("GET", "/", None, {"If-None-Match": page.headers["ETag"]}).status, 304
        )
        self.assertIn("paths", server.request("GET", "/openapi.json").json)

    def test_several_http_threads_serve_many_clients(self):
        server = self.serve("--http-threads", 3)
        for client in [
            self.meanwhile(lambda: [self.assert_solves(server) for _ in range(20)]) for _ in range(8)
        ]:
            client.result()
        prefixes = {server.request("GET", "/healthz").headers["X-Request-Id"][:12] for _ in range(60)}
        self.assertGreater(len(prefixes), 1)

    def test_limits_are_flags(self):
        server = self.serve("--max-sweep-points", 3, environment={"DTMM_MAX_ORDER": "2"})
        self.assertEqual(server.request("POST", "/v1/solve", sweep(3, 1)).status, 200)
        for job in sweep(4, 1), {"equation": "y''' = y", "domain": [0, 1]}:
            self.assert_problem(server.request("POST", "/v1/solve", job), 422, "limit_exceeded")


class Bodies(ServiceTest):
    def setUp(self):
        self.server = self.serve("--max-body", 10000)

    def test_a_body_at_the_limit_is_taken_whole_or_in_chunks(self):
        body = json.dumps(SMALL).encode().rjust(10000)
        self.assert_small_result(self.server.request("POST", "/v1/solve", body).json)
        connection = self.send(
            self.server, raw_post("/v1/solve", chunked(body), "Transfer-Encoding: chunked")
        )
        self.assert_small_result(read_reply(connection).json)

    def test_a_large_length_is_refused_before_the_body_is_sent(self):
        for expect in [], ["Expect: 100-continue"]:
            connection = self.send(self.server, raw_post("/v1/solve", b"", "Content-Length: 10001", *expect))
            self.assertEqual(connection.recv(12), b"HTTP/1.1 413")

    def test_a_client_that_sends_it_all_the_same_still_reads_the_refusal(self):
        self.assert_problem(
            self.server.request("POST", "/v1/solve", b" " * 20_000_000), 413, "body_too_large"
        )
        await_metric(self.server, "dtmm_connections", 1)

    def test_an_oversized_chunked_body_is_refused_and_not_kept(self):
        for length in [], ["Content-Length: 5"]:
            body = chunked(b" " * 5_000_000, 50_000)
            connection = self.send(
                self.server, raw_post("/v1/solve", body[:-5], "Transfer-Encoding: chunked", *length)
            )
            self.assertLessEqual(self.server.metric("dtmm_request_memory_bytes"), 10000)
            connection.sendall(body[-5:])
            self.assert_problem(read_reply(connection), 413, "body_too_large")

    def test_a_chunked_body_without_end_is_cut_off(self):
        connection = self.send(self.server, raw_post("/v1/solve", b"", "Transfer-Encoding: chunked"))
        with self.assertRaises(ConnectionError):
            for _ in range(200):
                connection.sendall(chunked(b" " * 1_000_000, 1_000_000)[:-5])
        self.assert_solves(self.server)

    def test_an_unknown_transfer_coding_is_refused_at_once(self):
        connection = self.send(self.server, raw_post("/v1/solve", b"", "Transfer-Encoding: gzip"))
        reply = read_reply(connection)
        if run("pkg-config", "--modversion", "libmicrohttpd").startswith("0."):
            self.assert_problem(reply, 400, "bad_request")
        else:  # the library refuses it before dtmm sees the request
            self.assertEqual((reply.status, reply.headers["Connection"]), (400, "close"))
            self.assertIn(b"Transfer-Encoding", reply.body)

    def test_a_request_with_two_lengths_is_the_last_on_its_connection(self):
        body = chunked(json.dumps(SMALL).encode())
        text = raw_post("/v1/solve", body, "Transfer-Encoding: chunked", "Content-Length: 5")
        self.assertEqual(read_reply(self.send(self.server, text)).headers["Connection"], "close")

    def test_malformed_http_harms_nothing(self):
        for text in [
            b"\x00\xff\r\n\r\n",
            b"GET / HTTP/9.9\r\n\r\n",
            b"GET /healthz HTTP/1.1\r\nNo colon\r\n\r\n",
            raw_post("/v1/solve", b"", "Content-Length: -1"),
            raw_post("/", b"", "Large: " + "x" * 40000),
            raw_post("/v1/solve", b"zz\r\n", "Transfer-Encoding: chunked"),
        ]:
            with self.subTest(text[:40]), self.send(self.server, text) as connection:
                try:
                    self.assertRegex(connection.recv(12), rb"^(HTTP/1.1 [45]..)?$")
                except ConnectionResetError:
                    pass
        await_metric(self.server, "dtmm_connections", 1)
        self.assert_solves(self.server)


class Logs(ServiceTest):
    def test_each_request_has_a_line_with_its_id_and_no_secret(self):
        server = self.serve("--api-keys", "s3cret")
        key = {"Authorization": "Bearer s3cret"}
        path = submit(server, SMALL, key)
        replies = [
            server.request("GET", path + "?wait=9&token=s3cret", None, {**key, "X-Request-Id": "mine-1"}),
            server.request("GET", path + "/mistyped", None, {"X-Request-Id": 'no "quotes"'}),
            server.request("POST", "/v1/solve", SMALL, {"Authorization": "Bearer s3cret-typo"}),
        ]
        read_reply(self.send(server, b'GET /"}\x1b\xff\\ HTTP/1.1\r\nHost: x\r\n\r\n'))
        server.stop()
        lines = {line["request_id"]: line for line in server.events("request")}
        self.assertEqual(len(lines), 5)
        self.assertEqual(
            [lines[reply.headers["X-Request-Id"]]["status"] for reply in replies], [200, 404, 401]
        )
        self.assertEqual(lines["mine-1"]["job"], path[-32:-24])
        self.assertIn('/"}\x1b\ufffd\\', [line["path"] for line in lines.values()])
        for secret in "s3cret", path[-32:], "quotes", SMALL["equation"]:
            self.assertNotIn(secret, server.output())

    def test_the_log_can_be_cut_down(self):
        for which, statuses in ("problems", [404]), ("none", []):
            server = self.serve("--log", which)
            self.assert_solves(server)
            server.request("GET", "/nowhere")
            server.stop()
            self.assertEqual([line["status"] for line in server.events("request")], statuses)


class Metrics(ServiceTest):
    def test_they_count_what_happened(self):
        server = self.serve()
        for job in SMALL, SMALL, {}:
            server.request("POST", "/v1/solve", job)
        server.request("GET", '/a"b')
        submit(server, SMALL)
        for series, value in [
            ('dtmm_solves_total{outcome="ok"}', 2),
            ('dtmm_solves_total{outcome="invalid_job"}', 1),
            ('dtmm_http_requests_total{route="/v1/solve",status="200"}', 2),
            ('dtmm_http_requests_total{route="unknown",status="404"}', 1),
            ('dtmm_http_request_duration_seconds_bucket{route="/v1/solve",le="60"}', 3),
            ('dtmm_http_request_duration_seconds_count{route="/v1/solve"}', 3),
            ('dtmm_jobs_total{outcome="ok"}', 1),
            ("dtmm_store_up", 1),
            ("dtmm_request_memory_bytes", 0),
        ]:
            await_metric(server, series, value)
        wait_for(lambda: server.metric("dtmm_store_bytes") > 1024, "the store's size")

    def test_they_are_well_formed_and_documented(self):
        server = self.serve()
        self.assert_solves(server)
        text = server.request("GET", "/metrics").body.decode()
        for line in text.splitlines():
            self.assertRegex(
                line,
                r"^(# HELP \w+ .+|# TYPE \w+ (counter|gauge|histogram)"
                r'|\w+(\{\w+="[^"]*"(,\w+="[^"]*")*\})? [0-9.e+]+)$',
            )
        manual = (ROOT / "docs" / "operation.md").read_text()
        self.assertEqual(set(re.findall(r"# TYPE (\w+)", text)), set(re.findall(r"`(dtmm_\w+)`", manual)))
