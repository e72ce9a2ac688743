import enum
import pickle
import types

import pytest

import pentad
from pentad import Engine, LimitError, ScriptSyntaxError, Version


@pytest.mark.parametrize(
    ("language", "text"),
    [
        ("eve", "if ($level > 1) { note($level) }"),
        ("sel", "note(level)"),
        ("fscript", "note(level)"),
        ("fscript2", "var copy = level; note(copy)"),
        ("pyi", "note level"),
    ],
)
def test_every_language_sees_the_same_declarations(language, text):
    engine, notes = Engine(), []
    engine.function(notes.append, "note")
    engine.computed(lambda: 7, "$level")
    engine.eval(language, text)
    assert notes == [7]
    assert engine.compile(language, text).language == language


def test_operators():
    engine, notes = Engine(), []
    engine.function(notes.append, "note")

    @engine.operator
    def near(left, right):
        return abs(left - right) < 2

    rules = 'if (4 near 5) note(1) if (4 near 9) note(2) if ($now matchCron "30 6 * * *") note(3)'
    engine.eval("eve", rules, {"now": "2026-03-01T06:30:00"})
    assert notes == [1, 3]
    assert near(1, 2)


@pytest.mark.parametrize(
    "value",
    [None, True, -7, 2**63, 2**64, -(2**200), 1.5, "é" * 50, b"\xff", [1, (2, [])], {"b": 1, 2: {}}, Version(5, 1)],
    ids=repr,
)
def test_data_comes_back_as_it_went(value):
    assert repr(Engine().eval("sel", "x", {"x": value})) == repr(value)


def test_data_is_copied_and_subclasses_become_their_base():
    items = [3, 1]
    assert Engine().eval("sel", "items.sort() || items", {"items": items}) == [1, 3]
    assert items == [3, 1]
    level = enum.IntEnum("Level", "LOW HIGH").HIGH
    assert repr(Engine().eval("sel", "x", {"x": types.MappingProxyType({"a": level})})) == "{'a': 2}"


@pytest.mark.parametrize("value", [object(), print, [1, {2}], {"a": types}, int], ids=type)
def test_live_objects_stay_out(value):
    engine = Engine()
    engine.function(lambda: value, "leak")
    with pytest.raises(TypeError, match="cannot be given an object of type"):
        engine.eval("sel", "x", {"x": value})
    with pytest.raises(TypeError, match="cannot be given an object of type"):
        engine.eval("sel", "leak()")


@pytest.mark.parametrize("text", ["f.__globals__", "''.__class__.__mro__", "f.__call__"])
def test_scripts_cannot_look_inside_python(text):
    engine = Engine()
    engine.function(lambda: 1, "f")
    with pytest.raises(pentad.Error) as caught:
        engine.eval("sel", text)
    assert caught.value.kind == "attribute"


def test_data_is_held_to_the_limits():
    cycle, doubled = [], []
    cycle.append(cycle)
    for _ in range(100):
        doubled = [doubled, doubled]
    for value, limit in [(cycle, "max_nesting"), (doubled, "max_memory")]:
        with pytest.raises(LimitError) as caught:
            Engine(max_memory=1 << 20).context({"x": value})
        assert caught.value.subject == limit


@pytest.mark.parametrize(
    ("limit", "value", "language", "text"),
    [
        ("max_steps", 1000, "pyi", "label again\ngoto again"),
        ("max_steps", 1000, "fscript2", "sleep_ms(100000)"),
        ("max_memory", 1 << 16, "sel", "'a' * 100000"),
        ("max_source", 4, "sel", "1 + 2"),
        ("max_nesting", 2, "sel", "(((1)))"),
        ("max_calls", 5, "pyi", "label again\ngosub again"),
        ("max_integer_bits", 100, "sel", "2 ** 200"),
    ],
)
def test_limits(limit, value, language, text):
    with pytest.raises(LimitError, match=limit) as caught:
        Engine(**{limit: value}).eval(language, text)
    assert (caught.value.kind, caught.value.subject) == ("limit", limit)


def test_limits_are_on_by_default_and_can_be_lifted():
    for language, text in [("sel", "2 ** 70000"), ("sel", "'a' * 10 ** 9"), ("pyi", "label a\ngoto a")]:
        with pytest.raises(LimitError):
            Engine().eval(language, text)
    assert Engine(max_integer_bits=None).eval("sel", "2 ** 70000") == 2**70000


def test_a_context_is_a_mapping_that_outlives_errors():
    engine = Engine()
    context = engine.context({"a": 1, "none": None})
    with pytest.raises(pentad.Error):
        context.run(engine.compile("pyi", "var b a+1\nprint 1/0"))
    assert dict(context) == {"a": 1, "none": None, "b": 2}
    del context["a"]
    assert ("a" in context, "none" in context, len(context), context.get("a")) == (False, True, 2, None)
    with pytest.raises(KeyError):
        del context["a"]
    assert context.run(engine.compile("sel", "b")) == 2


def test_a_context_keeps_the_declarations_that_it_was_made_with():
    engine = Engine()
    engine.function(lambda: "old", "age")
    script, context = engine.compile("sel", "age()"), engine.context()
    engine.function(lambda: "new", "age")
    assert script.run() == "new"
    del engine
    assert context.run(script) == "old"


def test_a_running_context_cannot_be_entered():
    engine = Engine()
    engine.function(lambda: context["x"], "peek")
    context = engine.context({"x": 1})
    with pytest.raises(RuntimeError, match="context of its own"):
        context.run(engine.compile("sel", "peek()"))
    assert context["x"] == 1


def test_errors_name_their_place():
    with pytest.raises(ScriptSyntaxError) as caught:
        Engine().compile("sel", "1 +\n 'é' )", name="price.sel")
    for error in [caught.value, pickle.loads(pickle.dumps(caught.value))]:
        assert (error.kind, error.file, error.line, error.column) == ("syntax", "price.sel", 2, 6)
        assert str(error).startswith("price.sel:2:6: expected")
        assert "'é' )" in error.report


def test_output_and_warnings(capsys):
    Engine().eval("pyi", "print 'é'")
    assert capsys.readouterr().out == "é\n"
    lines, warnings = [], []
    Engine(on_output=lines.append, on_warning=warnings.append).eval("fscript2", "nothing(); print(1)")
    assert [line.strip() for line in lines] == ["1"]
    assert [(warning.kind, warning.subject) for warning in warnings] == [("unknown_function", "nothing")]
    with pytest.raises(pentad.Error, match="nothing"):
        Engine(strict=True).eval("fscript2", "nothing()")


def test_templates_include_only_from_allowed_folders(tmp_path):
    (tmp_path / "job").mkdir()
    (tmp_path / "job" / "main.urscript").write_text("{% include 'grip.urscript' %}")
    (tmp_path / "grip.urscript").write_text("grip({{ force }})")
    assert Engine(include_dirs=[tmp_path]).compile_file(tmp_path / "job/main.urscript").run({"force": 4}) == "grip(4)"
    (tmp_path / "job" / "main.urscript").write_text("{% include '../grip.urscript' %}")
    with pytest.raises(pentad.Error, match="include_dirs"):
        Engine().compile_file(tmp_path / "job/main.urscript").run({"force": 4})


@pytest.mark.parametrize(("saved", "named"), [("utf-8-sig", None), ("utf-16", None), ("gbk", "gbk")])
def test_files_in_other_encodings(tmp_path, saved, named):
    (tmp_path / "word.txt").write_bytes("'温度'\r\n".encode(saved))
    assert Engine(encoding=named).compile_file(tmp_path / "word.txt", "sel").run() == "温度"


def test_versions():
    assert Version.parse("v5.23") == Version(5, 23) == pickle.loads(pickle.dumps(Version(5, 23, 0, 0)))
    assert Version(5, 9) < Version(5, 23)
    assert (str(Version(5, 1)), Version(5, 1).parts, len({Version(1), Version(1)})) == ("5.1.0.0", (5, 1, 0, 0), 1)
    template = Engine().compile("template", "{% if version >= v5.10.0 %}\nnew\n{% else %}\nold\n{% endif %}\n")
    assert [template.run({"version": Version(5, minor)}).strip() for minor in (9, 10)] == ["old", "new"]


@pytest.mark.parametrize(
    ("misuse", "error", "words"),
    [
        (lambda: Engine().compile("lua", ""), ValueError, "the languages are eve"),
        (lambda: Engine(max_steps=-1), ValueError, "max_steps"),
        (lambda: Engine(encoding="klingon"), ValueError, "unknown encoding"),
        (lambda: Engine(include_dirs="folder"), TypeError, "list of folders"),
        (lambda: Engine().function(lambda: 1), ValueError, "no name"),
        (lambda: Engine().function("name", print), TypeError, "a callable and then its name"),
        (lambda: Engine().context().run("1 + 1"), TypeError, "Engine.compile"),
        (lambda: Engine().compile_file("missing.sel"), pentad.Error, "missing.sel"),
        (lambda: Version.parse("five"), ValueError, "such as 5.23.0"),
    ],
)
def test_misuse(misuse, error, words):
    with pytest.raises(error, match=words):
        misuse()
