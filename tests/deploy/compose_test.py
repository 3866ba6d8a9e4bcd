"""What can be known of docker-compose.yml without running it. `./run bench deploy` runs it."""

import json
import os
import re
import tempfile
import time
import unittest
from pathlib import Path

import yaml
from compose_file import command_of, mounts_of, read_services
from programs import PROGRAMS, SOURCE, output, unknown_flags

SERVICES = read_services()
OURS = {name: service for name, service in SERVICES.items() if service["image"] == "covey:local"}


class ComposeFile(unittest.TestCase):
    def test_publishes_ports_on_loopback_only(self):
        ports = [port for service in SERVICES.values() for port in service.get("ports", [])]
        self.assertCountEqual(ports, [f"127.0.0.1:{port}:{port}/tcp" for port in (3000, 7400, 7401, 9090)])

    def test_gives_the_programs_flags_that_they_take(self):
        commands = [command for command in map(command_of, OURS.values()) if command[0] in PROGRAMS]
        self.assertEqual({command[0] for command in commands}, set(PROGRAMS))
        for command in commands:
            self.assertEqual(unknown_flags(command), [], command)

    def test_mounts_files_that_exist(self):
        for service in SERVICES.values():
            for mount in mounts_of(service):
                self.assertTrue(not mount.source.startswith("/") or Path(mount.source).is_file(), mount)

    def test_shows_each_key_to_one_holder(self):
        for made in mounts_of(SERVICES["certificates"]):
            readers = [
                mount.mode
                for name, service in SERVICES.items()
                for mount in mounts_of(service)
                if name != "certificates" and mount.source == made.source
            ]
            self.assertEqual(readers, ["ro"] if made.source.startswith("tls-") else [], made)

    def test_writes_only_to_folders_that_the_image_gives_its_user(self):
        dockerfile = (SOURCE / "deploy/Dockerfile").read_text().replace("\\\n", "")
        self.assertIn("\nUSER 7400:7400\n", dockerfile)
        owned = re.search(r"install -d -o covey .*", dockerfile)[0].split()
        for service in OURS.values():
            for mount in mounts_of(service):
                self.assertTrue(mount.mode == "ro" or mount.target in owned, mount)

    def test_gives_grafana_the_dashboard_and_its_data_source(self):
        grafana = SERVICES["grafana"]
        files = {mount.target: Path(mount.source).read_text() for mount in mounts_of(grafana)}
        [source] = yaml.safe_load(files["/etc/grafana/provisioning/datasources/covey.yml"])["datasources"]
        [provider] = yaml.safe_load(files["/etc/grafana/provisioning/dashboards/covey.yml"])["providers"]
        home = grafana["environment"]["GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH"]
        self.assertEqual(os.path.dirname(home), provider["options"]["path"])
        self.assertIn(f'"uid": "{source["uid"]}"', json.dumps(json.loads(files[home])["panels"]))


class Certificates(unittest.TestCase):
    def setUp(self):
        self.folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        self.first = self.make()

    def make(self):
        output("sh", SOURCE / "deploy/compose/make-certificates", "pki", "tls", "r1", "r2", cwd=self.folder)
        return {str(file.relative_to(self.folder)): file.read_text() for file in self.folder.glob("tls/**/*.*")}

    def changed(self):
        return sorted(name for name, text in self.make().items() if text != self.first[name])

    def test_a_second_start_changes_nothing(self):
        self.assertEqual(len(self.first), 6 * 4)  # A server, an operator, two robots and two drivers.
        self.assertEqual(self.changed(), [])

    def test_an_old_one_is_renewed(self):
        then = time.time() - 340 * 86400
        os.utime(self.folder / "pki/robot/r1/certificate.pem", (then, then))
        self.assertEqual(self.changed(), ["tls/r1/certificate.pem", "tls/r1/key.pem"])

    def test_a_revocation_reaches_everyone_and_is_not_undone(self):
        output("covey", "pki", "revoke", "robot", "r1", cwd=self.folder)
        os.utime(self.folder / "pki/robot/r1/certificate.pem", (0, 0))
        self.assertEqual([Path(name).name for name in self.changed()], ["revoked.pem"] * 6)


if __name__ == "__main__":
    unittest.main()
