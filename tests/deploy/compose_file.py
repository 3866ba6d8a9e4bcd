"""docker-compose.yml, as docker-compose itself understands it."""

import os
import shlex
from typing import NamedTuple

import yaml
from programs import ENVIRONMENT, SOURCE, output


class Mount(NamedTuple):
    source: str  # A volume's name, or an absolute path.
    target: str
    mode: str


def read_services():
    settings = {name: value for name, value in os.environ.items() if name == "COVEY_SPEED"}
    command = ["/usr/bin/docker-compose", "--profile", "operator", "config"]
    return yaml.safe_load(output(*command, cwd=SOURCE, env=ENVIRONMENT | settings))["services"]


def command_of(service):
    command = service.get("command", [])
    return service.get("entrypoint", []) + (shlex.split(command) if isinstance(command, str) else command)


def mounts_of(service):
    return [Mount(*volume.rsplit(":", 2)) for volume in service.get("volumes", [])]
