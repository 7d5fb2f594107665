import csv
import io

import pytest

import optlab as ol
from tests.cases import LAB, QUADRATIC

RUN = ol.golden_section(LAB, 0, "2pi", 1e-3)


def test_the_four_exports_hold_the_same_row():
    table = ol.table(RUN)
    assert table.to_csv().splitlines()[:2] == [
        "k,a,b,x1,x2,f1,f2,ratio",
        "0,0.0000,6.2832,2.4000,3.8832,-7.0034,-2.6461,",
    ]
    assert "| 1 | 0.00 | 3.88 | 1.48 | 2.40 | -3.94 | -7.00 | 0.62 |" in table.to_markdown(digits=2)
    assert "<td>1</td><td>0,0000</td><td>3,8832</td>" in table.to_html(decimal=",")
    assert r"$1$ & $0{,}0$ & $3{,}9$" in table.to_latex(digits=1, decimal=",")
    assert "1;0,00;3,88;1,48" in ol.table(RUN, digits=2, decimal=",").to_csv()


def test_digits_follow_eps_and_tiny_values_keep_theirs():
    assert "2.7064756" in ol.table(ol.brent(LAB, 0, 6, 1e-7)).to_csv()
    assert "2.500e-09" in ol.Table(["h"], [[2.5e-9]]).to_csv()
    assert r"2.500\cdot10^{-9}" in ol.Table(["h"], [[2.5e-9]]).to_latex()


def test_vectors_get_a_column_a_variable():
    assert ol.table(ol.bfgs("u^2 + v^2", (1, 2))).columns[:6] == ("k", "u", "v", "f(x)", "g1", "g2")
    wide = ol.table(ol.bfgs(lambda x: x @ x, range(30)))
    assert "x30" in wide.to_csv() and "x15" not in repr(wide)
    assert ol.table(ol.dfp(QUADRATIC, (0, 0)), notes=True).rows[1][-1].startswith("A step of")


def test_a_long_run_shows_head_and_tail_and_exports_all():
    run = ol.fixed_point("x^2", 1, 1e-300, alpha=1e-5, max_iter=100_000)
    shown = run._repr_html_()
    assert shown.count("<tr>") < 40 and "<td>0</td>" in shown and "<td>100000</td>" in shown
    assert ol.table(run).to_csv().count("\n") == 100_002


def test_text_stays_text():
    nasty = "=1+1 <script> 5% a_b & $x$ |"
    table = ol.Table([nasty], [[nasty]], title=nasty)
    assert "<script>" not in table.to_html() + table.to_markdown() and "$" not in table.to_html()
    assert table.to_latex().count(r"5\% a\_b \& \$x\$") == 3
    assert list(csv.reader(io.StringIO(table.to_csv()))) == [["'" + nasty]] * 2
    assert table.to_markdown().count(r"\|") == 3


@pytest.mark.parametrize(
    ("attempt", "cause"),
    [
        (lambda: ol.table(RUN).to_csv(digits=-1), "digits"),
        (lambda: ol.table(RUN, decimal=";"), "decimal"),
        (lambda: ol.table("x^2"), "result"),
        (lambda: ol.Table("ab", [[1]]), "2 cells"),
    ],
)
def test_refusals(attempt, cause):
    with pytest.raises(ol.InputError, match=cause):
        attempt()
