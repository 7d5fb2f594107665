"""What a sheet says beside the expression: the goal, the interval, the domain, eps and x0."""

import math
import re
from typing import Any

from optlab.errors import InputError
from optlab.parsing.spelling import Text, first_match, outside_brackets
from optlab.parsing.tokens import DIGITS
from optlab.parsing.values import constant, constants

NAME = r"[a-z]+(?:[0-9]+|\s?_\s?(?:[0-9]+|\{\s?[0-9]+\s?\}))?"  # x, x1, x_1, x_{1}
NAMES = rf"{NAME}(?:\s?[,;]\s?{NAME})*"
GOAL = (
    r"(?:arg\s?)?(?P<goal>min|max|extr)(?:imi[sz]e|imum|emum)?(?![a-z])"
    r"\s?(?:_\s?(?:\{(?P<under>(?:[^{}]|\{[^{}]*\})*)\}|[a-z]))?:?\s?"
)
LINKS = r"\b(?:on|in|for|over|where|with|from|subject to|s\.t\.)(?![a-z])"
TAIL_STARTS = [
    rf"→|;|(?<!\d),|,(?!\d)|{LINKS}",
    rf"(?:\s\(|\b){NAME}\s?∈",
    rf"\s(?=\({NAME}\s?[≥≠])",  # x ln x (x > 0)
    r"(?<=[\w)}])\s(?=(?:\(-?)?[\d.,]+\s?≤)|\n(?=[^\n≤]{1,20}≤)",  # x^2 (0 ≤ x ≤ 1)
    r"(?:(?<=[\d)}])|(?<=\w)\s|(?<=[)}|])\s)(?=\[[^\[\],;]*[,;][^\[\]]*\]\s?(?:$|→))",  # x^2 [0, 1]
    r"\s(?=\(?(?:min|max)\)?(?:$|,))",  # the arrow is often lost in copying
]
FILLER = (
    rf"(?!from)(?:[\s,;:→)]|\((?=min|max)|{LINKS}|\b(?:the|an|and|interval|segment)\b"
    r"|l(?:_?0|_\{0\})\s?=\s?(?=\[)"  # L0 = [0, 10]
    # Intervals that give no ends: [a; b], a ≤ x ≤ b, the whole line.
    rf"|(?:{NAME}\s?∈\s?)?(?:\[a\s?[,;]\s?b\]\s?=?|\(-∞[,;]\s?\+?∞\))|a\s?≤\s?{NAME}\s?≤\s?b\b"
    rf"|{NAMES}\s?∈\s?r\s?(?:\^\{{?\w+\}}?)?)"
)
BRACKETED = r"[\[(](?:[^\[\]()≤≥∈]|\([^()]*\))*[\])]"
VALUE = r"(?:[^≤≥,;→∈()\n]|(?<=\d),(?=\d)|\([^()]*\))+?"
STOP = r"(?=$|[;→)\n]|,(?!\d)|(?<!\d),|\s(?:and|with|on)\b)"  # what may follow a value
INTERVALS = [
    rf"\(?(?:(?P<names>{NAMES})\)?\s?(?:∈|=|\sin\b)\s?)?"
    rf"(?P<box>{BRACKETED}(?:\s?[*x]\s?{BRACKETED})*)(?:\^\{{?\d+\}}?)?",
    rf"\(?(?P<low>{VALUE})≤\s?(?P<names>{NAMES})\s?≤(?P<high>{VALUE}){STOP}",
    rf"\(?(?P<high>{VALUE})≥\s?(?P<names>{NAMES})\s?≥(?P<low>{VALUE}){STOP}",
    rf"(?:(?P<names>{NAME})\s)?from\s(?P<low>{VALUE})\sto\s(?P<high>{VALUE}){STOP}",
    rf"(?P<names>{NAME})\s?=(?P<low>{VALUE})\.\.(?P<high>{VALUE}){STOP}",
    rf"a\s?=(?P<low>{VALUE})[,;]?\s?\bb\s?=(?P<high>{VALUE}){STOP}",
]
HALF_LINES = [
    rf"\(?(?P<names>{NAMES})\s?≥(?P<low>{VALUE}){STOP}",
    rf"\(?(?P<names>{NAMES})\s?≤(?P<high>{VALUE}){STOP}",
    rf"(?P<names>{NAMES})\s?∈\s?[\[(](?P<low>{VALUE})[,;]\s?\+?∞\)",
    rf"(?P<names>{NAMES})\s?∈\s?\(-∞[,;](?P<high>{VALUE})[\])]",
]
EPS = r"(?:ε|∈|e|eps|(?:var)?epsilon|tol)\s?="
ACCURACY = rf"(?:(?:accuracy|precision|tolerance)\s?(?:of\s|to\s|=)?(?:{EPS})?|{EPS})"
START = r"[xy](?:_?0|[_^]\{0\}|\^0|\^\{?\(0\)\}?)\s?="
# Arguments of the method, and single points that are left out. None changes the function.
ASIDES = [
    rf"(?P<eps>{ACCURACY})(?P<value>{VALUE}){STOP}",
    rf"{START}\s?(?P<value>{BRACKETED})(?:\^(?:t|\{{\s?t\s?\}}))?{STOP}",
    rf"(?:{START}|\(?{NAME}\s?≠)(?P<value>{VALUE}){STOP}",
]


def names_in(listed: str) -> list[str]:
    return re.split("[,;]", re.sub(r"[\s_{}]", "", listed))


def split_off_tail(text: Text) -> tuple[Text, Text]:
    """The expression, and whatever follows it."""
    starts = outside_brackets("|".join(TAIL_STARTS), text.chars)
    cut = starts[0].start() if starts else len(text.chars)
    return text.cut(0, cut), text.cut(cut)


class Conditions:
    def __init__(self, clauses: list[Text], variables: tuple[str, ...], is_equation: bool) -> None:
        self.variables, self.is_equation = variables, is_equation
        self.stated_goal: str | None = None
        self.box: dict[str, tuple[float, float]] = {}
        self.half_lines: list[tuple[str, float, float]] = []  # name, low, high; one is infinite
        self.mentions_eps = False
        for clause in clauses:
            self._read(clause)
        if self.box and (missing := [name for name in variables if name not in self.box]):
            raise InputError(f"The formula gives no interval for {missing[0]}. Give all or none.")

    @property
    def goal(self) -> str | None:
        if self.is_equation and not self.stated_goal:
            return "root"
        return None if self.stated_goal == "extr" else self.stated_goal

    @property
    def bounds(self) -> Any:
        """None, (a, b), or one such pair a variable."""
        if not self.box:
            return None
        pairs = tuple(self.box[name] for name in self.variables)
        return pairs[0] if len(pairs) == 1 else pairs

    def _read(self, text: Text) -> None:
        text = text.rewrite(r"(?<=[a-z])\s?_\s?(?:[ijk]\b|\{[ijk]\})", "")  # x_i: every x
        if "xi" not in self.variables:  # the Greek letter
            text = text.rewrite(r"\bxi\b", "x")
        while text.chars:
            if match := re.match(GOAL, text.chars):
                self._add_goal(text, match)
            elif match := re.match(FILLER, text.chars):
                pass
            elif "x0" not in self.variables and (match := first_match(ASIDES, text)):
                self._check_aside(text, match)
            elif match := first_match(HALF_LINES, text):
                self._add_half_line(text, match)
            elif match := first_match(INTERVALS, text):
                self._add_interval(text, match)
            else:
                advice = " is not a goal (-> min), an interval (on [0; 2]) or a limit (x > 0)."
                text.refuse(0, "The text", f"{advice} Remove it.")
            text = text.cut(match.end())

    def _add_goal(self, text: Text, match: re.Match[str]) -> None:
        if self.stated_goal not in (None, match["goal"]):
            text.refuse(0, "A second goal", " contradicts the first. Keep one.")
        self.stated_goal = match["goal"]
        if match["under"] and not re.fullmatch(rf"\s?{NAMES}\s?", match["under"]):
            if re.search(GOAL, match["under"]):
                text.refuse(match.start("under"), "A second goal", " is inside the first.")
            self._read(text.cut(*match.span("under")))

    def _check_aside(self, text: Text, match: re.Match[str]) -> None:
        """Only numbers are passed over, so that no part of the problem is lost with them."""
        value = text.cut(*match.span("value"))
        if re.fullmatch(BRACKETED, value.chars):
            constants(value)
        else:
            constant(value)
        self.mentions_eps |= "eps" in match.groupdict()

    def _add_half_line(self, text: Text, match: re.Match[str]) -> None:
        names = self._variables_meant(match)
        if not set(names) <= set(self.variables):
            text.refuse(0, "The limit", f" is not on {' or '.join(self.variables)}. Remove it.")
        if "low" in match.groupdict():
            low, high = constant(text.cut(*match.span("low"))), math.inf
        else:
            low, high = -math.inf, constant(text.cut(*match.span("high")))
        self.half_lines += [(name, low, high) for name in names]

    def _add_interval(self, text: Text, match: re.Match[str]) -> None:
        if "box" in match.groupdict():
            sides = re.compile(BRACKETED).finditer(text.chars, *match.span("box"))
            intervals = [constants(text.cut(*side.span())) for side in sides]
        else:
            intervals = [[constant(text.cut(*match.span(end))) for end in ("low", "high")]]
        names = self._variables_meant(match)
        if len(intervals) == 1:
            intervals *= len(names)
        if len(intervals) != len(names) or not set(names) <= set(self.variables) - set(self.box):
            advice = f" does not fit. Give one interval each for {', '.join(self.variables)}."
            text.refuse(0, "The interval", advice)
        for name, ends in zip(names, intervals, strict=True):
            if len(ends) != 2 or ends[0] >= ends[1]:
                text.refuse(0, "The interval", " needs two ends, the lower first: [0,5; 2].")
            self.box[name] = ends[0], ends[1]

    def _variables_meant(self, match: re.Match[str]) -> list[str]:
        """Those named. No name means all of them, and so does x for the vector of x1, x2."""
        names = names_in(match.groupdict().get("names") or ",".join(self.variables))
        stems = {name.rstrip(DIGITS) for name in self.variables}
        is_vector = names[0] not in self.variables and stems == set(names)
        return list(self.variables) if is_vector else names
