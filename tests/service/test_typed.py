"""dtmm solve with a typed equation: through pipes, and on a pseudo-terminal."""
import contextlib
import fcntl
import json
import math
import os
import pty
import re
import struct
import subprocess
import termios
import unicodedata

from tests.service.common import SMALL, ServiceTest, dtmm
from tests.support.processes import BINARY, PATIENCE, clean_environment

COSINE = "y'' + y = 0, y(0) = 1, y'(0) = 0"
LEVELS = ["-y'' + x^2 y = E y", "--domain", "-inf:inf"]
BRAILLE_BITS = [[0x01, 0x02, 0x04, 0x40], [0x08, 0x10, 0x20, 0x80]]


def on_terminal(*arguments, columns=80, locale="C.UTF-8", stdout=None):
    """The exit status, and all that reached the terminal."""
    screen, terminal = pty.openpty()
    fcntl.ioctl(terminal, termios.TIOCSWINSZ, struct.pack("4H", 24, columns, 0, 0))
    process = subprocess.Popen([BINARY, "solve", *map(str, arguments)], stdin=subprocess.DEVNULL,
                               stdout=stdout or terminal, stderr=terminal,
                               env=clean_environment({"LC_ALL": locale}))
    os.close(terminal)
    shown = b""
    with open(screen, "rb", buffering=0) as reader, contextlib.suppress(OSError):
        while chunk := reader.read(4096):  # it ends with an error, once the process has closed its side
            shown += chunk
    text = re.sub(r"\r\[[# ]*\] +\d+%  \d+ s|\r +\r(?!\n)", "", shown.decode())  # the progress bar
    return process.wait(PATIENCE), text.replace("\r\n", "\n")


def rows(text):
    """The rows of all tables, by their first cell."""
    cells = [re.split(r" {2,}", line.strip()) for line in text.splitlines() if not re.search("[│┤└]", line)]
    return {row[0]: row[1:] for row in cells if len(row) > 1}


def drawn(text):
    """Of a plot with one panel: the lowest and the highest value that each column of dots shows."""
    lines = [re.split("[│┤]", line) for line in text.splitlines() if re.search("[│┤]", line)]
    top, bottom = float(lines[0][0]), float(lines[-1][0])
    columns = [[] for _ in range(2 * text.count("─"))]
    for row, (_, characters) in enumerate(lines):
        for place, character in enumerate(characters):
            for across, bits in enumerate(BRAILLE_BITS):
                columns[2 * place + across] += [
                    top + (bottom - top) * (4 * row + down + 0.5) / (4 * len(lines))
                    for down, bit in enumerate(bits) if character != " " and ord(character) & bit]
    return [((n + 0.5) / len(columns), min(column), max(column)) for n, column in enumerate(columns)]


class Arguments(ServiceTest):
    def job_of(self, *arguments, **options):
        run = dtmm("solve", "--show-job", *arguments, **options)
        self.assertEqual((run.returncode, run.stderr), (0, ""))
        return json.loads(run.stdout)

    def test_each_flag_fills_its_field(self):
        for flags, fields in [
            (["--domain", "-pi:max(1, 2)"], {"domain": ["-pi", "max(1, 2)"]}),
            (["--domain=[0, 1.5]"], {"domain": [0, "1.5"]}),
            (["--domain", "-1:i:1"], {"domain": [-1, "i", 1]}),
            (["--set", "k=1", "--set", "m = min(1,2),k=-2", "--set", "V(s)=s^2"],
             {"parameters": {"k": -2, "m": "min(1,2)"}, "functions": {"V(s)": "s^2"}}),
            (["--initial", "-1,2i"], {"initial": [-1, "2i"]}),
            (["--conditions", "y(0) = 0", "--conditions", "y(1) = 0"], {"conditions": "y(0) = 0\ny(1) = 0"}),
            (["--variable", "t", "--unknowns", "u, v"], {"variable": "t", "unknowns": ["u", "v"]}),
            (["--constants", "SI", "--tolerance", "1e-9"], {"constants": "SI", "tolerance": "1e-9"}),
            (["--task", "scatter", "--incident", "right"], {"task": "scatter", "incident": "right"}),
            (["--eigenvalues", 3, "--first", 2], {"eigen": {"count": 3, "first": 2}}),
            (["--eigenvalues", 1, "--near", "-1+i"], {"eigen": {"count": 1, "near": "-1+i"}}),
            (["--eigenvalues", "-1:0", "--eigen-name", "E"], {"eigen": {"range": [-1, 0], "parameter": "E"}}),
            (["--samples", 5, "--outputs", "latex,samples.y"],
             {"samples": 5, "outputs": ["latex", "samples.y"]}),
            (["--at", 5], {"samples": [5]}),
            (["--sweep", "a=-1:pi:9", "--sweep", "b=2,3"],
             {"sweep": [{"parameter": "a", "from": -1, "to": "pi", "count": 9},
                        {"parameter": "b", "values": [2, 3]}]}),
        ]:
            with self.subTest(flags):
                self.assertEqual(self.job_of("-y'' = y", *flags), {"equation": "-y'' = y", **fields})

    def test_statements_and_flags_may_alternate(self):
        self.assertEqual(self.job_of("--domain", "0:1", "-y' = y", "--at", 1, "y(0) = 1", "--", "--k = 2"),
                         {"equation": "-y' = y\ny(0) = 1\n--k = 2", "domain": [0, 1], "samples": [1]})

    def test_the_environment_adds_nothing_to_a_job(self):
        variables = {f"DTMM_{name}": "1" for name in ["DOMAIN", "SET", "SAMPLES", "SUMMARY", "JSON", "CSV"]}
        self.assertEqual(self.job_of(COSINE, environment=variables), {"equation": COSINE})
        self.assertRegex(dtmm("solve", "-", job=SMALL, environment=variables).stdout, "^x,")
        as_json = dtmm("solve", "-", "--json", job=SMALL, environment=variables)
        self.assert_small_result(json.loads(as_json.stdout))

    def test_a_pipe_gets_what_the_same_job_gives_from_a_file(self):
        arguments = [COSINE, "--domain", "0:2", "--samples", 3]
        typed = json.loads(dtmm("solve", *arguments).stdout)
        from_file = json.loads(dtmm("solve", "-", job=self.job_of(*arguments)).stdout)
        self.assertEqual({**typed, "stats": None}, {**from_file, "stats": None})
        self.assertAlmostEqual(typed["samples"]["y"]["re"][2], math.cos(2), 12)
        self.assertRegex(dtmm("solve", *arguments, "--csv").stdout, r"(?m)^1,0\.54030230586")
        refused = dtmm("solve", "y' = y^3", "--domain", "0:1")
        self.assertEqual((refused.returncode, json.loads(refused.stdout)["code"], refused.stderr),
                         (1, "nonlinear_equation", ""))

    def test_a_file_that_exists_is_a_file_and_prints_json_on_a_terminal(self):
        folder = self.folder()
        (folder / "y' = y").write_text(json.dumps(SMALL))
        with contextlib.chdir(folder):
            status, text = on_terminal("y' = y")
        self.assertEqual(status, 0)
        self.assert_small_result(json.loads(text))

    def test_each_mistake_gives_one_line_and_status_2(self):
        for arguments, message in [
            *(([name], f"cannot read {name}: No such file")
              for name in ["job", "my job", "job.jsno", "runs/k=2.json", "Bob's (1).json", "./k=2"]),
            (["-", "--set", "k=2"], "--set goes with a typed equation"),
            (["-", "--summary"], "--summary goes with a typed equation"),
            ([COSINE, "-"], "one file"),
            (["y", "+", "y", "=", "0"], "in quotes"),
            ([COSINE, "-d", "0:1"], "no flag -d"),
            ([COSINE, "--domian", "0:1"], "Did you mean `--domain`"),
            ([COSINE, "--set", "k"], "NAME=VALUE"),
            ([COSINE, "--sweep", "k=0:1"], "NAME=FROM:TO:COUNT"),
            ([COSINE, "--samples", 2, "--at", 1], "not both"),
            ([COSINE, "--json", "--csv"], "only one of"),
            (["y' = \udcb5 y"], "not UTF-8"),
        ]:
            with self.subTest(arguments):
                run = dtmm("solve", *arguments)
                self.assertEqual((run.returncode, run.stdout, run.stderr.count("\n")), (2, "", 1))
                self.assertIn(message, run.stderr)
        self.assert_refuses_to_start(["--domain", "0:1"], "--domain belongs to dtmm solve", 2)


class Summary(ServiceTest):
    def summary(self, *arguments, **options):
        status, text = on_terminal(*arguments, **options)
        self.assertEqual(status, 0, text)
        return text

    def assert_plotted(self, text, curve, room):
        for share, low, high in drawn(text):
            self.assertLess(max(abs(low - curve(share)), abs(high - curve(share))), room, (share, text))

    def test_a_solution_is_tabulated_and_plotted(self):
        text = self.summary(COSINE, "--domain", "0:10")
        for x in range(11):
            self.assertAlmostEqual(float(rows(text)[str(x)][0]), math.cos(x), 11)
        self.assert_plotted(text, lambda share: math.cos(10 * share), 0.07)
        self.assertNotIn("Warning", text)

    def test_it_says_what_was_understood(self):
        text = self.summary("1/2 x'' + kx = 0, x(0) = 0, x(1) = 1", "--set", "k=2,K=3")
        self.assertEqual(text.splitlines()[0], "(1/2) x'' + k x = 0")
        self.assertIn("Unknown x(t), with 2 conditions, k = 2, K = 3 (not used).", text)
        self.assertIn("Inferred: the variable t, the domain from 0 to 1.", text)

    def test_only_a_function_that_nothing_calls_is_marked_as_not_used(self):
        text = self.summary("y'' + V(x) y = 0, y(0) = 0, y(1) = 1", "--set", "V(x)=x", "--set", "W(x)=1")
        self.assertIn("V(x) = x, W(x) = 1 (not used).", text)

    def test_a_swept_end_is_not_called_infinite(self):
        text = self.summary("y'' + y = 0, y(0) = 0, y(L) = 1", "--sweep", "L=1,2")
        self.assertIn("Inferred: the domain from 0 to a swept or infinite end.", text)
        self.assertIn("Inferred: the domain from 0 to inf.", self.summary("y'' = y, y(0) = 1, y(inf) = 0"))

    def test_fast_waves_fill_a_band_under_their_amplitude(self):
        # y = exp(-x) cos(w x). Evenly spaced samples would show some of these as a slow wave.
        for w in 2508, 2 * math.pi * 2559, 2 * math.pi * 2560, 1e7:
            text = self.summary("y'' + 2 y' + (w^2 + 1) y = 0", "--initial", "1,-1", "--domain", "0:1",
                                "--set", f"w={w}")
            for x, low, high in drawn(text):
                self.assertLess(max(abs(high - math.exp(-x)), abs(low + math.exp(-x))), 0.04, (w, x, text))

    def test_a_fast_ripple_does_not_hide_a_slow_wave(self):
        # y = cos(x) + cos(w x) / 1000
        text = self.summary("y'''' + (w^2 + 1) y'' + w^2 y = 0", "--initial", "1.001,0,-1-w^2/1000,0",
                            "--set", "w=1e4", "--domain", "0:10")
        self.assert_plotted(text, lambda share: math.cos(10 * share), 0.07)

    def test_a_fast_forcing_is_no_slow_wave_either(self):
        text = self.summary("y' = w cos(w x), y(0) = 0", "--set", "w=5120 pi", "--domain", "0:1")
        self.assertGreater(min(high - low for _, low, high in drawn(text)), 1)

    def test_nor_are_waves_along_a_complex_path(self):
        text = self.summary("y'' = w^2 y", "--initial", "1,0", "--set", "w=2559*2pi", "--domain", "0:i")
        self.assertGreater(min(high - low for _, low, high in drawn(text)), 1.9)

    def test_digits_follow_the_error(self):
        text = self.summary("y'' + 1e22 y = 0", "--initial", "1,0", "--domain", "0:1", "--at", 0.75)
        (shown,) = rows(text)["0.75"]
        decimals = len(shown.partition(".")[2])
        self.assertLess(decimals, 8)
        self.assertAlmostEqual(float(shown), math.cos(0.75e11), decimals - 1)
        self.assertRegex(text, r"Warning: (?s:.*)--tolerance")
        beyond_a_double = rows(self.summary("y' = y, y(0) = 1", "--domain", "0:1000"))["1000"][0]
        self.assertRegex(beyond_a_double, r"^1\.9700711\d*e\+434$")

    def test_eigenvalues_are_named_and_their_functions_plotted(self):
        for flags, levels in [(["--eigenvalues", 5], range(5)), (["--eigenvalues", 2, "--first", 7], [7, 8])]:
            text = self.summary(*LEVELS, *flags)
            self.assertEqual([float(rows(text)[f"E_{n}"][0]) for n in levels], [2 * n + 1 for n in levels])
            self.assertEqual(re.findall(r"(?m)^ +y_(\d)$", text), [str(n) for n in levels[:4]])
        in_range = self.summary(*LEVELS, "--eigenvalues", "4:16")
        self.assertEqual([float(rows(in_range)[f"E[{n}]"][0]) for n in range(6)], [5, 7, 9, 11, 13, 15])
        self.assertIn("No eigenvalue", self.summary(*LEVELS, "--eigenvalues", "1.5:2.5"))
        self.assert_plotted(self.summary("-y'' = E y, y(0) = y(1) = 0", "--eigenvalues", 1),
                            lambda x: math.sqrt(2) * math.sin(math.pi * x), 0.04)

    def test_scattering_and_a_period(self):
        step = self.summary("y'' + (1 + 3 (x > 0)) y = 0", "--domain", "-5:5", "--task", "scatter")
        self.assertAlmostEqual(float(rows(step)["reflectance"][0]), 1 / 9, 11)
        self.assertRegex(step, r"(?s)Re y\n.*Im y\n")
        period = rows(self.summary("y'' + y = 0", "--domain", "0:1", "--task", "floquet"))
        self.assertEqual(period["stable"], ["yes"])
        multiplier = complex(period["multipliers[0]"][0].replace(" ", "").replace("i", "j"))
        self.assertAlmostEqual(complex(multiplier.real, abs(multiplier.imag)), math.e ** 1j, 11)

    def test_a_system_has_a_column_and_a_panel_for_each_unknown(self):
        text = self.summary("u' = v", "v' = -u", "u(0) = 0, v(0) = 1", "--domain", "0:1")
        self.assertEqual(rows(text)["x"], ["u", "v"])
        self.assertAlmostEqual(float(rows(text)["1"][1]), math.cos(1), 11)
        self.assertEqual(re.findall(r"(?m)^ +([uv])$", text), ["u", "v"])

    def test_a_part_that_is_only_rounding_gets_no_panel(self):
        text = self.summary("i a' = (a + b)/2, i b' = (a - b)/2, a(0) = 1, b(0) = 0", "--domain", "0:10")
        self.assertEqual(re.findall(r"(?m)^ +(.. [ab])$", text), ["Re a", "Im a", "Im b"])

    def test_a_sweep_is_plotted_over_its_parameter_and_counts_its_failures(self):
        text = self.summary("y' = k y, y(0) = 1", "--domain", "0:1", "--at", 1, "--sweep", "k=0:1:101")
        self.assertAlmostEqual(float(rows(text)["0.3"][0]), math.exp(0.3), 10)
        self.assert_plotted(text, math.exp, 0.04)
        self.assertIn("11 of 101 points", text)
        few = self.summary("y' = y/(x - a), y(0) = 1", "--domain", "0:1", "--sweep", "a=2,0.5,0.25")
        self.assertIn("y for a = 2\n", few)
        self.assertIn("No answer at 2 of 3 points, first at a = 0.5", few)

    def test_each_solution_of_a_short_sweep_has_its_own_domain(self):
        text = self.summary("y' = y, y(0) = 1", "--domain", "0:L", "--sweep", "L=1,2")
        self.assertEqual(re.findall(r"y for L = (\d)\n *([\d.]+)", text), [("1", "2.72"), ("2", "7.39")])

    def test_a_warning_names_flags(self):
        text = " ".join(self.summary("y' = j(j + 1) y, y(0) = 1", "--domain", "0:1").split())
        self.assertRegex(text, "Warning: In the equation, .* --set")

    def test_two_axes_give_a_map(self):
        text = self.summary("y'' + (a - b) y = 0", "--domain", "0:1", "--task", "floquet",
                            "--sweep", "a=0.5:7.5:8", "--sweep", "b=0:8:9", locale="C", columns=36)
        shades = re.findall(r"(?m)^[ \d]+[+|]([.#]+)$", text)
        self.assertEqual(shades, ["." * 4 * b + "#" * 4 * (8 - b) for b in range(8, -1, -1)])

    def test_it_fits_the_terminal_and_its_character_set(self):
        arguments = ["θ'' + ω^2 θ = φ, φ' = -θ", "--set", "ω=2", "--initial", "1,0,i", "--domain", "0:9"]
        for columns in 40, 100:
            for locale, is_ascii in ("C", True), ("C.UTF-8", False), ("xx_XX.UTF-8", False):
                text = self.summary(*arguments, columns=columns, locale=locale)
                self.assertIn(max(map(len, text.splitlines())), [columns - 1, columns], text)
                self.assertEqual(text.isascii(), is_ascii)

    def test_the_form_can_be_chosen(self):
        arguments = [COSINE, "--domain", "0:1"]
        self.assertEqual(json.loads(self.summary(*arguments, "--json"))["order"], 2)
        self.assertRegex(self.summary(*arguments, "--csv"), "^x,y_re")
        piped = dtmm("solve", *arguments, "--summary", environment={"LC_ALL": "C.UTF-8", "COLUMNS": "60"})
        self.assertEqual(piped.stdout, self.summary(*arguments, columns=60))


class Refusals(ServiceTest):
    def refusal(self, *arguments, **options):
        status, text = on_terminal(*arguments, **options)
        self.assertEqual(status, 1, text)
        return text

    def test_a_caret_stands_under_the_fault(self):
        long = "y' = " + "x + " * 40 + "q y" + " + x" * 40
        for arguments in [["y' = q y"], ["y\u0308 + ω₀ y = q", "--set", "ω₀=1"],
                          ["k = 2", "y' =\tk q y"], [long],
                          ["y' = k y", "--set", "k=2*q"], ["y' = y", "--initial", "1+q"]]:
            with self.subTest(arguments):
                lines = self.refusal(*arguments, "--domain", "0:1").splitlines()
                caret = next(n for n, line in enumerate(lines) if line.strip() == "^")
                spacing = [c for c in lines[caret - 1] if not unicodedata.combining(c)]
                self.assertEqual(spacing[lines[caret].index("^")], "q")
                self.assertLessEqual(len(spacing), 80)

    def test_advice_names_flags(self):
        for arguments, advice in [
            (["m y'' + k y = F(x)", "--domain", "0:1"], '--set m=... --set k=... --set "F(x)=..."'),
            ([COSINE], "--domain 0:10"),
            ([*LEVELS, "--near", 1], "--eigenvalues 5"),
            ([*LEVELS, "--eigenvalues", "0:1", "--near", 1], "--near"),
            (["y' = range y", "--domain", "0:1"], "`range`"),
        ]:
            with self.subTest(arguments):
                text = " ".join(self.refusal(*arguments).split())
                self.assertIn(advice, text)
                self.assertNotRegex(text, "`(domain|parameters|count|near)`")

    def test_a_person_sees_the_refusal_that_went_into_a_pipe(self):
        with open(self.folder() / "answer", "w+") as answer:
            self.assertIn("--set q=", self.refusal("y' = q y", "--domain", "0:1", stdout=answer))
            answer.seek(0)
            self.assertEqual(json.load(answer)["position"], 5)

    def test_no_control_character_reaches_the_terminal(self):
        for control in "\x1b[2J", "\x07", "\x7f", "\x9b2J", "\udc9b", "\r":
            for arguments in [[f"y' = y {control} ?"], [f"y' = y {control} ?", "--json"], [f"job{control}"],
                              [COSINE, "--task", control + "?"], [COSINE, f"--{control}"],
                              [COSINE, "--set", f"k{control}k=1"]]:
                with self.subTest(arguments):
                    domain = ["--domain", "0:1"] if "=" in arguments[0] else []
                    status, text = on_terminal(*arguments, *domain)
                    self.assertNotEqual(status, 0)
                    self.assertNotRegex(text, "[\x00-\x09\x0b-\x1f\x7f-\x9f]")
        self.assertNotIn("\u202e", self.refusal("y' = y \u202e ?", "--domain", "0:1"))
