"""Adds the compiled kernels to the build. Everything else is in pyproject.toml."""

import os
import sys

from setuptools import setup

sys.path.insert(0, os.path.dirname(os.path.abspath(__file__)))

from building.command import BuildKernels, extensions  # noqa: E402

setup(ext_modules=extensions(), cmdclass={"build_ext": BuildKernels})
