"""Generates sel or pyi expressions and says what CPython makes of each.

    python3 differential.py sel|pyi SEED COUNT VARIABLES_AS_JSON

Each line of output has three fields between tabs: the expression, then `value` and its repr, or an exception's class
and its message. An expression is built from templates whose `<slots>` name a type. Now and then a slot gets another
type, so that errors are compared too.
"""

import ast
import json
import math
import random
import re
import sys
import warnings

INTEGERS = [0, 1, 2, 3, 7, 10, 100, 255, 1000, 65536, 1234567, 10**15, 10**22, 10**40, 10**310]
INTEGERS += [2**bits + offset for bits in (31, 53, 63, 64, 127, 128, 200) for offset in (-1, 0, 1)]
FLOATS = [0.0, 0.1, 0.5, 1.0, 1.5, 2.5, 2.675, 0.125, 99.995, 100.0, 1234.5678, 1e-4, 1e-5, 1e15, 1e16, 1e22, 2.0**53]
FLOATS += [2.0**63, 2.0**64, 5e-324, 2.2250738585072014e-308, 1.7976931348623157e308, math.inf, math.nan]
PIECES = [*"abAx  ,,-+01._'\"\\\t\n\x1c\x7f", "ab", "Bc", "42", "\r\n", "hello world", "The quick brown fox"]
WIDE_PIECES = [*"éßΣǆİﬁᾳ€五²½٣\xa0\u2028\u0301\u200b😀"]
NUMERALS = [
    "0",
    "1",
    "7",
    "10",
    "25",
    "ff",
    "0x",
    "0b",
    "0o",
    "_",
    ".",
    "e",
    "e-",
    "-",
    " ",
    "inf",
    "nan",
    "٣",
    "9" * 20,
]
KEYS = ["'a'", "'b'", "'key'", "1", "1.0", "True", "2", "None"]

TYPES = ["int", "float", "bool", "str", "bytes", "list", "tuple", "dict"]
SHARED = {
    "int": """<int> <arithmetic> <int> ; <int> <arithmetic> <int> ; <int> ** <small> ; -<int> ; +<bool> ; int(<number>)
        int(<numeral>) ; int(<numeral>, <base>) ; <int>.bit_length() ; <int>.bit_count() ; <bytes>[<small>]
        <str>.<search>(<piece><bounds>) ; <bytes>.<search>(<byte_piece><bounds>) ; <list>.count(<any>)
        <list>.index(<any><bounds>) ; int.from_bytes(<bytes>, <order>) ; <bool> + <bool>""",
    "float": """<number> <arithmetic> <float> ; <float> <arithmetic> <number> ; <number> / <number> ; <int> / <int>
        <number> ** <exponent> ; <float> ** <small> ; -<float> ; float(<number>) ; float(<numeral>)
        float(str(<float>))""",
    "bool": """<number> <comparison> <number> ; <int> <comparison> float(<int>) ; <str> <comparison> <str>
        <bytes> <comparison> <bytes> ; <list> <comparison> <list> ; <tuple> <comparison> <tuple> ; <dict> == <dict>
        <any> <comparison> <any> ; bool(<any>) ; <not> <any> ; <str>.<class>() ; <piece>.<class>() ; <bytes>.<class>()
        <str>.<affix>(<piece><bounds>) ; <str>.<affix>(<tuple>) ; <float>.is_integer()""",
    "str": """<str> + <str> ; <str> * <small> ; <small> * <str> ; <str>[<small>] ; <str>[<slice>] ; str(<any>)
        <str>.<case>() ; <str>.<case>() ; <str>.<strip>() ; <str>.<strip>(<str>) ; <str>.<pad>(<width>)
        <str>.<pad>(<width>, <piece>) ; <numeral>.zfill(<width>) ; <str>.replace(<piece>, <piece>) ; str.upper(<str>)
        <str>.replace(<piece>, <piece>, <small>) ; <str>.removeprefix(<piece>) ; <str>.removesuffix(<piece>)
        <str>.expandtabs(<small>) ; <piece>.join(<list>) ; <piece>.join(<str>) ; <bytes>.decode(<codec>) ; <bytes>.hex()
        <bytes>.hex(':', <small>) ; <float>.hex() ; <any>.__class__.__name__ ; '<percent>' % <scalar>
        '<percent>' % <scalar> ; '<percent>|%s' % <any> ; '%(a)s %(b)5r' % <dict> ; '{:<spec>}'.format(<scalar>)
        '{:<spec>}'.format(<number>) ; '{:<spec>}'.format(<float>) ; '<fields>'.format(<any>, <small>, <any>)
        '{a}{b!r:>4}'.format_map(<dict>)""",
    "bytes": """<str>.encode() ; <str>.encode(<codec>) ; <bytes> + <bytes> ; <bytes> * <small> ; <bytes>[<slice>]
        <bytes>.<case>() ; <bytes>.<strip>() ; <bytes>.replace(<byte_piece>, <byte_piece>) ; <bytes>.<pad>(<width>)
        <int>.to_bytes(<width>, <order>) ; '<percent>'.encode() % <small> ; '%5s'.encode() % <bytes>""",
    "list": """<str>.<split>() ; <str>.<split>(<piece>) ; <str>.<split>(<piece>, <small>) ; <str>.<split>(None, <small>)
        <str>.splitlines() ; <str>.splitlines(<small>) ; <bytes>.<split>() ; <bytes>.splitlines() ; <list> + <list>
        <list> * <small> ; <list>[<slice>] ; <list>.copy() ; <change> <or> items ; <change> <or> items""",
    "tuple": """<str>.partition(<piece>) ; <str>.rpartition(<piece>) ; <tuple> + <tuple> ; <tuple> * <small>
        <tuple>[<slice>] ; <bytes>.partition(<byte_piece>)""",
    "dict": "<dict>.copy() ; table.update(<dict>) <or> table ; table.pop(<key>, 0) <and> table",
    "any": """<any> <and> <any> ; <any> <or> <any> ; <choice> ; <list>[<small>] ; <tuple>[<small>] ; <dict>[<key>]
        <dict>.get(<key>) ; <dict>.get(<key>, <any>) ; <dict>.pop(<key>) ; <dict>.setdefault(<key>, <scalar>)
        <list>.pop() ; <list>.pop(<small>)""",
}
PYI_ONLY = {
    "int": """<int> <bitwise> <int> ; <bool> <bitwise> <bool> ; <int> << <width> ; <int> >> <width> ; ~<int>
        abs(<int>)
        len(<any>) ; ord(<piece>) ; round(<number>) ; round(<int>, <small>) ; pow(<int>, <int>, <int>) ; sum(<bytes>)
        sum(<range>) ; len(<range>) ; <range>[<small>] ; math.<whole>(<number>) ; math.gcd(<int>, <int>)
        math.lcm(<int>, <int>, <small>) ; math.isqrt(<int>) ; math.factorial(<width>) ; math.comb(<int>, <small>)
        math.comb(<width>, <width>) ; math.perm(<width>, <small>) ; math.prod(<numbers>)""",
    "float": """abs(<float>) ; round(<float>, <small>) ; round(<float>, <width>) ; max(<number>, <number>)
        min(<numbers>)
        sum(<numbers>) ; sum(<numbers>, <number>) ; pow(<number>, <exponent>) ; math.<exact>(<number>)
        math.fsum(<numbers>)
        math.<exact_pair>(<number>, <number>) ; math.ldexp(<number>, <int>) ; float('%.9g' % math.<inexact>(<number>))
        float('%.9g' % math.<inexact>(<small> / 7)) ; float('%.9g' % math.<inexact_pair>(<number>, <number>))
        math.hypot(<small>, <small>, <small>) ; float('%.9g' % math.dist(<numbers>, <numbers>))""",
    "bool": """<any> in <list> ; <piece> in <str> ; <key> not in <dict> ; <small> in <bytes>
        <number> in range(-9, 99, 3)
        <any> is None ; <number> <comparison> <number> <comparison> <number> ; all(<list>) ; any(<tuple>)
        isinstance(<any>, (int, str)) ; math.<test>(<number>) ; math.isclose(<number>, <number>)
        <range> == <range>""",
    "str": """repr(<any>) ; ascii(<any>) ; bin(<int>) ; oct(<int>) ; hex(<int>) ; chr(<width> * 97) ; max(<str>)
        format(<scalar>, '<spec>') ; format(<int>, '<spec>') ; f"{<small>:<spec>}|{table!r}{{}}" ; f"{items[1]=:<spec>}"
        f"{<small> / 7:{<width>}.{<small>}f}" ; '<percent> <percent>' % (<scalar>, <scalar>) ; str(type(<any>))
        '%*.*f' % (<small>, <small>, <float>) ; str(<range>[<slice>]) ; str(<bytes>, <codec>)""",
    "bytes": "bytes(<small>) ; bytes([<small>, <width>]) ; bytes(<str>, <codec>) ; bytes.fromhex(<numeral>)",
    "list": """[<any>, <any>] ; <numbers> ; list(<any>) ; list(<range>[<slice>]) ; sorted(<str>) ; sorted(<str>.split())
        sorted([<int>, <small> / 2, <bool>, <int>]) ; list(reversed(<list>)) ; list(enumerate(<any>, <int>))
        list(zip(<any>, <str>)) ; list(map(str, <any>)) ; list(<dict>.<view>())""",
    "tuple": """(<any>,) ; (<any>, <any>) ; tuple(<any>) ; divmod(<number>, <number>) ; math.frexp(<number>)
        math.modf(<number>)""",
    "dict": "{<key>: <any>, <key>: <any>} ; dict(<list>) ; dict(zip(<str>, <range>)) ; <dict> | <dict>",
}
WORDS = {
    "arithmetic": "+ - * // %",
    "bitwise": "& | ^",
    "comparison": "== != < <= > >=",
    "search": "find rfind index rindex count",
    "class": "isalnum isalpha isascii isdecimal isdigit islower isnumeric isprintable isspace istitle isupper",
    "affix": "startswith endswith",
    "case": "capitalize casefold lower swapcase title upper",
    "strip": "strip lstrip rstrip",
    "pad": "center ljust rjust",
    "split": "split rsplit",
    "view": "keys values items",
    "order": "'big' 'little'",
    "base": "0 0 1 2 8 10 16 36",
    "codec": "'utf-8' 'UTF8' 'ascii' 'latin-1' 'ascii','ignore' 'ascii','replace' 'utf-8','replace'",
    "whole": "floor ceil trunc",
    "test": "isfinite isinf isnan",
    "exact": "fabs sqrt ulp degrees radians",
    "exact_pair": "copysign fmod nextafter remainder",
    "inexact": """acos acosh asin asinh atan atanh cbrt cos cosh erf erfc exp exp2 expm1 gamma lgamma log log10 log1p
        log2 sin sinh tan tanh""",
    "inexact_pair": "atan2 hypot log pow",
}
PHRASES = {
    "number": "<int> ; <float> ; <float> ; <small>",
    "exponent": "<small> ; <small> / 3 ; float(<number>)",
    "scalar": "<int> ; <float> ; <str> ; <bool> ; <small>",
    "numbers": "[<number>, <number>, <number>] ; [<small>, 0.1, <small> / 3] ; [<small>]",
    "range": "range(<width>) ; range(<small>, <width>) ; range(<width>, <small>, <small>)",
    "byte_piece": "<piece>.encode()",
    "change": """items.append(<scalar>) ; items.extend(<str>) ; items.insert(<small>, <scalar>) ; items.remove(<small>)
        items.reverse() ; items.clear() ; items.sort()""",
}
SEL_WORDS = {"and": "&&", "or": "||", "not": "!"}
SLOT = re.compile(r"<([a-z_]+)>")


def alternatives(text):
    return [template.strip() for template in re.split(r" ; |\n", text)]


class Generator:
    """Two generators with one seed write the same expression, each in its own syntax."""

    def __init__(self, language, seed, is_sel_syntax):
        self.random = random.Random(seed)
        self.is_pyi = language == "pyi"
        self.is_sel_syntax = is_sel_syntax

    def pick(self, *choices):
        return self.random.choice(choices)

    def several(self, pieces, most):
        return "".join(self.random.choices(pieces, k=self.random.randint(0, most)))

    def fill(self, template, depth):
        return SLOT.sub(lambda slot: self.slot(slot[1], depth), template)

    def expression(self, kind, depth):
        if kind == "any" and (depth == 0 or self.random.random() < 0.8):
            kind = self.pick(*TYPES)
        if depth == 0:
            return self.literal(kind)
        tables = [SHARED, PYI_ONLY] if self.is_pyi and kind in PYI_ONLY else [SHARED]
        return "(" + self.fill(self.pick(*alternatives(self.pick(*tables)[kind])), depth - 1) + ")"

    def slot(self, name, depth):
        if name in SHARED:
            kind = "any" if self.random.random() < 0.04 else name
            return self.expression(kind, self.random.randint(0, depth))
        if name in WORDS:
            return self.pick(*WORDS[name].split())
        if name in PHRASES:
            return "(" + self.fill(self.pick(*alternatives(PHRASES[name])), depth) + ")"
        if name in SEL_WORDS:
            return SEL_WORDS[name] if self.is_sel_syntax else name
        if name == "choice":
            condition, first, second = (self.slot("any", depth) for _ in range(3))
            return (
                f"{condition} ? {first} : {second}" if self.is_sel_syntax else f"{first} if {condition} else {second}"
            )
        return getattr(self, name)()

    def literal(self, kind):
        sign = self.pick("", "", "-")
        if kind == "int":
            return f"({sign}{self.pick(*INTEGERS, *[self.random.getrandbits(self.random.randint(1, 140))] * 20)})"
        if kind == "float":
            spread = self.random.random() * 10.0 ** self.pick(
                self.random.randint(-8, 20), self.random.randint(-320, 308)
            )
            tie = self.random.getrandbits(53) / 2 ** self.random.randint(0, 12)
            text = repr(
                self.pick(self.pick(*FLOATS), spread, tie, round(self.random.uniform(0, 99), self.pick(1, 2, 3)))
            )
            return f"({sign}{text})" if text.replace(".", "").isdigit() else f"float('{sign}{text}')"
        if kind in ("str", "bytes"):
            text = repr(self.several(self.pick(PIECES, PIECES + WIDE_PIECES), 7))
            return text if kind == "str" else text + ".encode()"
        choices = {"bool": ["True", "False"], "list": ["items", "''.split()"], "dict": ["table"]}
        return self.pick(*choices.get(kind, ["'a,b'.partition(',')"]))

    def small(self):
        return f"({self.pick(*range(-6, 9), *range(4), self.pick(None, True, 1.5))})"

    def width(self):
        return f"({self.random.randint(-1, 70) if self.random.random() < 0.3 else self.random.randint(0, 16)})"

    def piece(self):
        return repr(self.pick(*PIECES, *PIECES, *WIDE_PIECES, "", "", ""))

    def key(self):
        return self.pick(*KEYS)

    def numeral(self):
        return repr(self.several(NUMERALS, 3) + self.pick(*NUMERALS[:5]))

    def bounds(self):
        return "".join(", " + self.small() for _ in range(self.pick(0, 0, 1, 2)))

    def slice(self):
        bounds = [self.pick("", self.small(), self.small(), self.literal("int")) for _ in range(2)]
        return ":".join(bounds) + self.pick("", "", ":" + self.small())

    def sometimes(self, chance, *choices):
        return str(self.pick(*choices)) if self.random.random() < chance else ""

    def spec(self):
        return "".join(
            [
                self.sometimes(0.4, *[fill + align for fill in ("", "", "*", "0", "é") for align in "<>^="]),
                self.sometimes(0.3, *"+- "),
                self.sometimes(0.05, "z"),
                self.sometimes(0.15, "#"),
                self.sometimes(0.3, "0"),
                self.sometimes(0.6, *range(1, 25)),
                self.sometimes(0.25, *",_"),
                self.sometimes(0.4, *[f".{places}" for places in (0, 1, 2, 3, 4, 6, 12, 17, 30)]),
                self.sometimes(0.7, *"dddxXobeEfffFgggG%nsq"),
            ]
        )

    def percent(self):
        flags = (
            self.several("-+ #0", 2) + self.sometimes(0.5, *range(1, 20)) + self.sometimes(0.4, ".", ".0", ".2", ".9")
        )
        return "%" + flags + self.pick(*"sssradddiuxXoeEfffFggG%y")

    def fields(self):
        pieces = ["{}", "{}", "{0}", "{1}", "{2!r}", "{!s:>{}}", "{0[0]}", "{0[a]}", "{0!a:^{1}}", "{{", "}}", "x", "é"]
        return self.several(pieces * 3 + ["{", "}", "{a}", "{0!x}", "{0[}", "{5}", "{:{:{}}}", "{0.__class__}"], 3)


class Unsuitable(Exception):
    """The result would be beyond Pentad's limits."""


def multiply(left, right):
    for sequence, count in ((left, right), (right, left)):
        if hasattr(sequence, "__len__") and isinstance(count, int) and count > 1000:
            raise Unsuitable
    return left * right


def power(base, exponent, modulus=None):
    if modulus is not None:
        return pow(base, exponent, modulus)
    if isinstance(base, int) and isinstance(exponent, int) and base.bit_length() * exponent > 5000:
        raise Unsuitable
    is_fractional = isinstance(exponent, float) and math.isfinite(exponent) and not exponent.is_integer()
    if is_fractional and isinstance(base, int | float) and -math.inf < float(base) < 0:
        raise ValueError("negative number cannot be raised to a fractional power")
    return base**exponent


class Guard(ast.NodeTransformer):
    """Sends `*` and `**` through the functions above."""

    def visit_BinOp(self, node):
        self.generic_visit(node)
        name = {ast.Mult: "multiply", ast.Pow: "pow"}.get(type(node.op))
        return ast.Call(ast.Name(name, ast.Load()), [node.left, node.right], []) if name else node


def outcome(source, variables):
    tree = ast.fix_missing_locations(Guard().visit(ast.parse(source, mode="eval")))
    code = compile(tree, "expression", "eval")
    try:
        return "value", repr(eval(code, {"math": math, "multiply": multiply, "pow": power, **json.loads(variables)}))
    except (ArithmeticError, LookupError, TypeError, ValueError, AttributeError) as error:
        return "ValueError" if isinstance(error, ValueError) else type(error).__name__, repr(str(error))[1:-1]


def main():
    language, seed, count, variables = sys.argv[1:]
    warnings.simplefilter("ignore")
    sys.set_int_max_str_digits(0)
    sys.stdout.reconfigure(encoding="utf-8", newline="\n")
    for number in range(int(count)):
        source, python = (
            Generator(language, f"{seed} {number}", is_sel_syntax).expression("any", 1 + number % 3)
            for is_sel_syntax in (language == "sel", False)
        )
        try:
            print(source, *outcome(python, variables), sep="\t")
        except Unsuitable:
            continue


if __name__ == "__main__":
    main()
