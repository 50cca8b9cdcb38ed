"""The build step. Without a C compiler it builds nothing, and the package runs its kernels as Python."""

import os
import re
import subprocess
import sys
from pathlib import Path

from setuptools import Extension as CExtension
from setuptools.command.build_ext import build_ext
from setuptools.errors import BaseError, CCompilerError

from building.modules import Extension
from building.sources import kernel_modules

# Wrapping is what the kernels' random numbers rely on. Without fused multiplies, floats agree between processors.
_FLAGS = ["-O3", "-g0", "-fwrapv", "-fstrict-aliasing", "-ffp-contract=off", "-fno-math-errno", "-w"]


def _switch(name: str) -> bool:
    return os.environ.get(name, "") not in ("", "0")


def extensions() -> list[CExtension]:
    """Their C sources are made later, by the command."""
    return [CExtension(Extension(module).name, []) for module in kernel_modules()]


class BuildKernels(build_ext):
    """FPTSCHED_CHECK_BOUNDS=1 checks every index. FPTSCHED_REQUIRE_KERNELS=1 makes a missing compiler an error."""

    def finalize_options(self) -> None:
        super().finalize_options()
        self.parallel = self.parallel or os.cpu_count()
        self._kernels = {extension.name: extension for extension in map(Extension, kernel_modules())}

    def build_extensions(self) -> None:
        try:
            self._try_compiler()
        except (BaseError, CCompilerError, OSError) as error:
            if _switch("FPTSCHED_REQUIRE_KERNELS"):
                raise
            self.warn(f"no working C compiler, so the kernels will run as Python: {error}")
            self.extensions = []
        super().build_extensions()

    def _try_compiler(self) -> None:
        probe = Path(self.build_temp, "probe.c")
        probe.parent.mkdir(parents=True, exist_ok=True)
        probe.write_text("#include <Python.h>\n")
        self.compiler.compile([str(probe)], output_dir=self.build_temp)

    def build_extension(self, extension: CExtension) -> None:
        kernels, checked = self._kernels[extension.name], _switch("FPTSCHED_CHECK_BOUNDS")
        source = Path(self.build_temp, "kernels", f"{extension.name.replace('.', '_')}.pyx")
        code, text = source.with_suffix(".c"), f"{kernels.text()}# bounds checked: {checked}\n"
        if not (code.exists() and source.read_text("utf-8") == text):
            code.unlink(missing_ok=True)
            source.parent.mkdir(parents=True, exist_ok=True)
            source.write_text(text, "utf-8")
            cython = [sys.executable, "-m", "cython", "--module-name", extension.name, "-o", str(code), str(source)]
            subprocess.run(cython, check=True)
            if kernels.vectorised:  # Cython has no way to put an attribute on a function
                heads = rf"^static (?=\w+ __pyx_f_\w+_({'|'.join(kernels.vectorised)})\(.*\{{$)"
                code.write_text(re.sub(heads, "VECTORISED static ", code.read_text("utf-8"), flags=re.M), "utf-8")
            Path(self.get_ext_fullpath(extension.name)).unlink(missing_ok=True)
        extension.sources = [str(code)]
        extension.define_macros = [("CHECK_BOUNDS", str(int(checked)))]
        if self.compiler.compiler_type != "msvc":
            extension.extra_compile_args = _FLAGS
        super().build_extension(extension)
