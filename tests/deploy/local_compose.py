"""Runs the services of docker-compose.yml as local processes, and prints a row for each thing that they must do.

usage: local_compose.py SCRATCH_DIR

tests/bench/deploy starts this in network and mount namespaces of its own. Each service gets a loopback address under
its name, and a folder that stands for its container's root, with its volumes linked in.
"""

import json
import shutil
import subprocess
import sys
import time
import urllib.request
from pathlib import Path

from compose_file import command_of, mounts_of, read_services
from programs import ENVIRONMENT, output

ENTRYPOINTS = {"prom/prometheus": ["prometheus"], "covey": []}  # Debian has no Grafana.


class LocalCompose:
    def __init__(self, folder):
        self.folder = folder
        self.services = read_services()
        self.addresses = {name: f"127.0.1.{index}" for index, name in enumerate(self.services, 1)}
        self.running = {}
        hosts = "".join(f"{address} {name}\n" for name, address in self.addresses.items())
        (folder / "hosts").write_text("127.0.0.1 localhost\n" + hosts)
        output("mount", "--bind", folder / "hosts", "/etc/hosts")

    def create(self, name):
        """Makes the service's root anew, as a new container's is; only volumes last."""
        root = self.folder / "roots" / name
        shutil.rmtree(root, ignore_errors=True)
        root.mkdir(parents=True)
        for mount in mounts_of(self.services[name]):
            source = self.folder / "volumes" / mount.source
            if not mount.source.startswith("/"):
                source.mkdir(parents=True, exist_ok=True)
            target = root / mount.target.lstrip("/")
            target.parent.mkdir(parents=True, exist_ok=True)
            target.symlink_to(source)

    def localize(self, name, word):
        root = self.folder / "roots" / name
        word = f"{root}{word}" if word.startswith("/") else word.replace("=/", f"={root}/")
        return word.replace("0.0.0.0:", f"{self.addresses[name]}:")

    def launch(self, name, arguments=None):
        service = self.services[name] | ({"command": arguments} if arguments else {})
        self.create(name)
        command = ENTRYPOINTS[service["image"].partition(":")[0]] + command_of(service)
        settings = {key: self.localize(name, value) for key, value in service.get("environment", {}).items()}
        with open(self.folder / f"{name}.log", "a") as log:
            return subprocess.Popen(
                [self.localize(name, word) for word in command],
                env=ENVIRONMENT | settings,
                stdout=log,
                stderr=log,
            )

    def await_needs(self, name):
        for need, rule in self.services[name].get("depends_on", {}).items():
            self.start(need)
            if rule["condition"] == "service_completed_successfully" and self.running[need].wait() != 0:
                sys.exit(f"{need} failed; see {self.folder}/{need}.log")
            if rule["condition"] == "service_healthy":
                check = self.services[need]["healthcheck"]["test"][1:]
                if not eventually(lambda check=check: subprocess.run(check, capture_output=True).returncode == 0):
                    sys.exit(f"{need} never became healthy; see {self.folder}/{need}.log")

    def start(self, name):
        if name not in self.running:
            self.await_needs(name)
            self.running[name] = self.launch(name)

    def up(self):
        for name, service in self.services.items():
            if "profiles" not in service and service["image"].partition(":")[0] in ENTRYPOINTS:
                self.start(name)

    def covey(self, words):
        """As `docker compose run covey WORDS`. Returns the exit status."""
        self.await_needs("covey")
        process = self.launch("covey", words.split())
        try:
            if not eventually(lambda: process.poll() is not None or self.failed(), 900) or self.failed():
                sys.exit(f"`covey {words}` did not end; see the logs of {self.failed() or 'all'} in {self.folder}")
        finally:
            process.kill()
        return process.wait()

    def failed(self):
        return ", ".join(name for name, process in self.running.items() if process.poll())

    def down(self):
        """Sends SIGTERM to each service, last first. Returns those that did not exit with 0 in their time."""
        unclean = []
        while self.running:
            name, process = self.running.popitem()
            process.terminate()
            try:
                process.wait(int(self.services[name].get("stop_grace_period", "10s").removesuffix("s")))
            except subprocess.TimeoutExpired:
                process.kill()
            if process.wait() != 0:
                unclean.append(name)
        return unclean


def eventually(condition, patience_s=60):
    deadline = time.monotonic() + patience_s
    while not condition():
        if time.monotonic() > deadline:
            return False
        time.sleep(0.5)
    return True


def prometheus(path):
    with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(f"http://prometheus:9090{path}") as response:
        return json.load(response)["data"]


def measured(query):
    return sum(float(series["value"][1]) for series in prometheus(f"/api/v1/query?query={query}")["result"])


def checks(fleet):
    """Yields each check's name, what was found, and whether that is right."""
    fleet.up()
    began = time.monotonic()
    status = fleet.covey("mission submit explore --wait")
    yield "explore, over TLS", f"exit status {status} in {time.monotonic() - began:.0f} s", status == 0
    eventually(lambda: measured("covey_missions{state=%22complete%22}") == 1)
    area_m2 = measured("covey_explored_square_meters")
    yield "area, from Prometheus", f"{area_m2:.0f} m² of the 310 m² of floor", area_m2 > 0.9 * 310
    yield "robots connected", f"{measured('covey_robot_connected'):.0f}", measured("covey_robot_connected") == 3
    yield "targets up", f"{measured('up'):.0f}", measured("up") == 4
    rules = sum(len(group["rules"]) for group in prometheus("/api/v1/rules")["groups"])
    yield "alert rules loaded", rules, rules > 0
    unclean = fleet.down()
    yield "SIGTERM", f"unclean: {', '.join(unclean) or 'none'}", not unclean

    key = fleet.folder / "volumes/tls-server/key.pem"
    first_key = key.read_text()
    fleet.up()
    is_same = key.read_text() == first_key
    yield "second start", "the same key" if is_same else "a new key", is_same
    yield "the first mission is kept", "`mission show 1`", fleet.covey("mission show 1") == 0
    status = fleet.covey("mission submit goto --robot robot1 --goal=14,5.6 --wait")
    yield "goto, in the kept map", f"exit status {status}", status == 0
    unclean = fleet.down()
    yield "SIGTERM", f"unclean: {', '.join(unclean) or 'none'}", not unclean


def main():
    fleet = LocalCompose(Path(sys.argv[1]).resolve())
    status = 0
    try:
        for name, found, is_right in checks(fleet):
            print(f"| {name} | {found} | {'met' if is_right else 'MISSED'} |", flush=True)
            status |= not is_right
    finally:
        fleet.down()
    return status


if __name__ == "__main__":
    sys.exit(main())
