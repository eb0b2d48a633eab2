"""Coverage-guided fuzzing of the decoders, the parsers and the kernels under them.

    tools/sanitized --fuzzer python tools/fuzz TARGET CORPUS_FOLDER [--seeds PATTERN] -max_total_time=600

docs/development.md lists the targets. Further flags go to libFuzzer. Needs clang and atheris.
"""

import argparse
import pkgutil
import sys
import threading
from fnmatch import fnmatch
from importlib import import_module
from pathlib import Path

import atheris

TARGETS = {
    "kernel": ("fuzz_kernels", ()),
    "block": ("fuzz_blocks", ("_coding",)),
    "reference": ("fuzz_blocks", ("_coding",)),
    "container": ("fuzz_container", ("_container",)),
    "rules": ("fuzz_rules", ()),
    "code": ("fuzz_rules", ()),
    "dictionary": ("fuzz_dictionaries", ("_dictionary",)),
    "message": ("fuzz_dictionaries", ("_dictionary",)),
    "parse": ("fuzz_parsers", ()),
    "pack": ("fuzz_parsers", ("_layout",)),
    "fields": ("fuzz_fields", ()),
    "search": ("fuzz_search", ()),
    "log": ("fuzz_fields", ()),
}
"""Each one's module, and the stages whose Python guides the fuzzer as the kernels do. That slows them."""


def instrument(stages: tuple[str, ...]) -> None:
    """Import all their modules now: those imported on first use would be missed."""
    packages = [f"comsr_codec.{stage}" for stage in stages]
    with atheris.instrument_imports(include=packages or ["nothing"]):
        for package in packages:
            for module in pkgutil.walk_packages(import_module(package).__path__, package + "."):
                import_module(module.name)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, allow_abbrev=False)
    parser.add_argument("target", choices=TARGETS)
    parser.add_argument("corpus", type=Path)
    parser.add_argument("--seeds", default="*", help="start only from the seeds with such names")
    arguments, more_flags = parser.parse_known_args()
    module, stages = TARGETS[arguments.target]
    sys.path.append(str(Path(__file__).resolve().parents[2] / "spec"))
    instrument(stages)
    # Starting a thread costs more under AddressSanitizer than all the rest of a run.
    threading.Thread.start = threading.Thread.run  # type: ignore[method-assign]
    threading.Thread.join = lambda *_: None  # type: ignore[method-assign]
    run, seeds = getattr(import_module(module), arguments.target.upper())
    arguments.corpus.mkdir(parents=True, exist_ok=True)
    for number, (name, seed) in enumerate(seeds()):
        if fnmatch(name, arguments.seeds):
            (arguments.corpus / f"seed-{name}-{number}").write_bytes(seed)
    flags = [
        f"-artifact_prefix={arguments.corpus}-",
        "-max_len=4000",
        "-timeout=20",
        "-rss_limit_mb=2048",
        "-malloc_limit_mb=400",
        "-detect_leaks=0",
        "-entropic_scale_per_exec_time=1",
        "-print_final_stats=1",
    ]
    atheris.Setup([sys.argv[0], *flags, *more_flags, str(arguments.corpus)], run)
    atheris.Fuzz()


if __name__ == "__main__":
    main()
