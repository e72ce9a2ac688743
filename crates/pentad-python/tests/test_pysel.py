import collections
import copy
import enum
import pickle
from decimal import Decimal
from fractions import Fraction
from types import MappingProxyType, SimpleNamespace

import pytest

from pentad import pysel
from pentad.pysel import Expression
from pentad.pysel.errors import ExpressionSyntaxError


def evaluate(text, /, **env):
    return Expression(text).evaluate(env)


class Contrary(int):
    def __add__(self, other):
        return "added"

    def __rmul__(self, other):
        return "multiplied"

    def __eq__(self, other):
        return ["compared"]

    def __bool__(self):
        return False

    def __getitem__(self, key):
        return key


class Watched(dict):
    def __init__(self, **values):
        super().__init__(values)
        self.read = []

    def __getitem__(self, name):
        self.read.append(name)
        return super().__getitem__(name)


def test_the_life_of_an_expression():
    expression = Expression[int]("a+1")
    assert (expression.raw, expression.ast, expression.bytecode, expression.vm) == ("a+1", None, None, None)
    machine = expression.compile()
    assert isinstance(machine, pysel.vm.VirtualMachine)
    assert machine is expression.compile() is expression.vm
    assert (expression.ast, bool(expression.bytecode)) == ("a + 1", True)
    assert machine.run({"a": 1}) == expression.evaluate(env={"a": 1}, use_ast=True) == 2
    for clone in [copy.copy(expression), copy.deepcopy(expression), pickle.loads(pickle.dumps(expression))]:
        assert clone.evaluate({"a": 2}) == 3


def test_a_subclass():
    class Named(Expression):
        def __init__(self, name, *, text):
            super().__init__(text)
            self.name = name

    assert Named("sum", text="1 + 1").evaluate() == 2


VALUES = [10**5, 10**30, 1.5, float("nan"), "short", "long" * 9, "\ud800", [], {}, (1,), b"", object(), Contrary(1)]


@pytest.mark.parametrize("value", VALUES, ids=ascii)
def test_the_very_object_comes_back(value):
    for text in ["x", "True && x", "same(x)", "box.x", "items[0]"]:
        assert evaluate(text, x=value, same=lambda it: it, box=SimpleNamespace(x=value), items=[value]) is value


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("c + 1", "added"),
        ("2 * c", "multiplied"),
        ("1 == c", ["compared"]),
        ("c == 'a'", ["compared"]),
        ("'a' == c", ["compared"]),
        ("c == c", ["compared"]),
        ("c == None", ["compared"]),
        ("!c", True),
        ("c ? 1 : 2", 2),
        ("c[1:'a']", slice(1, "a")),
        ("-price * 2", Decimal("-0.2")),
        ("third ** 2 + 1", Fraction(10, 9)),
        ("'%s' % price", "0.1"),
        ("'{:.2f}'.format(price)", "0.10"),
        ("'-'.join(names)", "a-b"),
        ("'a b'.split()", ["a", "b"]),
        ("names.keys()", {"a": 0, "b": 0}.keys()),
        ("str(colour)", "Colour.RED"),
        ("2 ** 64 - 1", 2**64 - 1),
        ("big - 2 ** 70", 1),
        ("'ab' * 10 + 'c'", "ab" * 10 + "c"),
        ("'a'.__class__", str),
        ("int.__mro__", (int, object)),
        ("f(None, True, 1, 1.0, 'a')", (None, True, 1, 1.0, "a")),
    ],
)
def test_objects_behave_as_in_python(text, expected):
    env = {"c": Contrary(1), "price": Decimal("0.1"), "third": Fraction(1, 3), "names": {"a": 1, "b": 2}}
    result = evaluate(text, **env, colour=enum.Enum("Colour", "RED").RED, big=2**70 + 1, f=lambda *all: all)
    assert (type(result), result) == (type(expected), expected)


def test_one_expression_meets_many_types():
    pairs = [(1, 2), (1.5, 2), ("a", "b"), (Fraction(1, 2), 1), (True, 2**70), ([1], [2]), ("a" * 20, "b")] * 3
    expression = Expression("box.a < box.b && a ? a + b : None")
    for a, b in pairs:
        for box in [SimpleNamespace(a=a, b=b), {"a": a, "b": b}]:
            assert repr(expression.evaluate({"a": a, "b": b, "box": box})) == repr(a + b)


def test_methods_change_the_hosts_objects():
    items = [2, 1]
    assert evaluate("items.sort() || items", items=items) is items
    assert items == [1, 2]


@pytest.mark.parametrize("kind", [dict, collections.OrderedDict])
def test_a_dict_falls_back_on_its_keys(kind):
    user = kind.fromkeys([*dir(dict), "age"], "item")
    assert evaluate("user.age", user=user) == "item"
    assert not [name for name in dir(dict) if evaluate(f"user.{name}", user=user) == "item"]
    with pytest.raises(AttributeError, match="name"):
        evaluate("user.name", user=user)


def test_names_are_looked_up_when_evaluated_from_left_to_right():
    env = Watched(a=0, b=1, c=SimpleNamespace(d=2, f=max), e=[5])
    assert Expression("a && missing || b + c.d * e[a] + c.f(b, -a)").evaluate(env) == 12
    assert "".join(env.read) == "abceacba"
    with pytest.raises(AttributeError):
        evaluate("text.missing(unknown)", text="")


def test_a_call_can_change_the_environment():
    env = {"a": 1}
    env["bump"] = lambda: env.update(a=2) or 0
    assert Expression("a * 10 + bump() + a").evaluate(env) == 12


def test_any_mapping_serves_and_is_left_alone():
    env = {"a": 1}
    for mapping in [env, MappingProxyType(env), collections.ChainMap({}, env), collections.Counter(env)]:
        assert Expression("str(a)").evaluate(mapping) == "1"
    assert env == {"a": 1}
    assert Expression("missing").evaluate(collections.Counter()) == 0
    assert (Expression("float").evaluate(), evaluate("float", float=1)) == (float, 1)


def test_nothing_is_left_from_an_earlier_run():
    expression = Expression("a")
    assert expression.evaluate({"a": [1]}) == [1]
    for env in [{}, None, MappingProxyType({})]:
        with pytest.raises(KeyError) as caught:
            expression.evaluate(env)
        assert caught.value.args == ("a",)


@pytest.mark.parametrize(
    ("text", "error"),
    [
        ("len", KeyError),
        ("1 / 0", ZeroDivisionError),
        ("1 + 'a'", TypeError),
        ("1()", TypeError),
        ("'a'[1]", IndexError),
        ("int('a')", ValueError),
        ("None.a", AttributeError),
        ("10.0 ** 400", OverflowError),
        ("9 ** 9 ** 9", OverflowError),
        ("'a' * 10 ** 10", MemoryError),
        ("(-8) ** 0.5", ValueError),
        ("(" * 9999 + "1" + ")" * 9999, RecursionError),
    ],
    ids=lambda value: str(value)[:20],
)
def test_errors_are_pythons(text, error):
    with pytest.raises(error) as caught:
        evaluate(text)
    assert caught.type is error


@pytest.mark.parametrize(
    ("text", "message", "carets"),
    [
        ("1 + 'ab", "Unexpected EOF while parsing", "    ^  "),
        ("a = b & c", "Unexpected tokens encountered during lexing", "  ^   ^  "),
        ("'é' abc", "Unexpected token encountered while parsing", "    ^^^"),
        ("a\n>= ", "Expected 'expr' was not found", "  ^^ "),
        ("f(ab cd)", "Expected ')' was not found", "  ^^    "),
        ("a[", "Expected 'expr | :' was not found", " ^"),
        ("a.1", "Expected 'identifier' was not found", " ^ "),
        ("", "Expected 'expr' was not found", ""),
    ],
)
def test_syntax_errors(text, message, carets):
    expression = Expression(text)
    for attempt in [expression.compile, expression.evaluate]:
        with pytest.raises(ExpressionSyntaxError) as caught:
            attempt()
        error = pickle.loads(pickle.dumps(caught.value))
        assert str(error) == f"{message}\n    {text!r}\n     {carets}"
        assert isinstance(error, SyntaxError)
        assert (error.lineno, error.offset, expression.vm) == (None, None, None)


def test_a_malformed_escape():
    with pytest.raises(ExpressionSyntaxError, match="hexadecimal digits"):
        evaluate(r"'a\xZ'")


def test_long_expressions():
    count = 20_000
    env = {f"v{number}": Fraction(number) for number in range(count)}
    assert Expression(" + ".join(env)).evaluate(env) == sum(range(count))
    assert evaluate("x" + ".real" * count, x=3) == 3
