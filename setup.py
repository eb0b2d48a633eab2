"""The C extension. Everything else is in pyproject.toml."""

import compileall
from glob import glob

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext


class BuildWithBytecode(build_ext):
    """In an editable install, compile the Python too: where it may not write bytecode, each run would."""

    def run(self) -> None:
        super().run()
        if self.inplace or self.editable_mode:
            compileall.compile_dir("comsr_codec", quiet=1)


setup(
    cmdclass={"build_ext": BuildWithBytecode},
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
