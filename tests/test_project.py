"""The project's own files agree with each other and with the package."""

import ast
import re
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

import optlab as ol

ROOT = Path(__file__).parents[1]
LAYERS = ["errors", "parsing", "core", "methods", "analysis", "views", "classroom"]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def test_the_conda_environment_lists_what_pyproject_does():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    wanted = {*project["dependencies"], *project["optional-dependencies"]["test"]}
    listed = re.findall(r"- (\S+>=\S+)", (ROOT / "environment.yml").read_text())
    assert set(listed) == wanted | {"python" + project["requires-python"]}


def test_importing_and_running_loads_numpy_only():
    code = "import sys, optlab; optlab.newton('x^2 + y^4', (1, 1)); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True, cwd=ROOT).split()
    assert not {"scipy", "matplotlib", "ipywidgets", "IPython", "docx", "sympy"} & set(loaded)


@pytest.mark.parametrize("layer", LAYERS[1:])
def test_imports_point_one_way(layer):
    for path in (ROOT / "optlab" / layer).rglob("*.py"):
        package = path.relative_to(ROOT).parts[:-1]
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom):
                base = package[: len(package) - node.level + 1] if node.level else ()
                parts = [*base, *(node.module or node.names[0].name).split(".")]
                if parts[0] == "optlab":
                    assert LAYERS.index(parts[1]) <= LAYERS.index(layer), path
            if isinstance(node, ast.Call) and isinstance(node.func, ast.Name):
                assert node.func.id not in ("eval", "exec", "sympify", "parse_expr"), path


def test_every_public_name_loads_and_is_documented():
    manual = "".join(page.read_text(encoding="utf-8") for page in PAGES)
    for name in ol.__all__:
        assert getattr(ol, name).__doc__ and f"`{name}" in manual, name
    with pytest.raises(AttributeError, match="golden_section"):
        ol.golden_secton  # noqa: B018


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_docs_examples_run_and_their_links_lead_somewhere(page, tmp_path, monkeypatch):
    text, names = page.read_text(encoding="utf-8"), {}
    monkeypatch.chdir(tmp_path)
    for example in re.findall(r"```python\n(.*?)```", text, re.DOTALL):
        exec(example, names)
    for link in re.findall(r"\]\(([\w./-]+\.\w+)[)#]", text):
        assert (page.parent / link).exists(), link
