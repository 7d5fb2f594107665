"""Keeps text as text in each format that optlab writes."""

import re
from html import escape

_MATHS = {
    "−": "-", "·": r"\cdot", "×": r"\times", "≤": r"\le", "≥": r"\ge", "≈": r"\approx",
    "≠": r"\ne", "→": r"\to", "∈": r"\in", "∞": r"\infty", "±": r"\pm", "∇": r"\nabla",
    "‖": r"\|", "′": "'", "″": "''", "‴": "'''", "²": "^2", "³": "^3", "⁴": "^4", "ᵀ": "^T",
    "√": r"\surd", "Δ": r"\Delta", "α": r"\alpha", "β": r"\beta", "δ": r"\delta",
    "ε": r"\varepsilon", "λ": r"\lambda", "π": r"\pi", "τ": r"\tau", "φ": r"\varphi",
    "γ": r"\gamma", "θ": r"\theta", "μ": r"\mu", "ρ": r"\rho", "σ": r"\sigma", "ω": r"\omega",
    "<": "<", ">": ">", "|": "|",
}  # fmt: skip
_LATEX = str.maketrans(
    {symbol: f"${command}$" for symbol, command in _MATHS.items()}
    | {symbol: "\\" + symbol for symbol in "&%$#_{}"}
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
    | {"[": "{[}", "]": "{]}", "*": "{*}", "…": r"\dots{}", "\n": " ", "\r": " ", "ʼ": "'"}
)


def html(text: str) -> str:
    return escape(text).replace("$", "&#36;")


def markdown(text: str) -> str:
    return re.sub(r"([\\`*_\[\]|$~])", r"\\\1", escape(" ".join(text.split()), quote=False))


def spreadsheet(text: str) -> str:
    """A spreadsheet would run a cell that starts like a formula."""
    return "'" + text if text.lstrip().startswith(("=", "+", "-", "@")) else text


def latex(text: str) -> str:
    return text.translate(_LATEX)


def latex_heading(name: str) -> str:
    """Sets x1 as x with an index, and f(x) as mathematics."""
    if match := re.fullmatch(r"([a-zA-Z])(\d+)", name):
        return f"${match[1]}_{{{match[2]}}}$"
    return f"${name}$" if re.fullmatch(r"[a-zA-Z](\([a-z]\))?", name) else latex(name)


def latex_number(numeral: str) -> str:
    mantissa, _, exponent = numeral.replace(",", "{,}").partition("e")
    return f"${mantissa}\\cdot10^{{{int(exponent)}}}$" if exponent else f"${mantissa}$"
