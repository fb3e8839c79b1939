"""A `process` backend: a home's bill for a charging plan, from hourly loads and prices in a CSV file."""

import argparse
import csv
import io
import json
import re
import sys
from pathlib import Path

CONGESTION = 0.004  # What each kW of charging on the feeder adds to the price.
WEAR = 0.002  # Of the battery, per squared kW.


def decode(data: bytes) -> str:
    if data[:2] in (b"\xff\xfe", b"\xfe\xff"):
        return data.decode("utf-16")
    if b"\0" in data[:2]:
        return data.decode("utf-16-be" if data[0] == 0 else "utf-16-le")
    try:
        return data.decode("utf-8-sig")
    except UnicodeDecodeError:
        return data.decode("cp1252")


def label(cell: str) -> str:
    """'Home 1 (kWh)' is the column of home1."""
    return re.sub(r"[\W_]", "", re.sub(r"[(\[].*", "", cell)).casefold()


def find_table(text: str, names: list[str]) -> tuple[str, list[tuple[int, list[str]]]]:
    """The delimiter, and below the header the line number and named cells of each row that has any."""
    for delimiter in ",;\t|":
        reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)
        rows = [(reader.line_num, row) for row in reader if any(cell.strip() for cell in row)]
        for index, (_, header) in enumerate(rows):
            labels = [label(cell) for cell in header]
            if not all(label(name) in labels for name in names):
                continue
            if any(labels.count(label(name)) > 1 for name in names):
                raise ValueError(f"one of the columns {names} is there twice")
            table = []
            for line, row in rows[index + 1:]:
                if any(cell.strip() for cell in row[len(header):]):
                    raise ValueError(f"line {line} has more cells than the header; is a decimal comma unquoted?")
                row += [""] * len(header)
                table.append((line, [row[labels.index(label(name))].strip() for name in names]))
            return delimiter, table
    raise ValueError(f"no header row has the columns {names}")


def read_columns(path: Path, names: list[str], first_row: int, count: int) -> list[list[float]]:
    """Reads CSV as spreadsheets save it, and refuses to guess at a number."""
    delimiter, table = find_table(decode(path.read_bytes()), names)
    if first_row < 1 or len(table) < first_row - 1 + count:
        raise ValueError(f"{count} rows are needed from row {first_row} on, but there are {len(table)}")
    table = table[first_row - 1:][:count]
    marked = [(line, cell) for line, cells in table for cell in cells if re.search("[.,]", cell)]
    marks = {mark for _, cell in marked for mark in ".," if mark in cell}
    could_be_thousands = marks == {"." if delimiter == ";" else ","} and all(
        re.fullmatch(r"-?[1-9]\d{0,2}[.,]\d{3}", cell) for _, cell in marked)
    if len(marks) > 1 or could_be_thousands:
        line, cell = next((entry for entry in marked if "," in entry[1]), marked[0])
        raise ValueError(f"line {line}: '{cell}' is ambiguous; use one decimal mark and no thousands separator")
    for line, cells in table:
        for name, cell in zip(names, cells):
            if not re.fullmatch(r"[-+]?(\d+[.,]?\d*|[.,]\d+)([eE][-+]?\d+)?", cell):
                raise ValueError(f"line {line}: {name} is '{cell}', which is not a plain number")
    return [[float(cells[column].replace(",", ".")) for _, cells in table] for column in range(len(names))]


def bill(prices: list[float], loads: list[float], player: str, profile: dict[str, list[float]]) -> float:
    total = 0.0
    for hour, charging in enumerate(profile[player]):
        price = prices[hour] + CONGESTION * sum(plan[hour] for plan in profile.values())
        total += price * (loads[hour] + charging) + WEAR * charging ** 2
    return total


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("csv", type=Path)
    parser.add_argument("--first-row", type=int, default=1, help="counted from 1, below the header")
    options = parser.parse_args()
    for line in sys.stdin:
        request = json.loads(line)
        player, profiles = request["player"], request["profiles"]
        try:
            # Read each time, so that a recheck sees new prices.
            prices, loads = read_columns(options.csv, ["price", player], options.first_row,
                                         len(profiles[0][player]))
            reply: object = {"costs": [bill(prices, loads, player, profile) for profile in profiles]}
        except (OSError, ValueError, csv.Error) as error:
            reply = {"error": f"{options.csv}: {error}"}
        print(json.dumps(reply), flush=True)


if __name__ == "__main__":
    main()
