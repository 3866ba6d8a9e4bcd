"""Submits a mission to explore, and prints its events until it ends. Its exit status is 0 if the mission is complete.

example: client.py --server 127.0.0.1:7400 --tls pki/operator/alice
"""

import argparse
import sys
from pathlib import Path

import grpc
from covey.v1 import operator_pb2 as api
from covey.v1 import operator_pb2_grpc


def dial(address: str, tls: Path | None) -> grpc.Channel:
    """`tls` is a folder that `covey pki issue` made."""
    options = [("grpc.enable_http_proxy", 0)]
    if tls is None:
        return grpc.insecure_channel(address, options)
    authority, key, certificate = ((tls / f"{name}.pem").read_bytes() for name in ("authority", "key", "certificate"))
    return grpc.secure_channel(address, grpc.ssl_channel_credentials(authority, key, certificate), options)


def explore(channel: grpc.Channel, time_limit_s: float | None) -> api.Mission:
    """Returns the mission as it ended."""
    server = operator_pb2_grpc.OperatorServiceStub(channel)
    spec = api.MissionSpec(explore=api.ExploreTask(), time_limit_s=time_limit_s)
    mission_id = server.SubmitMission(api.SubmitMissionRequest(spec=spec)).mission.id
    # The stream begins with the stored events, so none is missed between the two calls.
    for reply in server.StreamEvents(api.StreamEventsRequest(mission_id=mission_id, follow=True)):
        event = reply.event
        print(f"{event.time_s:7.1f} {event.kind:18} {event.robot or '-':10} {event.message!r}", flush=True)
        if event.kind == "mission_ended":
            break
    mission: api.Mission = server.GetMission(api.GetMissionRequest(id=mission_id)).mission
    return mission


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--server", default="127.0.0.1:7400", metavar="HOST:PORT")
    parser.add_argument("--tls", type=Path, metavar="DIR", help="an operator's folder from `covey pki issue`")
    parser.add_argument("--time-limit", type=float, metavar="SECONDS")
    flags = parser.parse_args()
    try:
        with dial(flags.server, flags.tls) as channel:
            mission = explore(channel, flags.time_limit)
    except OSError as error:
        parser.error(f"--tls: {error}")
    except grpc.RpcError as error:
        sys.exit(f"{parser.prog}: {flags.server}: {error.code().name}: {error.details()}")
    print(f"mission {mission.id}: {api.MissionState.Name(mission.state)}, {mission.explored_m2:.1f} m2")
    return 0 if mission.state == api.MISSION_STATE_COMPLETE else 1


if __name__ == "__main__":
    sys.exit(main())
