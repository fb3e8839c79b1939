"""How time, memory and traffic grow with the number of simulated players."""

from collections.abc import Iterator

from common import hvac, most_measurements, print_table, simulate_timed, traffic

CASES = [(100, "exponential", "best-reply"), (1000, "exponential", "best-reply"), (10_000, "exponential", "best-reply"),
         (100, "star", "best-reply"), (100, "ring", "best-reply"), (100, "exponential", "consensus")]


def rows() -> Iterator[list[str]]:
    for count, topology, method in CASES:
        game = hvac(count, topology=topology, method=method)
        result, seconds, megabytes, _ = simulate_timed(game)
        sent = traffic(game)
        ending = "" if result["outcome"] == "converged" else ", stopped"
        yield [f"{count:,}", topology, method, f"{result['rounds']:,}{ending}", f"{most_measurements(result):,}",
               f"{seconds:.2f} s", f"{megabytes:,.0f} MB", f"{sent.busiest_link / 1e3:,.0f} kB",
               f"{sent.all_links / count / 1e3:,.0f} kB", f"{sent.hops:,}"]


if __name__ == "__main__":
    print_table(["Players", "Topology", "Method", "Rounds", "Measurements", "Time", "Memory", "Busiest link",
                 "Sent per player", "Hops"], rows())
