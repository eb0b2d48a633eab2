"""The C extension. Everything else is in pyproject.toml."""

import compileall
import os
from concurrent.futures import ThreadPoolExecutor
from glob import glob

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext


class Build(build_ext):
    def build_extension(self, extension: Extension) -> None:
        """Compile on every core: setuptools does that only across extensions, and there is one."""
        compile_serially = self.compiler.compile

        def compile_in_parallel(sources: list[str], **options: object) -> list[str]:
            with ThreadPoolExecutor(os.cpu_count()) as pool:
                return list(pool.map(lambda source: compile_serially([source], **options)[0], sources))

        self.compiler.compile = compile_in_parallel
        super().build_extension(extension)

    def run(self) -> None:
        """In an editable install, compile the Python too: where it may not write bytecode, each run would."""
        super().run()
        if self.inplace or self.editable_mode:
            compileall.compile_dir("comsr_codec", quiet=1)


setup(
    cmdclass={"build_ext": Build},
    ext_modules=[
        Extension(
            "comsr_codec._kernels",
            sources=sorted(glob("comsr_codec/_native/**/*.c", recursive=True)),
            depends=sorted(glob("comsr_codec/_native/**/*.h", recursive=True)),
            define_macros=[("Py_LIMITED_API", "0x030B0000")],
            py_limited_api=True,
            # The models' vector code is written by hand; what the compiler adds to it is slower.
            extra_compile_args=["-std=gnu11", "-O3", "-g0", "-fvisibility=hidden", "-fno-tree-slp-vectorize"],
        )
    ],
    options={"bdist_wheel": {"py_limited_api": "cp311"}},
)
