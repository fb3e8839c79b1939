"""Forwards loopback ports as a distant or narrow link would."""

import argparse
import asyncio
import contextlib
import functools
import time


async def carry(source: asyncio.StreamReader, sink: asyncio.StreamWriter, delay: float, rate: float | None) -> None:
    in_flight: asyncio.Queue[tuple[float, bytes]] = asyncio.Queue()

    async def take_in() -> None:
        with contextlib.suppress(OSError):
            while piece := await source.read(max(1, int(rate / 20)) if rate else 1 << 18):
                await asyncio.sleep(len(piece) / rate if rate else 0)
                in_flight.put_nowait((time.monotonic() + delay, piece))
        in_flight.put_nowait((time.monotonic() + delay, b""))

    intake = asyncio.create_task(take_in())
    with contextlib.suppress(OSError), contextlib.closing(sink):
        while True:
            due, piece = await in_flight.get()
            await asyncio.sleep(due - time.monotonic())
            if not piece:
                break
            sink.write(piece)
            await sink.drain()
    intake.cancel()


async def connect(port: int, options: argparse.Namespace, caller: asyncio.StreamReader,
                  to_caller: asyncio.StreamWriter) -> None:
    with contextlib.suppress(OSError), contextlib.closing(to_caller):
        callee, to_callee = await asyncio.open_connection("127.0.0.1", port)
        await asyncio.gather(carry(caller, to_callee, options.delay, options.rate),
                             carry(callee, to_caller, options.delay, options.rate))


async def serve(options: argparse.Namespace) -> None:
    servers = []
    for route in options.routes:
        outer, inner = map(int, route.split(":"))
        servers.append(await asyncio.start_server(functools.partial(connect, inner, options), "127.0.0.1", outer))
    print("ready", flush=True)
    await asyncio.gather(*(server.serve_forever() for server in servers))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--delay", type=float, default=0, help="seconds, each way")
    parser.add_argument("--rate", type=float, help="bytes per second, each way and connection")
    parser.add_argument("routes", nargs="+", metavar="PORT:TO_PORT")
    asyncio.run(serve(parser.parse_args()))
