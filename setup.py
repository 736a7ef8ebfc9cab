"""Builds the optional kernel. Everything else is in pyproject.toml.

SYMALS_STRICT_BUILD=1 makes a warning or a failed build an error, as CI needs.
SYMALS_KERNEL_FLAGS adds flags for the compiler and the linker, such as sanitizers.
"""

import os
import platform
from glob import glob

from Cython.Build import cythonize
from setuptools import Extension, setup

KERNEL = "src/symals/kernel"
BUILD = "build/cython"
is_strict = os.environ.get("SYMALS_STRICT_BUILD") == "1"

extra_flags = os.environ.get("SYMALS_KERNEL_FLAGS", "").split()

# Fused arithmetic would round differently from Python, and from one processor to the next.
flags = ["-std=c++17", "-O3", "-g0", "-fvisibility=hidden", "-ffp-contract=off"]
if platform.machine() == "x86_64":
    flags.append("-mpopcnt")
if is_strict:
    flags += "-Wall", "-Wextra", "-Werror"

extension = Extension(
    "symals.kernel.native",
    [f"{KERNEL}/native.pyx"],
    language="c++",
    depends=sorted(glob(f"{KERNEL}/**/*.hpp", recursive=True)),
    extra_compile_args=flags + extra_flags,
    extra_link_args=extra_flags,
)
(compiled,) = cythonize([extension], build_dir=BUILD, include_path=["src"])
# Cython copies the headers there. With the originals in reach too, Clang would read some twice.
compiled.include_dirs = [f"{BUILD}/{KERNEL}"]
compiled.optional = not is_strict
setup(ext_modules=[compiled])
