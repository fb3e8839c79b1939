"""How long a day's bill in quarter hours takes to evaluate, as vectors and term by term."""

import json
import subprocess
import tempfile

from common import TOOLS, print_table

PRICES = [0.2 + step % 7 / 100 for step in range(96)]
FORMS = {"As vectors": "sum((price + 0.01*total)*x + 0.002*x^2)",
         "As 96 terms": " + ".join(f"({price} + 0.01*total_{k})*x_{k} + 0.002*x_{k}^2"
                                   for k, price in enumerate(PRICES, 1))}


def microseconds(formula: str) -> float:
    player = {"name": "car{i}", "count": 5, "action": {"min": 0, "max": 7, "size": 96}, "cost": {"expression": formula}}
    with tempfile.NamedTemporaryFile("w", suffix=".yaml") as file:
        json.dump({"parameters": {"price": PRICES}, "players": [player]}, file)
        file.flush()
        return float(subprocess.check_output([TOOLS / "formula_speed", file.name]))


if __name__ == "__main__":
    print_table(["Formula", "Per evaluation"], ([form, f"{microseconds(text):.2f} µs"] for form, text in FORMS.items()))
