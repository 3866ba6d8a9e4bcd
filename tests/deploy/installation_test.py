"""`cmake --install`, and what the packages add to it."""

import os
import re
import shlex
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

from programs import BUILD, ENVIRONMENT, PROGRAMS, SOURCE, output, unknown_flags

DAEMONS = ["covey-agent", "covey-server"]


def install(root, *flags):
    output("cmake", "--install", BUILD, "--prefix", "/usr", *flags, env=ENVIRONMENT | {"DESTDIR": str(root)})
    return {str(path.relative_to(root)) for path in root.rglob("*") if path.is_file()}


def service_command(root, daemon, with_examples):
    """Returns the unit's ExecStart as systemd would expand it, with or without the examples in /etc/default."""
    unit = (root / f"usr/lib/systemd/system/{daemon}.service").read_text()
    settings = (root / "etc/default" / daemon).read_text()
    words = shlex.split(re.search(r"^Environment=(.*)", unit, re.MULTILINE)[1])
    words += shlex.split(settings.replace("#COVEY_", "COVEY_") if with_examples else settings, comments=True)
    values = dict(word.split("=", 1) for word in words)
    command = re.sub(r"\$\{?(\w+)\}?", lambda name: values[name[1]], re.search(r"^ExecStart=(.*)", unit, re.M)[1])
    return command.replace("%S", "/var/lib").replace("%l", "host").split()


class Installation(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.folder = Path(cls.enterClassContext(tempfile.TemporaryDirectory()))
        cls.plain = cls.folder / "plain"
        cls.files = install(cls.plain)
        cls.parts = {part: install(cls.folder / part, "--component", part) for part in ("agent", "cli", "server")}

    def test_holds_the_four_programs_and_stays_under_its_prefix(self):
        self.assertEqual(sorted(os.listdir(self.plain / "usr/bin")), PROGRAMS)
        self.assertEqual(sorted(os.listdir(self.plain / "usr/share/bash-completion/completions")), PROGRAMS)
        self.assertEqual(os.listdir(self.plain), ["usr"])
        self.assertLessEqual({"usr/share/covey/driver.py", "usr/share/covey/proto/covey/v1/robot.proto"}, self.files)

    def test_puts_each_file_in_one_package(self):
        packaged = [file for files in self.parts.values() for file in files if not file.startswith("etc/")]
        self.assertCountEqual(packaged, self.files)

    def test_programs_find_their_profiles_and_one_another(self):
        command = [self.plain / "usr/bin/covey", "simulate", "--start=9,8,0", "--goal=10,8", "--out", "run"]
        output(*command, cwd=self.folder, env={"PATH": "/nowhere"})
        self.assertTrue((self.folder / "run/map.yaml").is_file())

    def test_units_verify_and_are_confined(self):
        for daemon in DAEMONS:
            unit = (self.plain / f"usr/lib/systemd/system/{daemon}.service").read_text()
            copy = self.folder / f"{daemon}.service"
            copy.write_text(unit.replace("ExecStart=", f"ExecStart={self.plain}/usr/bin/"))
            verify = ["systemd-analyze", "verify", "--recursive-errors=no", copy]
            done = subprocess.run(verify, capture_output=True, text=True)
            self.assertEqual((done.returncode, done.stderr), (0, ""))
            output("systemd-analyze", "security", "--offline=true", "--threshold=15", copy)

    def test_units_give_flags_that_the_daemons_take(self):
        for daemon in DAEMONS:
            for with_examples in (False, True):
                command = service_command(self.folder / daemon.removeprefix("covey-"), daemon, with_examples)
                self.assertIn("--config", command)
                self.assertEqual(unknown_flags(command), [])

    def test_default_configs_change_nothing_and_their_examples_do(self):
        defaults = output("covey", "config")
        for name in ("agent", "server"):
            config = Path(shutil.copy(SOURCE / f"deploy/etc/{name}.yaml", self.folder))
            self.assertEqual(output("covey", "config", "--config", config), defaults)
            config.write_text(re.sub(r"^#(?! \S)", "", config.read_text(), flags=re.MULTILINE))
            self.assertNotEqual(output("covey", "config", "--config", config), defaults)


if __name__ == "__main__":
    unittest.main()
