"""The `optlab` command: copy the course to a working folder, and open it in JupyterLab."""

import argparse
import os
import shutil
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

_PACKAGE = Path(__file__).resolve().parents[1]
# A wheel carries the notebooks inside the package; a checkout has them beside it.
_COURSE = (
    _PACKAGE / "notebooks" if (_PACKAGE / "notebooks").is_dir() else _PACKAGE.parent / "notebooks"
)
_FIRST = "00_start_here.ipynb"


def main(argv: Sequence[str] | None = None) -> int:
    options, passed_on = _parse(list(sys.argv[1:] if argv is None else argv))
    folder = Path(options.folder).expanduser().resolve()
    try:
        copied, kept = _copy(folder, options.solutions)
    except OSError as error:
        print(f"optlab: cannot copy the course to {folder}: {error.strerror}.", file=sys.stderr)
        return 1
    print(f"The course is in {folder} ({copied} copied, {kept} left as they were).", flush=True)
    return 0 if options.copy_only else _open(folder, passed_on)


def keep_pictures(model: dict[str, Any], **_: Any) -> None:
    """Jupyter's pre-save hook: store an explorer as its picture alone.

    A stored widget outlives its kernel, and then opens as "model not found".
    """
    notebook = model.get("content") if model.get("type") == "notebook" else None
    for cell in (notebook or {}).get("cells", ()):
        for output in cell.get("outputs", ()):
            data = output.get("data", {})
            if "".join(data.get("text/plain", "")).startswith("<optlab explorer"):
                data.pop("application/vnd.jupyter.widget-view+json", None)


def _parse(words: list[str]) -> tuple[argparse.Namespace, list[str]]:
    parser = argparse.ArgumentParser(
        prog="optlab",
        description="Copy the course to FOLDER and open it. No file there is ever replaced.",
        epilog="Other flags, such as --port=8890 or --no-browser, pass on to JupyterLab.",
        allow_abbrev=False,
    )
    parser.add_argument(
        "folder", nargs="?", default="optlab-course", metavar="FOLDER", help="default: %(default)s"
    )
    parser.add_argument("--copy-only", action="store_true", help="stop after copying")
    parser.add_argument("--solutions", action="store_true", help="copy the solutions too")

    # In `--port 8890` the number is the flag's value, not the folder.
    switches = ("--copy-only", "--solutions", "--no-browser", "--allow-root", "--debug", "--help")
    joined: list[str] = []
    for word in words:
        flag = joined[-1] if joined else ""
        waits = flag.startswith("--") and "=" not in flag and flag not in switches
        if waits and not word.startswith("-"):
            joined[-1] += f"={word}"
        else:
            joined.append(word)
    return parser.parse_known_args(joined)


def _copy(folder: Path, solutions: bool) -> tuple[int, int]:
    sources = [*_COURSE.glob("*.ipynb"), *(_COURSE.glob("solutions/*.*") if solutions else ())]
    copied = 0
    for source in sources:
        target = folder / source.relative_to(_COURSE)
        target.parent.mkdir(parents=True, exist_ok=True)
        if os.path.lexists(target):
            continue
        # Through a temporary name, so that a copy cut short is never taken for a student's work.
        partial = target.with_name(f".{target.name}.{os.getpid()}")
        shutil.copyfile(source, partial)
        partial.rename(target)
        copied += 1
    return copied, len(sources) - copied


def _open(folder: Path, passed_on: list[str]) -> int:
    defaults = {
        "--ip": "=127.0.0.1",
        "--LabApp.default_url": f"=/lab/tree/{_FIRST}",
        "--ContentsManager.pre_save_hook": f"={__name__}.{keep_pictures.__name__}",
    }
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        defaults["--allow-root"] = ""
    given = {word.partition("=")[0].replace("ServerApp.", "") for word in passed_on}
    flags = [flag + value for flag, value in defaults.items() if flag not in given]
    command = [sys.executable, "-m", "jupyterlab", *flags, *passed_on]
    # Kernels must find this environment's Python, even if it was never activated.
    os.environ["PATH"] = os.pathsep.join([str(Path(sys.executable).parent), *os.get_exec_path()])
    os.chdir(folder)
    if os.name == "nt":  # there exec would return to the prompt while JupyterLab runs on
        return subprocess.call(command)
    os.execv(sys.executable, command)
