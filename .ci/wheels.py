"""Check that zoomlab with `[all]` installs from wheels alone, on each platform and Python.

uv does not know a platform's `platform_version`, so the markers are evaluated here, as pip would
evaluate them on that machine, and uv resolves what they leave.
"""

import os
import subprocess
import sys
import tomllib
from collections.abc import Iterator
from pathlib import Path

from packaging.requirements import Requirement

PROJECT = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text())["project"]
PYTHONS = ["3.11", "3.12", "3.13", "3.14", "3.15"]
# uv's name for it, sys_platform, platform_machine, and the version of macOS.
PLATFORMS = [
    ("x86_64-manylinux_2_28", "linux", "x86_64", 0),
    ("aarch64-manylinux_2_28", "linux", "aarch64", 0),
    ("x86_64-pc-windows-msvc", "win32", "AMD64", 0),
    ("aarch64-pc-windows-msvc", "win32", "ARM64", 0),
    ("x86_64-apple-darwin", "darwin", "x86_64", 13),
    ("x86_64-apple-darwin", "darwin", "x86_64", 15),
    ("aarch64-apple-darwin", "darwin", "arm64", 13),
    ("aarch64-apple-darwin", "darwin", "arm64", 14),
]


def selected(requirements: list[str], machine: dict[str, str]) -> Iterator[str]:
    for requirement in map(Requirement, requirements):
        if requirement.marker and not requirement.marker.evaluate(machine):
            continue
        if requirement.name == PROJECT["name"]:
            for extra in requirement.extras:
                yield from selected(PROJECT["optional-dependencies"][extra], machine)
        else:
            yield f"{requirement.name}{requirement.specifier}"


def resolves(python: str, target: str, system: str, processor: str, macos: int) -> bool:
    machine = {
        "python_version": python,
        "sys_platform": system,
        "platform_machine": processor,
        "platform_version": f"Darwin Kernel Version {macos + 9}.1.0" if macos else "10.0",
    }
    wanted = selected([*PROJECT["dependencies"], "zoomlab[all]"], machine)
    command = [sys.executable, "-m", "uv", "pip", "compile", "-q", "--only-binary", ":all:", "-"]
    command += ["--python", sys.executable, "--python-platform", target, "--python-version", python]
    environment = {**os.environ, "MACOSX_DEPLOYMENT_TARGET": f"{macos}.0"}
    result = subprocess.run(
        command, input="\n".join(wanted), env=environment, text=True, capture_output=True
    )
    if result.returncode:
        print(f"Python {python} on {target} {macos or ''}: {result.stderr}")
    return not result.returncode


if __name__ == "__main__":
    results = [resolves(python, *platform) for platform in PLATFORMS for python in PYTHONS]
    sys.exit(not all(results))
