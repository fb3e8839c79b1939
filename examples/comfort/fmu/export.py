#!/usr/bin/env python3
"""Compiles the house and packs it as an FMU: export.py FILE.fmu [2|3]"""

import platform
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

# In the order of house.h: name, causality, start and unit.
VARIABLES = [("power", "input", 0, "kW"), ("outdoors", "input", 0, "degC"), ("air_capacity", "parameter", 4, "kW.h/K"),
             ("leak", "parameter", 0.4, "kW/K"), ("zone.air.T", "output", 23, "degC"),
             ("zone.walls.T", "local", 23, "degC")]


def description(version: int) -> str:
    lines = []
    for reference, (name, causality, start, unit) in enumerate(VARIABLES):
        kind = {"input": "", "parameter": 'variability="fixed"'}.get(causality, 'initial="exact"')
        head = f'name="{name}" valueReference="{reference}" causality="{causality}" {kind}'
        value = f'start="{start}" unit="{unit}"'
        lines.append(f"<ScalarVariable {head}><Real {value}/></ScalarVariable>" if version == 2
                     else f"<Float64 {head} {value}/>")
    token = "guid" if version == 2 else "instantiationToken"
    return "\n".join([f'<fmiModelDescription fmiVersion="{version}.0" modelName="house" {token}="house-1">',
                      '<CoSimulation modelIdentifier="house"/>', "<ModelVariables>", *lines, "</ModelVariables>",
                      "</fmiModelDescription>"])


def export(path: str, version: int = 3) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        source, library = Path(__file__).with_name(f"fmi{version}.c"), Path(scratch, "house.so")
        subprocess.run(["cc", "-O2", "-ffp-contract=off", "-shared", "-fPIC", source, "-o", library], check=True)
        with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
            archive.writestr("modelDescription.xml", description(version))
            archive.write(library, f"binaries/{'linux64' if version == 2 else platform.machine() + '-linux'}/house.so")


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    export(sys.argv[1], *map(int, sys.argv[2:]))
