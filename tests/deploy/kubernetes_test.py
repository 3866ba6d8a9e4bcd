"""The Kubernetes manifests, and their container's command run on a folder laid out as a Secret's volume is."""

import shutil
import subprocess
import tempfile
import time
import unittest
import urllib.request
from pathlib import Path

import yaml
from programs import ENVIRONMENT, SOURCE, output

SERVER, *SERVICES = yaml.safe_load_all((SOURCE / "deploy/kubernetes/covey-server.yaml").read_text())
POD = SERVER["spec"]["template"]
[CONTAINER] = POD["spec"]["containers"]
[SECRET] = [volume["secret"] for volume in POD["spec"]["volumes"] if "secret" in volume]


def project(files, volume, version):
    """As the kubelet does: each file is a link through `..data`, and an update swaps that one link."""
    shutil.copytree(files, volume / version)
    (volume / "..data_tmp").symlink_to(version)
    (volume / "..data_tmp").replace(volume / "..data")
    for file in (volume / version).iterdir():
        file.chmod(SECRET["defaultMode"])
        if not (volume / file.name).is_symlink():
            (volume / file.name).symlink_to(f"..data/{file.name}")


def fetch(address, path):
    with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(f"http://{address}{path}") as response:
        return response.read().decode()


def expiry(address):
    return [line for line in fetch(address, "/metrics").splitlines() if "expiry" in line and 'role="server"' in line]


class Manifests(unittest.TestCase):
    def test_names_agree(self):
        ports = {port["name"]: port["containerPort"] for port in CONTAINER["ports"]}
        self.assertIn(f"--listen=0.0.0.0:{ports['grpc']}", CONTAINER["args"])
        self.assertIn(f"--metrics=0.0.0.0:{ports['status']}", CONTAINER["args"])
        self.assertEqual(SERVER["spec"]["selector"]["matchLabels"], POD["metadata"]["labels"])
        self.assertIn(SERVER["spec"]["serviceName"], [service["metadata"]["name"] for service in SERVICES])
        for service in SERVICES:
            self.assertEqual(service["spec"]["selector"], POD["metadata"]["labels"])
            [port] = service["spec"]["ports"]
            self.assertEqual(port["port"], ports[port["targetPort"]])
        claims = [claim["metadata"] for claim in SERVER["spec"]["volumeClaimTemplates"]]
        volumes = [volume["name"] for volume in POD["spec"]["volumes"] + claims]
        self.assertCountEqual([mount["name"] for mount in CONTAINER["volumeMounts"]], volumes)

    def test_the_server_answers_its_probes_follows_its_secret_and_stops(self):
        folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        for words in ("init", "issue server main", "issue operator alice"):
            output("covey", "pki", *words.split(), cwd=folder)
        project(folder / "pki/server/main", folder / "tls", "..1")
        flags = [flag.replace("=/", f"={folder}/") for flag in CONTAINER["args"]]
        flags = [flag.partition("=")[0] + "=127.0.0.1:0" if "0.0.0.0" in flag else flag for flag in flags]
        server = subprocess.Popen(CONTAINER["command"] + flags, stdout=subprocess.PIPE, text=True, env=ENVIRONMENT)
        self.enterContext(server)
        self.addCleanup(server.kill)
        grpc, status = (server.stdout.readline().split()[-1] for _ in range(2))

        for probe in ("startupProbe", "readinessProbe"):
            fetch(status, CONTAINER[probe]["httpGet"]["path"])
        output("covey", "robot", "list", "--server", grpc, "--tls", folder / "pki/operator/alice")

        [before] = expiry(status)
        output("covey", "pki", "renew", "server", "main", "--days", "900", cwd=folder)
        project(folder / "pki/server/main", folder / "tls", "..2")
        deadline = time.monotonic() + 60
        while expiry(status) == [before]:
            self.assertLess(time.monotonic(), deadline, "the renewed certificate was never read")
            time.sleep(0.1)

        server.terminate()
        self.assertEqual(server.wait(), 0)


if __name__ == "__main__":
    unittest.main()
