"""The LaTeX that optlab prints, as MathML: browsers show it, and Word's equations mirror it."""

import re
from collections import deque
from xml.etree.ElementTree import Element

from ...parsing.spelling import GREEK

_TOKEN = re.compile(r"\\(?:begin|end|math\w\w)\{\w+\}|\\[a-zA-Z]+|\\.|\d+(?:(?:\.|\{,\})\d+)?|\S")
_LETTERS = GREEK | {"pi": "π", "varepsilon": "ε", "Delta": "Δ", "partial": "∂", "nabla": "∇"}
_SIGNS = {"-": "−", "cdot": "·", "to": "→", "in": "∈", "approx": "≈", "infty": "∞"}
_SIGNS |= {"lfloor": "⌊", "rfloor": "⌋", "lceil": "⌈", "rceil": "⌉"}
_TEXTS = {"quad": "\u2003", " ": "\u2009", "*": "*", "'": "′"}
_LINE = 62  # symbols that fit across a page


def mathml(latex: str) -> Element:
    return _row(deque(_TOKEN.findall(latex)))


def broken(latex: str) -> list[str]:
    """A long sum as several lines, each after the first beginning with its sign."""
    terms, depth = [""], 0
    for piece in re.split(r"( [+-] |[{}]|\\left|\\right|\\begin|\\end)", latex):
        depth += (piece in ("{", r"\left", r"\begin")) - (piece in ("}", r"\right", r"\end"))
        if depth == 0 and piece in (" + ", " - "):
            terms.append("")
        terms[-1] += piece
    lines = terms[:1]
    for term in terms[1:]:
        if _width(mathml(lines[-1] + term)) > _LINE:
            lines.append("")
        lines[-1] += term
    return lines


def _width(node: Element) -> float:
    widths = [_width(child) for child in node]
    return max(widths) if node.tag == "mfrac" else sum(widths) + len(node.text or "")


def _node(tag: str, *children: Element, text: str | None = None, **attributes: str) -> Element:
    node = Element(tag, attributes)
    node.text = text
    node.extend(children)
    return node


def _row(tokens: deque[str]) -> Element:
    """Everything up to the next closing token, which stays in `tokens`."""
    items: list[Element] = []
    while tokens and tokens[0] not in ("}", "]", "&", r"\\", r"\right", r"\end{pmatrix}"):
        if tokens[0] in ("^", "_"):
            tag, base = "msup" if tokens.popleft() == "^" else "msub", items.pop()
            parts = list(base) if base.tag == "msub" else [base]
            items.append(_node("msubsup" if len(parts) == 2 else tag, *parts, _atom(tokens)))
        else:
            items.append(_atom(tokens))
            if items[-1].text == "−" and len(items) > 1 and items[-2].text in ("=", "≈", "\u2009"):
                items[-1].set("form", "prefix")
    return _node("mrow", *items)


def _closed(tokens: deque[str]) -> tuple[Element, str]:
    return _row(tokens), tokens.popleft()


def _atom(tokens: deque[str]) -> Element:
    token = tokens.popleft()
    name = token.removeprefix("\\")
    if token == "{":
        return _closed(tokens)[0]
    if token == r"\frac":
        return _node("mfrac", _atom(tokens), _atom(tokens))
    if token == r"\sqrt" and tokens[0] == "[":
        tokens.popleft()
        degree = _closed(tokens)[0]
        return _node("mroot", _atom(tokens), degree)
    if token == r"\sqrt":
        return _node("msqrt", _atom(tokens))
    if token == r"\left":
        return _fenced(_atom(tokens).text, _closed(tokens)[0], _atom(tokens).text)
    if token == r"\begin{pmatrix}":
        return _fenced("(", _matrix(tokens), ")")
    if token[0].isdigit():
        return _node("mn", text=token.replace("{,}", ","))
    if name in _TEXTS:
        return _node("mtext", text=_TEXTS[name])
    if name in _SIGNS or not name[0].isalpha():
        return _node("mo", text=_SIGNS.get(name, name))
    if token[0] != "\\" or name in _LETTERS:
        return _node("mi", text=_LETTERS.get(name, name))
    return _node("mi", text=re.sub(r"math\w\w\{|\}", "", name), **{"class": "name"})


def _fenced(opening: str | None, inside: Element, closing: str | None) -> Element:
    left, right = _node("mo", text=opening), _node("mo", text=closing)
    return _node("mrow", left, inside, right, **{"class": "fenced"})


def _matrix(tokens: deque[str]) -> Element:
    table, end = _node("mtable"), r"\\"
    while end != r"\end{pmatrix}":
        if end == r"\\":
            table.append(_node("mtr"))
        cell, end = _closed(tokens)
        table[-1].append(_node("mtd", cell))
    return table
