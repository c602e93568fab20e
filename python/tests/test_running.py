"""Limits, threads, signals and clusters."""

import multiprocessing
import signal
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import pytest
from dask.distributed import Client

import conica

# Its two prime factors are 1 modulo 4, and far beyond any factoring method.
HARD = "x^2 + y^2 = (10^100 + 949)*(10^120 + 577)"
CURVES = [[-n * n, 0] for n in range(1, 25)]

# The second thread runs only if the call gives up the GIL, and the call ends only if it heeds the signal.
INTERRUPTED = f"""
import contextlib, os, signal, sys, threading, time
import conica

signal.signal(signal.SIGINT, signal.default_int_handler)
main = threading.get_ident()

def interrupt():
    while sys._current_frames()[main].f_code.co_name != "run" or len(os.listdir("/proc/self/task")) < 3:
        time.sleep(0.01)
    os.kill(os.getpid(), signal.SIGINT)

def working():
    # A thread that has been joined may still be listed, but has given up its memory.
    count = 0
    for task in set(os.listdir("/proc/self/task")) - {{str(os.getpid()), str(helper.native_id)}}:
        with contextlib.suppress(OSError), open(f"/proc/self/task/{{task}}/status") as status:
            count += "VmSize" in status.read()
    return count

helper = threading.Thread(target=interrupt)
helper.start()
try:
    conica.conic("{HARD}", time_limit=None)
except KeyboardInterrupt:
    helper.join()
    print("stopped with", working(), "threads, then", conica.conic("x^2 + y^2 = 2").status)
print(conica.search("y^2 = x^6 + x^2 + 1", bound=10**9, time_limit=0.2, threads=3).status, working())
"""


def test_the_time_limit_gives_unknown_and_keeps_what_was_found():
    result = conica.conic(HARD, time_limit=0.2)
    assert result.status == "unknown" and "time limit" in result.reason
    assert (result.point, result.obstruction) == (None, None)


@pytest.mark.skipif(sys.platform != "linux", reason="counts the threads in /proc")
def test_ctrl_c_and_the_time_limit_leave_no_thread_working():
    # The timeout only turns a hang into a failure.
    run = subprocess.run([sys.executable, "-c", INTERRUPTED], capture_output=True, timeout=300, check=True)
    assert run.stdout == b"stopped with 0 threads, then solved\nunknown 0\n"


def test_the_signal_handler_is_left_alone():
    handler = signal.getsignal(signal.SIGINT)
    assert conica.points([-25, 0]).status == "solved" and signal.getsignal(signal.SIGINT) is handler


def test_deep_nesting_fits_the_stack():
    assert conica.conic("(" * 195 + "x^2 + y^2 - 2" + ")" * 195).status == "solved"


def test_threads_do_not_change_the_answers():
    with ThreadPoolExecutor(4) as pool:
        results = list(pool.map(conica.points, CURVES))
    assert results == [conica.points(a, threads=1) for a in CURVES]
    assert {result.status for result in results} == {"solved"}


@pytest.mark.skipif(sys.platform != "linux", reason="forks")
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_fork_after_a_call_can_call_again():
    expected = [conica.points(curve) for curve in CURVES]
    assert {result.status for result in expected} == {"solved"}
    with ProcessPoolExecutor(2, multiprocessing.get_context("fork")) as pool:
        assert list(pool.map(conica.points, CURVES)) == expected


def test_a_batch_on_a_dask_cluster():
    with Client(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as client:
        *futures, singular = client.map(conica.points, [*CURVES, [0, 0]], threads=1, time_limit=600)
        results = client.gather(futures)
        assert isinstance(singular.exception(), conica.InputError)
    assert [result.to_json() for result in results] == [conica.points(a).to_json() for a in CURVES]
    congruent = [n for n, result in enumerate(results, 1) if result.generators]
    assert congruent == [5, 6, 7, 13, 14, 15, 20, 21, 22, 23, 24]
