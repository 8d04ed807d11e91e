"""Builds the Python package's extension and libraries with CMake. CMAKE_ARGS adds to its arguments."""

import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

ROOT = Path(__file__).resolve().parent


def version() -> str:
    return str(re.findall(r"project\(mullion VERSION (\S+)", (ROOT / "CMakeLists.txt").read_text())[0])


def cmake_settings() -> list[str]:
    settings = [
        "-DMULLION_WHEEL=ON",
        "-DMULLION_PYTHON=ON",
        "-DMULLION_TESTS=OFF",
        f"-DPython_EXECUTABLE={sys.executable}",
        "-DCMAKE_INSTALL_LIBDIR=lib",
        "-DCMAKE_PLATFORM_NO_VERSIONED_SONAME=ON",  # A wheel can't hold links.
    ]
    if shutil.which("ninja") and "CMAKE_GENERATOR" not in os.environ:
        settings.append("-GNinja")
    try:
        import pybind11

        settings.append(f"-DMULLION_PYBIND11_FALLBACK={pybind11.get_cmake_dir()}")
    except ImportError:
        pass  # CMake looks for the system's.
    return settings + shlex.split(os.environ.get("CMAKE_ARGS", ""))


class BuildWithCMake(build_ext):  # type: ignore[misc]
    def run(self) -> None:
        if not shutil.which("cmake"):
            sys.exit("Mullion needs CMake and a C++ compiler; docs/python.md lists the packages to install.")
        package = Path(self.get_ext_fullpath("mullion._core")).resolve().parent
        jobs = os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL") or str(len(os.sched_getaffinity(0)))
        with tempfile.TemporaryDirectory() as build:
            for arguments in (
                ["-S", str(ROOT), "-B", build, *cmake_settings()],
                ["--build", build, "--target", "mullion_python", "--parallel", jobs],
                ["--install", build, "--component", "wheel", "--prefix", str(package), "--strip"],
            ):
                subprocess.run(["cmake", *arguments], check=True)


setup(
    version=version(),
    ext_modules=[Extension("mullion._core", [])],
    cmdclass={"build_ext": BuildWithCMake},
    options={"build": {"build_base": "build-wheel"}},  # build/ is CMake's.
)
