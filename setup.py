"""Builds the optional kernel. Everything else is in pyproject.toml.

SYMALS_KERNEL=0 leaves it out.
SYMALS_STRICT_BUILD=1 makes a warning or a failed build an error, as CI needs.
SYMALS_KERNEL_FLAGS adds flags for the compiler and the linker, such as sanitizers.
"""

import os
import platform
from concurrent.futures import ThreadPoolExecutor
from glob import glob

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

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


class SideBySide(build_ext):
    """setuptools compiles the files of one extension in turn."""

    def build_extension(self, extension):
        compile_files = self.compiler.compile

        def compile_each(sources, **settings):
            with ThreadPoolExecutor(os.cpu_count()) as pool:
                objects = pool.map(lambda source: compile_files([source], **settings), sources)
                return [name for own in objects for name in own]

        self.compiler.compile = compile_each
        super().build_extension(extension)


def kernel():
    extension = Extension(
        "symals.kernel.native",
        [f"{KERNEL}/native.pyx", *sorted(glob(f"{KERNEL}/*/*.cpp"), reverse=True)],
        language="c++",
        depends=sorted(glob(f"{KERNEL}/**/*.hpp", recursive=True)),
        extra_compile_args=flags + extra_flags,
        extra_link_args=extra_flags,
    )
    (compiled,) = cythonize([extension], build_dir=BUILD, include_path=["src"])
    # Cython copies the headers there. With the originals in reach too, Clang would read some twice.
    compiled.include_dirs = [f"{BUILD}/{KERNEL}"]
    compiled.optional = not is_strict
    return compiled


has_kernel = os.environ.get("SYMALS_KERNEL") != "0"
setup(ext_modules=[kernel()] if has_kernel else [], cmdclass={"build_ext": SideBySide})
