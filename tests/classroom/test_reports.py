import errno
import math
import os
import re
import shutil
import subprocess
from functools import partial
from html import unescape
from pathlib import Path

import docx
import pytest

import optlab as ol
from optlab.classroom.reports import document, equations
from optlab.parsing.operations import FUNCTIONS

LAB = "-3x sin(0.75x) + e^(-2x)"
MULTIMODAL = "(x-1)(x-2)(x-3)(x-5)(x-9)(x-10)"
TITLE = r"Ґанок і їжа №1 <script>alert(1)</script> 50% a_b & \input{x} $y$ ~ # ^"
QUICK = {"methods": [ol.brent]}


def text_of(path):
    page = path.read_text(encoding="utf-8").partition("<body>")[2]
    return unescape(re.sub(r"<[^>]+>", "", re.sub("</t[dh]>", "|", page)))


def lab_report(path, **options):
    more = {"multimodal": (MULTIMODAL, 0, 10), "author": "=Мар’яна\x0b😀"}
    return ol.report(path, LAB, 0, "2pi", 1e-3, title=TITLE, **more, **options)


@pytest.fixture
def page(tmp_path):
    """Writes an HTML report and gives its text."""
    return lambda *given, **options: text_of(ol.report(tmp_path / "r.html", *given, **options))


def test_html_has_the_whole_lab_and_needs_nothing_else(tmp_path):
    path = lab_report(tmp_path / "lab.html", conclusions="Brent <b>won</b>.\nBy far.")
    source, text = path.read_text(encoding="utf-8"), text_of(path)
    assert list(tmp_path.iterdir()) == [path]
    assert TITLE in text and "<script" not in source and "<b>" not in source
    assert re.findall(r'(?:src|href)="(.{10})', source) == ["data:image"] * 4
    assert "\\" not in text.replace(TITLE, "")
    assert "f′′(x)=−4.5cos(0.75x)+1.6875xsin(0.75x)+4e−2x" in text and "2π]" in text
    assert "2.7065|−7.2744|minimum|" in text
    assert "1|0.0000|3.8832|1.4833|2.4000|−3.9390|−7.0034|0.6180|" in text
    assert text.count("|ratio|") == 5
    assert "0.001|28|19|18|" in text  # evaluations of dichotomy, golden section and Fibonacci
    assert text.count("|local|") == 5 and "9.5756" in text
    assert text.rstrip().endswith("Conclusions\nBrent <b>won</b>.\nBy far.")


def test_word_has_real_tables_and_equations(tmp_path):
    word = docx.Document(lab_report(tmp_path / "lab.docx", decimal=",", digits=3, language="uk"))
    texts = [paragraph.text for paragraph in word.paragraphs]
    assert texts[0] == TITLE and "6. Висновки" in texts and not texts[-1]
    golden = word.tables[2]
    assert len(golden.rows) == 1 + 18
    row = "1 0,000 3,883 1,483 2,400 −3,939 −7,003 0,618"
    assert [cell.text for cell in golden.rows[2].cells] == row.split()
    assert len(word.inline_shapes) == 4
    formulas = [
        "".join(e.xpath(".//*[local-name()='t']/text()")) for e in word.element.xpath("//m:oMath")
    ]
    assert "0,75" in formulas[0] and not any("\\" in formula for formula in formulas)


@pytest.mark.parametrize("engine", ["pdflatex", "xelatex"])
def test_tex_compiles_and_fits_the_page(tmp_path, engine):
    if not shutil.which(engine) and not (engine == "pdflatex" and os.environ.get("CI")):
        pytest.skip(f"{engine} is not installed")
    f = "x1^2 + cbrt(2 + x2^2) + |x3 - 9|/3 + x3^2 + arsinh(x1*x2)^2"
    methods = {"[50%] a_b & c": ol.nelder_mead, "BFGS": ol.bfgs}
    options = {"title": TITLE, "author": "Ёж 😀", "language": "ru", "decimal": ",", "digits": 12}
    wide = ol.report(tmp_path / "мой отчёт 100%.tex", f, (1, 1, 1), methods=methods, **options)
    assert r"\input{x}" not in wide.read_text(encoding="utf-8")
    assert "Продолжение таблицы" in wide.read_text(encoding="utf-8")
    assert all(re.fullmatch(r"[\w-]+\.png", p.name, re.A) for p in tmp_path.glob("*.png"))
    command = [engine, "-interaction=nonstopmode", "-halt-on-error", "out.tex"]
    shutil.copy(wide, tmp_path / "out.tex")
    done = subprocess.run(command, cwd=tmp_path, capture_output=True)
    log = (tmp_path / "out.log").read_text(encoding="utf-8", errors="replace")
    assert done.returncode == 0, log[-2000:]
    assert "Overfull" not in log
    assert set(re.findall(r"Missing character: There is no (.)", log)) <= {"😀"}


def test_a_variant_of_several_variables_needs_no_arguments(page):
    text = page(ol.variant(5, 11))  # 4x1^2 + 2x1*x2 + 2x2^2 - 3x1 + 3x2
    assert "Lab 11, variant 5." in text and "∂f∂x1=8x1+2x2−3" in text
    assert "x*≈(0.64286,\u2009−1.07143)" in text and "Δ2≈28" in text
    assert "is a local minimum" in text and "The paths" in text
    assert text.count("|converged|") == 6


def test_a_saddle_is_named_and_failures_are_failures(page):
    text = page("x1^2 - x2^2", (1, 0), methods=[ol.newton])
    assert "saddle point" in text and "The method failed (wrong_kind)" in text
    assert "Answer:" not in text


def test_a_callable_a_maximum_and_a_refusal(page):
    methods = [ol.brent, partial(ol.parabola, x2=9)]
    text = page(lambda x: -x * math.log(x), 0, 2, goal="max", methods=methods)
    assert "Find the maximum" in text and "Answer: x = 0.3678" in text
    assert "The method failed (refused)" in text


def test_without_an_interval_no_minimum_is_claimed_for_every_x(page):
    assert "and not for every x" in page("x^3 - 2x^2 + 4", 1, methods=[ol.newton_raphson])


def test_a_long_run_shows_its_head_and_tail(page):
    text = page("x1^2 + 500x2^2", (500, 1), methods=[ol.steepest_descent], max_iter=300)
    assert "the first 45 and the last 15 of 301 rows" in text
    assert "\n300|" in text and "\n200|" not in text


def test_files_are_replaced_only_when_told(tmp_path):
    figure, path = tmp_path / "lab-figure-2.png", tmp_path / "lab.tex"
    figure.write_text("mine")
    with pytest.raises(ol.InputError, match="lab-figure-2.png exists"):
        ol.report(path, ol.variant(1, 15), **QUICK)
    assert list(tmp_path.iterdir()) == [figure] and figure.read_text() == "mine"
    assert ol.report(str(path), ol.variant(1, 15), overwrite=True, **QUICK) == path
    assert figure.read_bytes().startswith(b"\x89PNG")
    with pytest.raises(ol.InputError, match="lab.tex exists"):
        ol.report(path, ol.variant(1, 15))


def test_a_full_disk_spoils_nothing(tmp_path, monkeypatch):
    def write_bytes(path, content):
        if path.suffix == ".tex":
            raise OSError(errno.ENOSPC, "No space left on device")
        path.touch()

    (path := tmp_path / "lab.tex").write_text("mine")
    monkeypatch.setattr(Path, "write_bytes", write_bytes)
    with pytest.raises(ol.InputError, match="No space left"):
        ol.report(path, ol.variant(1, 15), overwrite=True, **QUICK)
    assert list(tmp_path.iterdir()) == [path] and path.read_text() == "mine"


@pytest.mark.parametrize(
    ("name", "options", "cause"),
    [
        ("lab.pdf", {}, "must end in"),
        ("nowhere/lab.tex", {}, "does not exist"),
        ("lab.tex", {"language": "de"}, "language"),
        ("lab.tex", {"decimal": ";"}, "decimal"),
        ("lab.tex", {"digits": -1}, "digits"),
        ("lab.tex", {"title": 5}, "title"),
        ("lab.tex", {"eps": 0}, "eps"),
        ("lab.tex", {"multimodal": ("x^2", 1)}, "multimodal"),
        ("lab.tex", {"methods": [ol.bisection], "goal": "root"}, "goal"),
        ("lab.tex", {"autor": "me"}, "autor"),
    ],
)
def test_bad_requests_are_refused_and_write_nothing(tmp_path, name, options, cause):
    with pytest.raises(ol.InputError, match=cause):
        ol.report(tmp_path / name, "x^2 - 1, x in [0, 2]", **options)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("name", FUNCTIONS)
def test_every_function_is_typeset_without_raw_latex(name):
    f = ol.formula(f"{name}(x/3, pi)" if name in ("min", "max") else f"{name}(x/3 + 1e-30)^2")
    for order in (0, 1, 2):
        text = "".join(equations.mathml(f.derivative(order).latex).itertext())
        assert text and not re.search(r"[\\{}^_]|frac|left|right|cdot|math|floor|ceil|pi", text)


def test_a_long_sum_is_broken_between_its_terms():
    latex = ol.formula(" + ".join(f"(x - {k})^2/(x + 1)" for k in range(1, 30))).latex
    lines = equations.broken(latex)
    assert len(lines) > 2 and "".join(lines) == latex
    assert all(line.startswith(r" + \frac") for line in lines[1:])


def test_translations_keep_the_places_for_values():
    for phrase, translations in document._translations().items():
        assert {text.count("{}") for text in translations.values()} == {phrase.count("{}")}
