import enum
import threading
import time
from types import SimpleNamespace

import pytest

STORABLE = "[<class 'bool'>, <class 'int'>, <class 'float'>, <class 'str'>, <class 'bytes'>]"


@pytest.fixture
def run(pyi, capsys):
    """Runs lines, and gives the words that they print."""

    def run(*lines, **options):
        pyi.setScript(list(lines))
        assert pyi.runScript(**options) is True, capsys.readouterr().out
        return capsys.readouterr().out.split()

    return run


def double(value):
    return value * 2


def test_scripts_are_lists_of_lines(pyi, run):
    with pytest.raises(ValueError, match="no script"):
        pyi.runScript()
    for wrong in ["print 1", ("print 1",), [1], None]:
        with pytest.raises(ValueError, match="list of str"):
            pyi.setScript(wrong)
    assert run() == []
    assert run("goto 5\r\n", "", "print 1\nprint 2\n", "print version") == ["09.02.21"]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be"])
def test_files(pyi, tmp_path, capsys, encoding):
    path = tmp_path / "greet.scr"
    path.write_bytes('# é\r\nprint "é"'.encode(encoding))
    assert pyi.loadScript(str(path)) == ["# é\n", 'print "é"']
    assert pyi.runScript() is pyi.runScript(path) is True
    assert capsys.readouterr().out == "é\né\n"
    with pytest.raises(FileNotFoundError):
        pyi.runScript(tmp_path / "missing.scr")


def test_bytes_that_are_not_text(pyi, tmp_path, monkeypatch):
    monkeypatch.setattr("locale.getpreferredencoding", lambda _: "utf-8")
    path, errors = tmp_path / "old.scr", []
    pyi.setErrorHandler(errors.extend)
    path.write_bytes(b"var a 1 # caf\xe9\n")
    assert pyi.runScript(path) is True
    path.write_bytes(b"\nprint 'caf\xe9'\n")
    assert pyi.runScript(path) is False
    assert errors[0].startswith("0002 > 'print 'caf?''\nSyntaxError")


def test_system_functions(pyi, run):
    calls = []
    pyi.addSystemFunction("send", lambda *arguments: calls.append(arguments) or "dropped", [[int, bytes], (str,)])
    pyi.addSystemFunction("beep", lambda: calls.append("beep"), [])
    pyi.modSystemFunction("print", calls.append, [[bool]])
    assert run('send 2**70 "a"; send b"x" ""; beep; print True') == []
    assert calls == [(2**70, "a"), (b"x", ""), "beep", True]
    with pytest.raises(ValueError, match="missing"):
        pyi.modSystemFunction("missing", print, [])


@pytest.mark.parametrize("function", ["double", double])
def test_imported_functions(pyi, run, function):
    pyi.importSystemFunction(pyi, __name__, function)
    assert run("print double(4)", "print len(double([1,2]))", "print millis()>1e12") == ["8", "4", "True"]


def test_each_run_starts_from_the_system_variables(pyi, run):
    pyi.addSystemVar("count", 1)
    assert run("count count+1", "print count") == run("count count+1", "print count") == ["2"]
    pyi.modSystemVar("count", "a")
    pyi.modSystemVar("version", "2")
    assert run("print count+version") == ["a2"]
    with pytest.raises(ValueError, match="missing"):
        pyi.modSystemVar("missing", 1)


def test_system_variables_can_be_any_object(pyi, run):
    log = [3]
    pyi.addSystemVar("log", log)
    pyi.addSystemVar("pins", {"b": 2, "a": 1})
    pyi.addSystemVar("motor", SimpleNamespace(speed=2.5, scaled=double, mode=enum.Enum("Mode", "ON").ON))
    pyi.addSystemVar("round", lambda _: "hidden")
    pyi.addSystemFunction("grow", lambda: log.append(5), [])
    printed = {
        "log.append(4)==None": "True",
        "sum(log)": "12",
        "len([0]+log[1:])": "3",
        "4in(log)": "True",
        "log==[3,5,4]": "True",
        "','.join(sorted(pins))": "a,b",
        "max(pins.values())": "2",
        "pins['a']": "1",
        "motor.scaled(motor.speed)": "5.0",
        "f'{motor.mode}'": "Mode.ON",
        "round(1.5)": "hidden",
    }
    assert run("grow", *(f"print {expression}" for expression in printed)) == list(printed.values())
    assert run("log 1", "print log") == ["1"]
    assert log == [3, 5, 4]


@pytest.mark.parametrize(
    ("line", "statement", "complaints"),
    [
        ("var a 1; print B # note", "print B", ["Token: 'B'\nEvalError: Name 'b' is not defined"]),
        ("  print 'é'*(1/0); exit", "print 'é'*(1/0)", ["Token: ''é'*(1/0)'\nEvalError: Division by zero"]),
        ("print {}['k']", None, ["Token: '{}['k']'\nEvalError: 'k'"]),
        (
            "print double()",
            None,
            ["Token: 'double()'\nEvalError: Double() missing 1 required positional argument: 'value'"],
        ),
        ("wait 1 = 2", None, ["ArgError: 2 tokens found, 1 needed."]),
        ("wait 1.0", None, ["ArgError: 1.0 of type <class 'float'>, allowed (<class 'int'>,)."]),
        ("wait True", None, ["ArgError: True of type <class 'bool'>, allowed (<class 'int'>,)."]),
        ("wait [1]", None, ["ArgError: [1] of type None, allowed (<class 'int'>,)."]),
        ("foo 1", None, ["CmdError: Command 'foo'not valid."]),
        ("double 1", None, ["CmdError: Command 'double'not valid."]),
        ("print wait(1)", None, ["Token: 'wait(1)'\nEvalError: Name 'wait' is not defined"]),
        ("goto 1 2", None, ["ArgError: 2 tokens found, 1 needed.", "CmdError: Command 'goto'not valid."]),
        (
            "var a None",
            None,
            [f"ArgError: None of type None, allowed {STORABLE}.", "CmdError: Command 'var'not valid."],
        ),
        ('print "a', None, ["SyntaxError: String not closed on line."]),
        ("if True {", None, ["SyntaxError: If statement is missing closing bracket }."]),
        ("while 1 2 {", None, ["SyntaxError: While statement has more tokens than expected."]),
        ("for i {", None, ["SyntaxError: For statement has less tokens than expected."]),
        ("}", None, ["SyntaxError: This `}` closes no block."]),
    ],
)
def test_error_entries(pyi, line, statement, complaints):
    stacks = []
    pyi.setErrorHandler(stacks.append)
    pyi.addSystemFunction("wait", time.sleep, [(int,)])
    pyi.importSystemFunction(pyi, __name__, "double")
    pyi.setScript(["# first", line])
    assert pyi.runScript() is False
    assert stacks == [[f"0002 > '{statement or line}'\n{complaint}" for complaint in complaints]]


def test_errors_are_printed_without_a_handler(pyi, capsys):
    pyi.setScript(["print 1", "foo", "print 2"])
    assert pyi.runScript() is False
    assert capsys.readouterr().out == "1\nErrors found:\n0002 > 'foo'\nCmdError: Command 'foo'not valid.\n\n\n"


def test_the_callback_hears_of_each_line(pyi, run):
    indices = []
    pyi.setCallbackHandler(indices.append)
    run("# comment", "", "for i 0 2 {", "var a 1; var b 2", "}", "exit", "print 1")
    assert indices == [0, 1, 2, 3, 4, 3, 4, 5]


def test_stopping_finishes_the_line(pyi, run):
    pyi.addSystemFunction("halt", pyi.stopScript, [])
    assert run("halt; print 1", "print 2") == ["1"]
    pyi.stopScript()
    pyi.setCallbackHandler(lambda index: index == 1 and pyi.stopScript())
    assert run("print 1", "print 2", "print 3") == ["1", "2"]


def test_another_thread_can_stop_an_endless_script(pyi, run):
    pyi.addSystemFunction("begin", threading.Timer(0.02, pyi.stopScript).start, [])
    assert run("begin", "print 1", "label again; goto again") == ["1"]


@pytest.mark.parametrize(("skips", "count"), [(True, 2), (False, 3)])
def test_the_delay(run, monkeypatch, skips, count):
    delays = []
    monkeypatch.setattr(time, "sleep", delays.append)
    run("var a 1", "", "# comment", "a 2; print a", delaytime=0.5, skipVarDelay=skips)
    assert delays == [0.5] * count


def test_a_step_limit_on_request(pyi, capsys):
    pyi.setScript(["label again", "goto again"])
    assert pyi.runScript(max_steps=1000) is False
    assert "step limit" in capsys.readouterr().out
