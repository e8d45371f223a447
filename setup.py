"""Compile the kernel where a C compiler exists. Everything else is in pyproject.toml."""

from glob import glob

from Cython.Build import cythonize
from setuptools import Extension, setup

kernel = Extension(
    "fast_solver.kernel._native",
    ["fast_solver/kernel/_native.pyx"],
    include_dirs=["fast_solver/kernel"],
    depends=sorted(glob("fast_solver/kernel/*.pxi") + glob("fast_solver/kernel/*.h")),
)
(kernel,) = cythonize([kernel], build_dir="build")
kernel.optional = True  # set here because cythonize drops it; .ci/run asserts that it was built
setup(ext_modules=[kernel])
