"""Print a pin to the floor of everything that building or using ringnet installs, as pyproject.toml has them."""

import re
import sys
import tomllib
from pathlib import Path

NOT_FOR_USERS = {"dev", "benchmarks"}

settings = tomllib.loads(Path(sys.argv[1]).read_text(encoding="utf-8"))
requirements = settings["build-system"]["requires"] + settings["project"]["dependencies"]
for extra, more in settings["project"]["optional-dependencies"].items():
    requirements += [] if extra in NOT_FOR_USERS else more
for requirement in requirements:
    found = re.fullmatch(r"([\w.\[\]-]+)>=([\w.]+)[^;]*(;.*)?", requirement)
    if not found:
        sys.exit(f'"{requirement}" has no floor; write it as NAME>=VERSION')
    print(f"{found[1]}=={found[2]}{found[3] or ''}")
