"""Fails if a dependency has a licence that we cannot ship under, or one of ours is unused."""

import json
import re
import subprocess
import sys
import tomllib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from license_expression import Licensing

PERMISSIVE = {
    "0BSD",
    "Apache-2.0",
    "BSD-2-Clause",
    "BSD-3-Clause",
    "BSL-1.0",
    "ISC",
    "MIT",
    "Unicode-3.0",
    "Unlicense",
    "Zlib",
}

Package = dict[str, Any]


def is_permitted(expression: str) -> bool:
    """Whether some choice among its alternatives needs only permissive licences."""
    licensing = Licensing()
    parsed = licensing.parse(expression.replace("/", " OR "))
    if parsed is None:
        return False
    verdicts = {
        symbol: licensing.TRUE if str(symbol) in PERMISSIVE else licensing.FALSE
        for symbol in parsed.get_symbols()
    }
    return bool(parsed.subs(verdicts).simplify() == licensing.TRUE)


def unused(package: Package) -> Iterator[str]:
    folder = Path(package["manifest_path"]).parent
    for dependency in package["dependencies"]:
        within = folder if dependency["kind"] == "dev" else folder / "src"
        use = re.compile(rf"\b{dependency['name'].replace('-', '_')}(::| as )")
        if not any(use.search(file.read_text()) for file in within.rglob("*.rs")):
            yield f"{package['name']} does not use {dependency['name']}"


def faults(packages: list[Package]) -> Iterator[str]:
    for package in packages:
        if not is_permitted(package["license"] or ""):
            yield f"{package['name']} is under {package['license']}"
    ours = [package for package in packages if package["source"] is None]
    for package in ours:
        yield from unused(package)
    wanted = {dependency["name"] for package in ours for dependency in package["dependencies"]}
    offered = tomllib.loads(Path("Cargo.toml").read_text())["workspace"]["dependencies"]
    yield from (f"no package uses {name}" for name in offered.keys() - wanted)


def main() -> None:
    command = "cargo metadata --locked --format-version 1 --filter-platform host-tuple"
    packages = json.loads(subprocess.check_output(command.split()))["packages"]
    if found := list(faults(packages)):
        sys.exit("\n".join(found))
    print(f"{len(packages)} packages: every licence is permissive, and no dependency is unused")


if __name__ == "__main__":
    main()
