#!/usr/bin/python3
"""A `grpc` backend: server.py ADDRESS [TLS_DIR]

Needs Debian's python3-grpcio, python3-protobuf and protobuf-compiler. With TLS_DIR, a player's folder
from `nashctl certs`, it takes only callers with a certificate of the same authority.
"""

import importlib
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import grpc

DEMAND = {"pump1": 12.0, "pump2": 20.0, "pump3": 31.0}


def cost(player: str, flows: dict[str, float]) -> float:
    """Missing the demand, plus pumping against a pressure that all flows raise."""
    return (flows[player] - DEMAND[player]) ** 2 + 0.1 * sum(flows.values()) * flows[player]


def compile_messages() -> Any:
    """A real service would run protoc once, when it is built."""
    protos = Path(__file__).resolve().parents[2] / "proto/nashd/v1"
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(["protoc", f"-I{protos}", f"--python_out={folder}", "cost.proto"], check=True)
        sys.path.insert(0, folder)
        return importlib.import_module("cost_pb2")


def main(address: str, tls_dir: str = "") -> None:
    messages = compile_messages()

    def measure(request: Any, context: Any) -> Any:
        if request.player not in DEMAND:
            context.abort(grpc.StatusCode.NOT_FOUND, f"no model of {request.player}")
        return messages.CostReply(costs=[
            cost(request.player, {name: action.values[0] for name, action in profile.actions.items()})
            for profile in request.profiles])

    server = grpc.server(ThreadPoolExecutor(4), [grpc.method_handlers_generic_handler(
        "nashd.v1.CostService", {"Measure": grpc.unary_unary_rpc_method_handler(
            measure, messages.CostRequest.FromString, messages.CostReply.SerializeToString)})])
    if tls_dir:
        key, cert, authority = (Path(tls_dir, f"{name}.pem").read_bytes() for name in ("key", "cert", "ca"))
        server.add_secure_port(address, grpc.ssl_server_credentials([(key, cert)], authority, True))
    else:
        server.add_insecure_port(address)
    server.start()
    print(f"serving on {address}", flush=True)
    server.wait_for_termination()


if __name__ == "__main__":
    if len(sys.argv) not in (2, 3):
        sys.exit(__doc__)
    main(*sys.argv[1:])
