"""The line around the expression: item number, goal, left-hand side, variables and interval."""

import re
from functools import partial
from typing import Any, NamedTuple

from optlab.errors import InputError
from optlab.parsing.grammar import Parser
from optlab.parsing.spelling import GREEK, Text, normalise, outside_brackets
from optlab.parsing.tokens import DIGITS, FUNCTION_OF, USUAL_LETTERS, Token, tokenize
from optlab.parsing.tree import Node
from optlab.parsing.values import constant, constants

NAME = r"[a-z]+(?:[0-9]+|\s?_\s?(?:[0-9]+|\{\s?[0-9]+\s?\}))?"
NAMES = rf"{NAME}(?:\s?[,;]\s?{NAME})*"
LABEL = r"(?P<label>[a-z][a-z0-9]*)\s?(?:_\s?\w+|_\{[^{}]*\})?(?:'+|\^\{?\*\}?)?\s?"
ITEM = (
    r"(?:(?:task|variant|problem|exercise|no\.?|#)\s?\d+(?:\.\d+)*[.:)]?"
    r"|\d+(?:\.\d+)*\.?\)|[a-zб-я]\)|1\.\s"
    # A bare number might be a factor, unless a left-hand side or a goal follows it.
    rf"|\(?\d+(?:\.\d+)*(?:[.:)]\s?|\s)(?={LABEL}(?:\([^()]*\))?\s?=(?!\s?0(?![.,]\d))|find)"
    r"|\d+(?:\.\d+)*\.\s(?=m(?:in|ax)(?:imi[sz]e|\s[a-z])))\s?"
)
PROSE = r"(?:(?:find|the|of|objective|function|let|value|point)\b:?\s?)*"
GOAL = (
    r"(?:arg\s?)?(?P<goal>min|max|extr)(?:imi[sz]e|imum|emum)?(?![a-z])"
    r"\s?(?:_\s?(?:\{(?P<under>(?:[^{}]|\{[^{}]*\})*)\}|[a-z]))?:?\s?"
)
HEADERS = [
    r"def\s\w+\s?\((?P<names>[^()]*)\)\s?(?:→[^:]*)?:\s?return\b",
    r"lambda\s(?P<names>[^:]*):",
    r"@\s?\((?P<names>[^()]*)\)",
    rf"(?:[a-z]\s?:\s?)?\(?(?P<names>{NAMES})\)?\s?→(?!\s?(?:min|max|extr)(?![(\[]))",
    rf"{LABEL}[(\[{{]\s?(?P<names>{NAME}_?(?:\s?[,;]\s?{NAME}_?)*)\s?[)\]}}]\s?[=:]",
    rf"{LABEL}=(?!\s?0$)",
    r"=|return\b",
]
LINKS = r"\b(?:on|in|for|over|where|with|from|subject to|s\.t\.)(?![a-z])"
INTERVAL = r"[\[(](?:[^\[\]()≤≥∈]|\([^()]*\))*[\])]"
TAIL_STARTS = [
    rf"→|;|(?<!\d),|,(?!\d)|{LINKS}",
    rf"(?:\s\(|\b){NAME}\s?∈",
    r"(?<=[\w)}])\s(?=(?:\(-?)?[\d.,]+\s?≤)|\n(?=[^\n≤]{1,20}≤)",  # x^2 (0 ≤ x ≤ 1)
    r"(?:(?<=[\d)}])|(?<=\w)\s|(?<=[)}|])\s)(?=\[[^\[\],;]*[,;][^\[\]]*\]\s?(?:$|→))",  # x^2 [0, 1]
    r"\s(?=\(?(?:min|max)\)?(?:$|,))",  # the arrow is often lost in copying
]
FILLER = (
    rf"(?!from)(?:[\s,;:→)]|\((?=min|max)|{LINKS}|\b(?:the|and|interval|segment)\b"
    # Intervals that give no ends: [a; b], a ≤ x ≤ b, the whole line.
    rf"|(?:{NAME}\s?∈\s?)?(?:\[a\s?[,;]\s?b\]\s?=?|\(-∞[,;]\s?\+?∞\))|a\s?≤\s?{NAME}\s?≤\s?b\b"
    rf"|{NAMES}\s?∈\s?r\s?(?:\^\{{?\w+\}}?)?)"
)
END = r"(?:[^≤≥,;→∈()\n]|(?<=\d),(?=\d)|\([^()]*\))+?"
END_STOP = r"(?=$|[;→)\n]|,(?!\d)|(?<!\d),|\sand\b)"
RANGES = [
    rf"\(?(?:(?P<names>{NAMES})\)?\s?(?:∈|=|\sin\b)\s?)?"
    rf"(?P<box>{INTERVAL}(?:\s?[*x]\s?{INTERVAL})*)(?:\^\{{?\d+\}}?)?",
    rf"\(?(?P<low>{END})≤\s?(?P<names>{NAMES})\s?≤(?P<high>{END}){END_STOP}",
    rf"\(?(?P<high>{END})≥\s?(?P<names>{NAMES})\s?≥(?P<low>{END}){END_STOP}",
    rf"(?:(?P<names>{NAME})\s)?from\s(?P<low>{END})\sto\s(?P<high>{END}){END_STOP}",
    rf"a\s?=(?P<low>{END})[,;]?\s?\bb\s?=(?P<high>{END}){END_STOP}",
]
Interval = tuple[float, float]


class Statement(NamedTuple):
    tree: Node
    variables: tuple[str, ...]
    goal: str | None
    bounds: Any  # None, (a, b), or one such pair a variable


def read(typed: str) -> Statement:
    text = normalise(typed)
    if not text.chars:
        raise InputError("Nothing is typed. Write a formula, such as x^2 - 5x + 1.")
    text, clauses = _take_opening(text)
    text, declared, labels = _take_headers(text)
    if tails := outside_brackets("|".join(TAIL_STARTS), text.chars):
        clauses.append(text.cut(tails[0].start()))
        text = text.cut(0, tails[0].start())
    text = _number_components(text.rewrite(r"=\s?0\s?$", ""), declared)
    # A1 and $B$3 are cells, where x1 and e2 are not.
    has_cells = re.search(r"(?<![\w.])[A-DF-H]\$?\d|^\s*=.*\b[A-Wa-d]\$?\d", typed, re.ASCII)
    spreadsheet = bool(has_cells) and not declared and not labels
    cells = re.findall(r"\b[a-w][0-9]+\b", text.chars) if spreadsheet else []
    tokens = tokenize(text, declared or cells)
    tree = Parser(text, tokens, spreadsheet).whole()
    used = [token for token in tokens if token.kind == "variable"]
    for token in used:
        if token.text in labels and token.text not in declared:
            advice = " is on both sides of '='. Write an equation as one side minus the other."
            text.refuse(token.start, token.text, advice)
    variables = _order_variables(text, used, declared, cells)
    return Statement(tree, variables, *_goal_and_bounds(clauses, variables))


def _take_opening(text: Text) -> tuple[Text, list[Text]]:
    """Drop an item number and 'find the', and set a leading goal aside."""
    if re.match(r"\d+\.\s", text.chars) and not re.match(ITEM, text.chars):
        text.refuse(0, "The number", " may be an item number or a factor. Remove it, or write *.")
    text = text.rewrite(rf"^(?:{ITEM})", "").rewrite(rf"^{PROSE}", "")
    if not (goal := re.match(GOAL, text.chars)):
        return text, []
    rest = text.cut(goal.end())
    if rest.chars.startswith(tuple("([{")) and "_" not in goal[0]:
        marks = outside_brackets(r"[,;)\]}]", rest.chars[1:])
        if marks and marks[0][0] in ",;":  # the function min(u, v)
            return text, []
    return rest.rewrite(rf"^{PROSE}", ""), [text.cut(0, goal.end())]


def _take_headers(text: Text) -> tuple[Text, list[str], list[str]]:
    """Strip left-hand sides, as in z = f(x, y) = ..., noting their variables and labels."""
    declared, labels = list[str](), list[str]()
    while match := next(filter(None, (re.match(form, text.chars) for form in HEADERS)), None):
        label, listed = match.groupdict().get("label"), match.groupdict().get("names")
        if label and _is_expression(label):
            break  # an equation: cos(x) = x
        if listed:
            declared = _names(re.sub(r":[^,]*", "", listed))  # without Python's annotations
            is_valid = all(re.fullmatch(r"[a-z]+[0-9]*", name) for name in declared)
            stems = {name.rstrip(DIGITS) for name in declared}
            is_taken = stems & set(FUNCTION_OF) or {"e", "pi"} & set(declared)
            if not is_valid or is_taken or len(set(declared)) < len(declared):
                advice = " must be different names, such as x, y or x1, x2."
                text.refuse(match.start("names"), "The variables", advice)
        if label in declared:
            text.refuse(0, label, " names both the function and its variable. Write f(x) = ...")
        labels += _names(match[0][:-1]) if label and not listed else [label] if label else []
        text = text.cut(match.end()).rewrite(r"^\s", "")
    return text, declared, labels


def _is_expression(label: str) -> bool:
    """Whether what looks like a function's name is really a piece of formula: cos, lnx, x2."""
    stem = label.rstrip(DIGITS)
    if stem in FUNCTION_OF or (stem[0] in USUAL_LETTERS and stem[1:] in FUNCTION_OF):
        return True
    return "x" in label and not re.fullmatch(r"[fgh]?x|expr|[a-z]max", label)


def _names(listed: str) -> list[str]:
    return re.split("[,;]", re.sub(r"[\s_{}]", "", listed))


def _number_components(text: Text, vectors: list[str]) -> Text:
    """Python's x[0], x[1] and MATLAB's x(1), x(2) are x1, x2."""
    for name, opener in dict.fromkeys(re.findall(r"([a-z]+)(\[(?=[01]\])|\((?=1\)))", text.chars)):
        if name in vectors or (len(name) == 1 and name != "e"):
            shift = int(f"{name}[0]" in text.chars)
            index = r"\[([0-9]{1,3})\]" if opener == "[" else r"\(([0-9]{1,3})\)"
            text = text.rewrite(rf"(?<![a-z]){name}{index}", partial(_component, name, shift))
    return text


def _component(name: str, shift: int, match: re.Match[str]) -> str:
    return f"{name}_{{{int(match[1]) + shift}}}"


def _order_variables(
    text: Text, used: list[Token], declared: list[str], cells: list[str]
) -> tuple[str, ...]:
    names = {token.text for token in used}
    stems = {name.rstrip(DIGITS) for name in names}
    if len(declared) == 1 and stems == set(declared) and declared[0] not in names:
        declared = []  # f(x) = x1^2 + x2^2, where x is the vector
    if not names and not declared:
        raise InputError("The formula has no variable. Use x, or write f(x) = 7 for a constant.")
    for token in used:
        name, stem = token.text, token.text.rstrip(DIGITS)
        index = name[len(stem) :]
        if name in declared or name in cells:
            continue
        has_subscript = re.match(r"\s?_", text.chars[token.start + len(stem) :])
        has_gap = index not in ("", "0", "1") and f"{stem}{int(index) - 1}" not in names
        is_stray = has_gap or (index not in ("", "0", "1") and (stem in names or declared))
        if is_stray and not has_subscript:
            power = (
                f"{stem}^{index}" if stem in names or "0" in index else f"{name[:-1]}^{name[-1]}"
            )
            power = f"{stem}1^2" if index == "21" else power  # the power was copied first
            advice = f". Did you mean {power}? If {name} is a variable, list it in f(...) =."
            text.refuse(token.start, "A power may have been lost in copying", advice)
        is_parameter = stem not in USUAL_LETTERS and stems & set("xyz")
        if declared or is_parameter or (index and stem in names):
            listed = ", ".join(declared + sorted(names - set(declared)))
            advice = f". Put a number in its place, or begin with f({listed}) =."
            text.refuse(token.start, f"The letter {name} has no value", advice)
    return tuple(declared or sorted(names, key=_natural_order))


def _natural_order(name: str) -> tuple[int, str, int]:
    stem = name.rstrip(DIGITS)
    return [*GREEK, stem].index(stem), stem, int(name[len(stem) :] or -1)


def _goal_and_bounds(clauses: list[Text], variables: tuple[str, ...]) -> tuple[str | None, Any]:
    goal, box = None, dict[str, Interval]()
    for text in clauses:
        text = text.rewrite(r"(?<=[a-z])\s?_\s?(?:[ijk]\b|\{[ijk]\})", "")  # x_i: every x
        while text.chars:
            if match := re.match(GOAL, text.chars):
                if goal not in (None, match["goal"]):
                    text.refuse(0, "A second goal", " contradicts the first. Keep one.")
                goal = match["goal"]
                if match["under"] and not re.fullmatch(rf"\s?{NAMES}\s?", match["under"]):
                    clauses.append(text.cut(*match.span("under")))
            elif match := re.match(FILLER, text.chars):
                pass
            elif match := next(filter(None, (re.match(form, text.chars) for form in RANGES)), None):
                _add_range(box, text, match, variables)
            else:
                advice = " is neither a goal (-> min) nor an interval with two ends (on [0; 2]). "
                advice += "Remove it; eps and x0 are arguments of the method."
                text.refuse(0, "The text", advice)
            text = text.cut(match.end())
    if box and (missing := [name for name in variables if name not in box]):
        raise InputError(f"The formula gives no interval for {missing[0]}. Give all or none.")
    pairs = tuple(box[name] for name in variables if box)
    return None if goal == "extr" else goal, pairs[0] if len(pairs) == 1 else pairs or None


def _add_range(
    box: dict[str, Interval], text: Text, match: re.Match[str], variables: tuple[str, ...]
) -> None:
    if "box" in match.groupdict():
        sides = re.compile(INTERVAL).finditer(text.chars, *match.span("box"))
        intervals = [constants(text.cut(*side.span())) for side in sides]
    else:
        intervals = [[constant(text.cut(*match.span(end))) for end in ("low", "high")]]
    names = _names(match.groupdict().get("names") or ",".join(variables))
    if names[0] not in variables and {name.rstrip(DIGITS) for name in variables} == set(names):
        names = list(variables)  # x in [-5; 5], where x is the vector
    intervals *= len(names) if len(intervals) == 1 else 1
    if len(intervals) != len(names) or not set(names) <= set(variables) - set(box):
        advice = f" does not fit. Give one interval each for {', '.join(variables)}."
        text.refuse(0, "The interval", advice)
    for name, ends in zip(names, intervals, strict=True):
        if len(ends) != 2 or ends[0] >= ends[1]:
            text.refuse(0, "The interval", " needs two ends, the lower first: [0,5; 2].")
        box[name] = ends[0], ends[1]
