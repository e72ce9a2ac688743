"""What holds for every way in: exceptions, signals, threads, nested runs and memory."""

import gc
import signal
import subprocess
import sys
import threading
import weakref

import pytest

from pentad import Engine
from pentad.evescript.executor import EveScriptExecutor
from pentad.pysel import Expression

CALL = Expression("1 + f()")


def through_engine(callback, _):
    engine = Engine()
    engine.function(callback, "f")
    engine.eval("fscript2", "f()")


def through_output(callback, _):
    Engine(on_output=lambda _: callback()).eval("pyi", "print 1")


def through_pysel(callback, _):
    CALL.evaluate({"f": lambda: callback() or 0})


def through_evescript(callback, _):
    EveScriptExecutor({"actions": {"f": callback}}).run_action({"func": "f", "params": []})


def through_pyinterpreter(callback, pyi):
    pyi.addSystemFunction("f", callback, [])
    pyi.setScript(["f"])
    assert pyi.runScript()


WAYS = [through_engine, through_output, through_pysel, through_evescript, through_pyinterpreter]


class Unprintable(BaseException):
    def __str__(self):
        raise AssertionError("nobody should look")


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("exception", [KeyError("x"), Unprintable(), StopIteration(), SystemExit(3)], ids=type)
def test_an_exception_arrives_unchanged(way, exception, pyi):
    def fail():
        raise exception

    with pytest.raises(type(exception)) as caught:
        way(fail, pyi)
    assert caught.value is exception
    assert "fail" in [entry.name for entry in caught.traceback]
    way(lambda: None, pyi)


def test_a_nested_scripts_error_is_not_the_outer_scripts(pyi):
    pyi.addSystemFunction("f", lambda: Engine().eval("sel", "1 / 0"), [])
    pyi.setScript(["f"])
    with pytest.raises(Exception, match="division by zero"):
        pyi.runScript()


@pytest.mark.parametrize("outer", WAYS)
@pytest.mark.parametrize("inner", WAYS)
def test_a_callback_may_run_another_script(outer, inner, pyi):
    reached = []
    outer(lambda: inner(lambda: reached.append(1), pyi), pyi)
    assert reached == [1]


@pytest.mark.parametrize("way", WAYS)
def test_endless_nesting_is_a_recursion_error(way, pyi):
    def again():
        way(again, pyi)

    with pytest.raises(RecursionError):
        again()


ENGINE = (
    "from pentad import Engine; engine = Engine(max_steps=None); engine.function(abs, 'f'); engine.eval({!r}, {!r})"
)
PYINTERPRETER = "from pentad import pyinterpreter as pyi; pyi.setScript([{!r}]); pyi.runScript()"


@pytest.mark.skipif(sys.platform == "win32", reason="sends a POSIX signal")
@pytest.mark.parametrize(
    "endless",
    [
        ENGINE.format("fscript2", "while (true) {}"),
        ENGINE.format("fscript2", "while (true) { f(1) }"),
        ENGINE.format("fscript2", "sleep_ms(1000000)"),
        PYINTERPRETER.format("label again; goto again"),
        PYINTERPRETER.format("print sum(range(10**15))"),
    ],
)
def test_ctrl_c_stops_an_endless_script_while_other_threads_go_on(endless):
    # The signal comes from a thread that needs the GIL a number of times first.
    code = f"""
import os, signal, threading, time, pentad.pyinterpreter
signal.signal(signal.SIGINT, signal.default_int_handler)
def press():
    for _ in range(10):
        time.sleep(0.01)
    os.kill(os.getpid(), {signal.SIGINT.value})
threading.Thread(target=press).start()
try:
    {endless}
except KeyboardInterrupt:
    print("stopped", pentad.Engine().eval("sel", "1 + 1"))
"""
    result = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, timeout=60)
    assert (result.stdout, result.stderr) == ("stopped 2\n", "")


def test_threads_share_compiled_scripts():
    engine, barrier, results = Engine(), threading.Barrier(4, timeout=60), {}
    engine.function(lambda: barrier.wait() * 0, "meet")
    script = engine.compile("fscript2", "var sum = meet(); repeat_times(20000) { sum = sum + n } sum")
    expression = Expression("n + meet() * 0 + n")

    def work(n):
        results[n] = (script.run({"n": n}), expression.evaluate({"n": n, "meet": barrier.wait}))

    threads = [threading.Thread(target=work, args=(n,)) for n in range(4)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert results == {n: (20000 * n, 2 * n) for n in range(4)}


class Thing:
    def method(self):
        pass


@pytest.mark.parametrize("way", WAYS[:4])
def test_nothing_is_held_after_a_run(way):
    thing = Thing()
    reference = weakref.ref(thing)
    way(thing.method, None)
    del thing
    assert reference() is None


def test_a_callback_that_refers_to_its_engine_is_collected():
    thing = Thing()
    thing.engine = Engine()
    thing.engine.function(thing.method)
    thing.context = thing.engine.context()
    reference = weakref.ref(thing)
    del thing
    gc.collect()
    assert reference() is None


LEAK_CHECK = """
import os, sys, pentad, pentad.evescript, pentad.pyinterpreter as pyi, pentad.pysel
shared = ["an object that every run is given"]
def failing(run, *arguments):
    try:
        run(*arguments)
    except (KeyError, pentad.Error):
        pass
def measure():
    resident = int(open("/proc/self/statm").read().split()[1]) * os.sysconf("SC_PAGE_SIZE")
    return resident, sys.getallocatedblocks(), sys.getrefcount(shared)
{setup}
for count in [20_000, {count}]:
    before = measure()
    for n in range(count):
        {step}
print(*(late - early for late, early in zip(measure(), before)))
"""


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
@pytest.mark.parametrize(
    ("count", "setup", "step"),
    [
        (
            1_000_000,
            'e = pentad.pysel.Expression("(str(n) * 9 + x[0][2:]).upper() && n % 8 ? x : missing")',
            "failing(e.evaluate, {'n': n, 'x': shared})",
        ),
        (
            1_000_000,
            "e = pentad.evescript.executor.EveScriptExecutor({'variables': {'$x': list}, 'actions': {'f': id}})",
            "e.run_block({'if': {'operator': '!=', 'operands': ['$x', n]}, 'then': {'func': 'f', 'params': [shared]}})",
        ),
        (
            1_000_000,
            "e = pentad.Engine(); e.function(lambda _: shared, 'f'); s = e.compile('sel', 'f(x) * 2'); c = e.context()",
            "c['x'] = [n]; c.run(s)",
        ),
        (50_000, "e = pentad.Engine(); e.function(id)", "failing(e.eval, 'sel', 'id(x) + y', {'x': shared})"),
        (50_000, "pyi.addSystemVar('x', shared); pyi.setScript(['var a x[0]'])", "assert pyi.runScript()"),
    ],
    ids=["pysel", "evescript", "context", "engine", "pyinterpreter"],
)
def test_nothing_leaks(count, setup, step):
    code = LEAK_CHECK.format(count=count, setup=setup, step=step)
    resident, blocks, references = map(int, subprocess.check_output([sys.executable, "-c", code]).split())
    # The smallest allocation is 16 bytes.
    assert resident < count * 8
    assert blocks < 1000
    assert references == 0
