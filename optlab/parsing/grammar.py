"""Tokens to a tree: one method a level of precedence. Text with two readings is refused."""

import math
import re
from collections.abc import Callable
from functools import reduce
from typing import NoReturn

from optlab.parsing.printing import plain
from optlab.parsing.spelling import Text
from optlab.parsing.tokens import Token
from optlab.parsing.tree import ONE, PI, TWO, ZERO, E, Node, apply, literal, variable

MAX_LEVELS = 50
CLOSER = {"(": ")", "[": "]", "{": "}", "|": "|"}
OPERAND_STARTS = ("number", "variable", "constant", "function", "(", "[", "{")
OPERAND_ENDS = ("number", "variable", "constant", ")", "]", "}")


class Parser:
    def __init__(self, text: Text, tokens: list[Token], spreadsheet: bool = False) -> None:
        self.text, self.tokens, self.spreadsheet = text, tokens, spreadsheet
        self.position = 0
        self.opened: list[Token] = []  # what began each level that we are inside

    def whole(self) -> Node:
        tree = self.sum()
        if (extra := self.peek()).kind != "end":
            self.refuse(extra, f"'{extra.text}'", " is out of place. Check the brackets and signs.")
        return tree

    def sum(self) -> Node:
        tree = self.signed(self.product)
        while sign := self.accept("+", "-"):
            tree = self.finite(sign, apply(sign.kind, tree, self.signed(self.product)))
        return tree

    def signed(self, operand: Callable[[], Node]) -> Node:
        negative, after = False, self.peek(-1).kind
        while sign := self.accept("+", "-"):
            negative ^= sign.kind == "-"
        if negative and self.spreadsheet and self.peek(1).kind == "^" and after != "^":
            base = self.peek().text  # a spreadsheet applies the sign before the power
            self.ambiguous(self.peek(-1), f"-({base}^...)", f"(-{base})^...")
        return -operand() if negative else operand()

    def product(self) -> Node:
        tree = self.power()
        while True:
            token = self.peek()
            if self.accept("*"):
                tree = tree * self.signed(self.power)
            elif self.accept("/"):
                divisor = self.signed(self.power)
                if self.operand_follows():  # 1/2x
                    factor = self.next_factor(divisor)
                    above = factor if tree is ONE else tree * factor
                    self.ambiguous(token, above / divisor, tree / (divisor * factor))
                tree = tree / divisor
            elif self.operand_follows():
                tree = tree * self.next_factor(tree.args[1] if tree.kind == "*" else tree)
            else:
                return tree
            self.finite(token, tree)

    def next_factor(self, previous: Node) -> Node:
        """A factor with no sign before it, unless that looks like damage done by copying."""
        token, after_number = self.peek(), self.peek(-1).kind == "number"
        if token.kind == "number" and (after_number or self.peek(1).kind not in ("^", "**")):
            self.lost_power(token, previous ** self.number(token), previous * self.number(token))
        if token.gap == "\n":
            self.refuse(token, "A sign is missing", ", after a line break or tab. Write * or /.")
        factor = self.power()
        if token.text == "frac" and previous.kind == "number" and factor.kind == "/":
            if all(part.kind == "number" for part in factor.args):  # a mixed number?
                self.ambiguous(token, previous + factor, previous * factor)
        return factor

    def power(self) -> Node:
        base = self.atom()
        if not (sign := self.accept("^", "**")):
            return base
        if self.peek().kind in CLOSER:
            exponent = self.power()
        else:
            exponent = self.nested(sign, lambda: self.signed(self.power))
            if sign.kind == "^" and self.peek(-1).kind not in CLOSER.values():
                self.check_exponent_ends(base, exponent)
        return self.finite(sign, base**exponent)

    def check_exponent_ends(self, base: Node, exponent: Node) -> None:
        """x^2y and x^3/3 are plain, but e^2x and x^1/2 may have lost their brackets."""
        token = self.peek()
        if token.gap:
            return
        if token.kind == "/":
            decays = exponent.kind == "negate" and exponent.variables and not base.variables
            is_unit = exponent is ONE or (exponent is -ONE and self.peek(1).kind == "number")
            if is_unit or (decays and self.peek(1).kind == "number"):
                self.accept("/")
                divisor = self.power()
                self.ambiguous(token, base ** (exponent / divisor), base**exponent / divisor)
        elif self.operand_follows() and token.kind != "number":
            is_name = token.kind == "variable" or token.text == "pi"
            joins = is_name and (exponent.variables or token.text in (base.name, "pi"))
            if joins or not (base.variables or exponent.variables):
                factor = self.power()
                self.ambiguous(token, base ** _times(exponent, factor), base**exponent * factor)

    def atom(self) -> Node:
        token = self.peek()
        if token.kind in CLOSER:
            return self.bracketed(self.sum)
        if not self.accept("number", "variable", "constant", "function"):
            found = "the formula ends" if token.kind == "end" else f"there is '{token.text}'"
            self.refuse(token, "A number or variable is missing", f", where {found}.")
        if token.kind == "variable":
            return variable(token.text)
        if token.kind == "function":
            return self.finite(token, self.call(token))
        if token.kind == "constant":
            return PI if token.text == "pi" else self.euler(token)
        digits, _, exponent = token.text.partition("e")
        if exponent and digits != "1" and self.peek().kind == "variable":  # 2e-3x
            name = self.peek().text
            self.ambiguous(token, f"{digits}e^({exponent}{name})", f"{token.text}*{name}")
        return self.number(token)

    def number(self, token: Token) -> Node:
        if re.fullmatch(r"[1-9]\d{0,2},000", token.text):
            self.ambiguous(token, token.text.replace(",", ""), token.text[:-4])
        value = float(token.text.replace(",", "."))
        if value == 0 and re.match(r"[0.,]*[1-9]", token.text):
            self.refuse(token, "The number", " is too small to compute with. Rescale the problem.")
        return self.finite(token, literal(value))

    def euler(self, token: Token) -> Node:
        """On a sheet e nearly always has a power, so ex, e2x and e-3x have lost theirs."""
        before, minus = self.peek(-2).kind, self.peek().kind == "-"
        if minus:
            term = self.peek(2) if self.peek(1).kind == "number" else self.peek(1)
            is_spaced = self.peek().gap and self.peek(1).gap
            if term.kind not in OPERAND_STARTS or (before in ("^", "**", "/") and is_spaced):
                return E
        elif not self.operand_follows() or (before in ("^", "**", "_") and self.peek().gap):
            return E
        self.accept("-")
        rest = self.nested(token, self.power)
        if rest.kind == "number" and self.peek().kind == "variable":
            rest = rest * self.nested(token, self.power)
        self.lost_power(token, E ** (-rest if minus else rest), E - rest if minus else E * rest)

    def call(self, function: Token) -> Node:
        name, base, exponent = function.text, None, None
        if name == "frac":
            return self.nested(function, self.atom) / self.nested(function, self.atom)
        if name == "sqrt" and self.peek().kind == "[" and self.peek(1).kind == "number":
            if self.peek(2).kind == "]" and self.peek(3).kind in OPERAND_STARTS:  # \sqrt[3]{x}
                degree, radicand = self.atom(), self.nested(function, self.atom)
                return apply("cbrt", radicand) if degree.value == 3 else radicand ** (ONE / degree)
        if name == "log" and self.accept("_"):
            base = self.nested(function, self.atom)
        elif self.peek().text.isdigit() and not self.peek().gap:
            base = self.glued_digits(function)
        if sign := self.accept("^", "**"):
            exponent = self.nested(sign, lambda: self.signed(self.atom))
            if exponent.value == -1:
                self.ambiguous(sign, f"its inverse, as in arcsin(x)", f"1/{name}(...)")
        if name in ("min", "max", "pow", "log") and self.peek().kind in ("(", "[", "{"):
            tree = self.several_arguments(function, base)
        else:
            tree = self.of_one(function, self.argument(function), base)
        return tree if exponent is None else tree**exponent

    def glued_digits(self, function: Token) -> Node | None:
        """log2(x) has a base. sin2x is sin(2x), or sin^2 x as a PDF copies it."""
        name, digits, after = function.text, self.peek(), self.peek(1)
        if after.kind not in (*OPERAND_STARTS, "|") or name in ("sqrt", "cbrt"):
            return None
        stands_apart = after.gap or after.kind in CLOSER
        if name == "log" and stands_apart:
            return self.atom()
        if name == "log" or stands_apart or (digits.text in ("2", "3", "4") and after.text != "pi"):
            rest = after.text if after.kind == "variable" else "x"
            other = f"{name}{'_' if name == 'log' else '^'}{digits.text}({rest})"
            self.ambiguous(digits, f"{name}({digits.text}{rest})", other)
        return None

    def of_one(self, function: Token, argument: Node, base: Node | None = None) -> Node:
        if function.text in ("min", "max", "pow"):
            self.refuse(function, function.text, f" needs two arguments: {function.text}(x, 2).")
        if function.text != "log":
            return apply(function.text, argument)
        base = base or (literal(10) if self.spreadsheet else E)
        name = {E: "ln", TWO: "log2", literal(10): "log10"}.get(base)
        return apply(name, argument) if name else apply("ln", argument) / apply("ln", base)

    def argument(self, function: Token) -> Node:
        token = self.peek()
        if token.kind in CLOSER:
            return self.atom()
        is_negative = token.kind == "-" and token.gap and not self.peek(1).gap
        if token.kind not in OPERAND_STARTS and not is_negative:
            self.refuse(function, function.text, f" has no argument. Write {function.text}(x).")
        return self.nested(function, lambda: self.signed(lambda: self.bare_argument(function)))

    def bare_argument(self, function: Token) -> Node:
        """Without brackets an argument is a monomial: sin 2x cos x is sin(2x)*cos(x)."""
        tree, is_root = self.power(), function.text in ("sqrt", "cbrt")
        while self.operand_follows() and (token := self.peek()).kind != "function":
            if tree.variables and (token.text == "e" or token.kind == "|"):
                break
            factor = self.next_factor(tree)
            if is_root or (tree.variables and (token.gap or token.kind in CLOSER)):
                inside = self.of_one(function, tree * factor)
                self.ambiguous(token, self.of_one(function, tree) * factor, inside)
            tree = self.finite(token, tree * factor)
        sign, after = self.peek(), self.peek(1)
        if sign.kind in ("*", "/") and after.kind != "function" and not is_root:
            halved = sign.kind == "/" and (after.kind == "number" or after.text == "pi")
            if halved or not tree.variables:  # sin x/2, sin 2*x
                self.accept(sign.kind)
                other = self.signed(self.power)
                inside = self.of_one(function, apply(sign.kind, tree, other))
                self.ambiguous(sign, inside, apply(sign.kind, self.of_one(function, tree), other))
        return tree

    def several_arguments(self, function: Token, base: Node | None) -> Node:
        bracket, args = self.peek(), []

        def read_all() -> Node:
            args.append(self.sum())
            while self.accept(",", ";"):
                args.append(self.sum())
            return args[0]

        self.settle_commas(function)
        self.bracketed(read_all)
        if len(args) == 1:
            return self.of_one(function, args[0], base)
        if function.text in ("min", "max"):
            return reduce(lambda u, v: apply(function.text, u, v), args)
        if len(args) > 2 or base:
            self.refuse(function, function.text, " has too many arguments. Write 0.5, not 0,5.")
        if function.text == "pow":
            return args[0] ** args[1]
        argument, base = args[::-1] if bracket.kind == "[" else args  # Wolfram's Log[2, x]
        if base.variables and not argument.variables and bracket.kind != "[":
            u, v = plain(argument), plain(base)
            self.ambiguous(function, f"ln({v})/ln({u})", f"ln({u})/ln({v})")
        return self.of_one(function, argument, base)

    def settle_commas(self, function: Token) -> None:
        """Decide whether the comma in max(0,1-x) parts two arguments or is a decimal comma."""
        depth, separators, decimals = 0, [], []
        for i, token in enumerate(self.tokens[self.position :], self.position):
            depth += (token.kind in ("(", "[", "{")) - (token.kind in (")", "]", "}"))
            if depth == 0:
                break
            if depth == 1 and "," in token.text or token.kind == ";" and depth == 1:
                (decimals if token.kind == "number" else separators).append(i)
        if not decimals or any(self.tokens[i].kind == ";" for i in separators):
            return
        if separators and function.text in ("pow", "log"):
            return
        token = self.tokens[decimals[0]]
        left, right = token.text.split(",")
        if separators or decimals[1:] or function.text == "log" or self.peek().gap:
            self.ambiguous(token, f"{left}.{right}", f"{left}; {right}")
        comma = token.start + len(left)
        parts = [
            token._replace(text=left),
            Token(",", ",", comma),
            Token("number", right, comma + 1),
        ]
        self.tokens[decimals[0] : decimals[0] + 1] = parts

    def bracketed(self, inside: Callable[[], Node]) -> Node:
        opener = self.peek()
        self.position += 1
        tree = self.nested(opener, inside)
        if not self.accept(CLOSER[opener.kind]):
            if (found := self.peek()).kind in (",", ";", "_"):
                self.refuse(found, f"'{found.text}'", " is out of place. Write decimals as 0.5.")
            advice = f" is not closed. Add '{CLOSER[opener.kind]}' where it ends."
            self.refuse(opener, "The bracket opened", advice)
        return apply("abs", tree) if opener.kind == "|" else tree

    def operand_follows(self) -> bool:
        if self.peek().kind != "|":
            return self.peek().kind in OPERAND_STARTS
        if [token.kind for token in self.opened if token.kind in CLOSER][-1:] != ["|"]:
            return True
        # Inside |...| a bar closes, unless it and the next one plainly make a pair: |2|x| - 1|.
        ahead = self.tokens[self.position + 1 :]
        bars = [i for i, token in enumerate(ahead) if token.kind == "|"]
        if ahead[0].kind not in OPERAND_STARTS or len(bars) < 2:
            return False
        if ahead[bars[0] - 1].kind not in OPERAND_ENDS:
            return False
        if ahead[bars[0] + 1].kind in OPERAND_STARTS:
            self.refuse(self.peek(), "The bar", " may open or close a pair. Write abs(...).")
        return True

    def nested(self, opener: Token, read: Callable[[], Node]) -> Node:
        if len(self.opened) >= MAX_LEVELS:
            self.refuse(opener, "The nesting", f" passes the limit of {MAX_LEVELS} levels.")
        self.opened.append(opener)
        tree = read()
        self.opened.pop()
        return tree

    def peek(self, ahead: int = 0) -> Token:
        return self.tokens[max(-1, min(self.position + ahead, len(self.tokens) - 1))]

    def accept(self, *kinds: str) -> Token | None:
        if (token := self.peek()).kind not in kinds:
            return None
        self.position += 1
        return token

    def finite(self, token: Token, tree: Node) -> Node:
        if not tree.variables and not math.isfinite(tree.value):
            self.refuse(token, "The number", " is too large or undefined. Check it, or rescale.")
        return tree

    def refuse(self, token: Token, problem: str, rest: str) -> NoReturn:
        self.text.refuse(token.start, problem, rest)

    def ambiguous(self, token: Token, *readings: Node | str) -> NoReturn:
        offers = " or ".join(r if isinstance(r, str) else plain(r) for r in readings)
        self.refuse(token, "There are two readings", f". Write {offers}.")

    def lost_power(self, token: Token, power: Node, other: Node) -> NoReturn:
        advice = f". Did you mean {plain(power)}? If not, write {plain(other)}."
        self.refuse(token, "A power may have been lost in copying", advice)


def _times(u: Node, v: Node) -> Node:
    return -(u.args[0] * v) if u.kind == "negate" else u * v
