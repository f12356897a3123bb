"""Print the lowest version that pyproject.toml admits of each package, as pip's requirements."""

import re
import sys
import tomllib
from pathlib import Path

NOT_INSTALLED = {"dev", "benchmark"}  # Extras that neither the package nor its tests import.

settings = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text("utf-8"))
groups = {
    "build": settings["build-system"]["requires"],
    "run": settings["project"]["dependencies"],
    **settings["project"]["optional-dependencies"],
}
for group, requirements in groups.items():
    for requirement in requirements:
        if requirement.startswith(settings["project"]["name"]):
            continue
        bounded = re.fullmatch(r"([\w.\[\],-]+)[>=]=([\w.]+)(?:,[<!].*)?", requirement)
        if not bounded:
            sys.exit(f"pyproject.toml: {requirement} has no lower bound; write NAME>=VERSION")
        if group not in NOT_INSTALLED:
            print(f"{bounded[1]}=={bounded[2]}")
