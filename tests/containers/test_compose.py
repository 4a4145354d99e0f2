"""Checks docker/compose.yaml against Compose's own schema, with no engine."""

import unittest

import yaml

from tests.support.commands import run
from tests.support.processes import ROOT

TEXT = (ROOT / "docker/compose.yaml").read_text()


def resolved(text, **variables):
    printed = run("docker-compose", "--file", "-", "config", input=text, cwd=ROOT / "docker",
                  environment=variables)
    return yaml.safe_load(printed)["services"]


def published(**variables):
    """The proxy's port as [address:]outside:inside, which is how Compose 1 prints one that has an address."""
    (port,) = resolved(TEXT, **variables)["proxy"]["ports"]
    if isinstance(port, str):
        return port.removesuffix("/tcp")
    return ":".join(str(port[key]) for key in ("host_ip", "published", "target") if key in port)


class Compose(unittest.TestCase):
    def test_it_listens_on_loopback_unless_told_otherwise(self):
        self.assertEqual(published(), "127.0.0.1:8080:8080")
        self.assertEqual(published(DTMM_PUBLISH="80"), "80:8080")

    def test_keys_reach_the_replicas(self):
        replica = resolved(TEXT, DTMM_API_KEYS="one,two")["dtmm"]
        self.assertEqual(replica["environment"]["DTMM_API_KEYS"], "one,two")

    def test_a_misspelt_key_would_be_noticed(self):
        with self.assertRaisesRegex(AssertionError, "readonly"):
            resolved(TEXT.replace("read_only", "readonly"))
