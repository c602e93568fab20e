"""Batches, and what Ctrl-C keeps."""

import itertools
import os
import signal
import sys
import threading

import pytest

import conica
import conica._batch

# Its two prime factors are 1 modulo 4, and far beyond any factoring method.
HARD = "x^2 + y^2 = (10^100 + 949)*(10^120 + 577)"
CIRCLES = [f"x^2 + y^2 = {n}" for n in range(1, 150)]


@pytest.fixture
def ctrl_c():
    """A function that presses it a moment later."""
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield lambda: threading.Timer(0.5, signal.raise_signal, [signal.SIGINT]).start()
    signal.signal(signal.SIGINT, handler)


@pytest.mark.parametrize("threads", [1, 3])
def test_results_come_in_order(threads, monkeypatch):
    monkeypatch.setattr(conica._batch, "AHEAD", 40)
    results = conica.batch(conica.conic, iter(CIRCLES), threads=threads, points=2)
    assert list(results) == results.results == [conica.conic(circle, points=2) for circle in CIRCLES]


def test_other_commands_and_no_problems():
    assert list(conica.batch(conica.points, [])) == []
    six, five = conica.batch(conica.problem, [("congruent", 6), "congruent 5"])
    assert six.solution == (3, 4, 5)
    assert [check.status for check in conica.batch(conica.verify, [six, five])] == ["verified"] * 2


def test_problems_of_every_type_mix():
    problems = [
        "y^2 = x^3 + 1",
        [0, 1],
        ["t", 1],
        "u^3 + v^3 = 9",
        (0, 0, 1, -1, 0),
        "y^2 = x^3 - x # a comment",
    ]
    assert list(conica.batch(conica.weierstrass, problems)) == list(map(conica.weierstrass, problems))

    def conic(n, **keywords):
        return conica.conic(f"x^2 + y^2 = {n}", **keywords)

    assert [result.point for result in conica.batch(conic, ["2", "3"])] == [(1, 1), None]


def test_an_endless_iterable_is_read_as_needed():
    numbers = itertools.count(1)
    with conica.batch(conica.conic, (f"x^2 + y^2 = {n}" for n in numbers), threads=1, keep=False) as results:
        assert [next(results).status for _ in range(3)] == [
            "solved",
            "solved",
            "none",
        ] and not results.results
    assert next(numbers) < 1000 and list(results) == []


def test_a_bad_problem_has_its_turn():
    problems = [[-25, 0], [0, 0], [0.5, 1], [-1, 0]]
    good, singular, inexact, last = conica.batch(conica.points, problems, return_errors=True)
    assert (
        (good.rank.lower, last.rank.lower) == (1, 0)
        and "singular" in str(singular)
        and "float" in str(inexact)
    )
    with pytest.raises(conica.InputError, match="singular") as caught:
        list(conica.batch(conica.points, problems))
    assert caught.value.results[0] == good


def test_an_error_of_the_iterable_follows_the_results_before_it():
    with pytest.raises(ZeroDivisionError) as caught:
        list(conica.batch(conica.conic, (f"x^2 + y^2 = {4 // n}" for n in (2, 1, 0))))
    assert [result.status for result in caught.value.results] == ["solved"] * 2


@pytest.mark.parametrize("keywords", [{"threads": 0}, {"plot": "a.svg"}, {"shard": (1, 2)}, {"digits": 0}])
def test_bad_keywords_are_refused(keywords):
    with pytest.raises(conica.InputError, match=next(iter(keywords))):
        list(conica.batch(conica.points, [[-25, 0]], **keywords))


def test_the_time_limit_is_for_each_problem_and_progress_shows(capsys, monkeypatch):
    monkeypatch.setattr(conica._batch, "QUIET", 0)
    results = conica.batch(conica.conic, [HARD, CIRCLES[0]], threads=1, time_limit=0.5, progress=True)
    assert [result.status for result in results] == ["unknown", "solved"]
    assert f"[{'#' * 30}] 2/2" in capsys.readouterr().err


def test_ctrl_c_keeps_the_results_of_a_batch(ctrl_c):
    with pytest.raises(KeyboardInterrupt) as caught:
        for _ in conica.batch(conica.conic, [CIRCLES[0], HARD, HARD], threads=1, time_limit=None):
            ctrl_c()
    first, cut_short = caught.value.results
    assert (first.status, cut_short.status, cut_short.reason) == ("solved", "unknown", "interrupted")


@pytest.mark.skipif(sys.platform != "linux", reason="sets a timer")
@pytest.mark.parametrize("keep", [True, False])
def test_ctrl_c_at_any_moment_loses_no_result(keep):
    handler = signal.signal(signal.SIGALRM, signal.default_int_handler)
    try:
        for moment in range(30):
            problems, yielded = (f"x^2 + y^2 = -{n}" for n in itertools.count(1)), []
            results = conica.batch(conica.conic, problems, threads=1, keep=keep)
            yielded.append(next(results))
            with pytest.raises(KeyboardInterrupt) as caught:
                # The timer is set from C, so the signal can strike only inside the batch.
                timer = map(signal.setitimer, [signal.ITIMER_REAL], [2e-5 * (moment + 1)])
                yielded.extend(itertools.chain(filter(any, timer), map(next, itertools.repeat(results))))
            found = caught.value.results if keep else yielded + caught.value.results
            assert [result.input for result in found] == [f"x^2 + y^2 = -{n + 1}" for n in range(len(found))]
    finally:
        signal.signal(signal.SIGALRM, handler)


def test_a_batch_is_closed_from_another_thread_or_its_own_iterable():
    results = conica.batch(conica.conic, [HARD] * 3, threads=1, time_limit=None)
    closer = threading.Timer(0.2, results.close)
    closer.start()
    assert list(results) == []
    closer.join()

    def problems():
        results.close()
        yield from CIRCLES

    results = conica.batch(conica.conic, problems())
    assert list(results) == results.results == []


@pytest.mark.skipif(sys.platform != "linux", reason="forks")
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_forked_process_does_not_wait_for_the_threads_of_a_batch():
    with conica.batch(conica.conic, [CIRCLES[0], HARD], threads=1, time_limit=None) as results:
        assert next(results).status == "solved"
        if (child := os.fork()) == 0:
            try:
                next(results)
            except RuntimeError:
                os._exit(len(list(conica.batch(conica.conic, CIRCLES[:7]))))
            finally:
                os._exit(0)
        assert os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]) == 7


def test_ctrl_c_keeps_what_one_call_found(ctrl_c):
    with pytest.raises(KeyboardInterrupt) as caught:
        ctrl_c()
        conica.search("y^2 = x^6 + x^2 + 1", bound=10**9, time_limit=None)
    result = caught.value.result
    assert (result.status, result.reason) == ("unknown", "interrupted") and (0, 1) in result.points


def test_a_thread_with_a_small_stack_can_call():
    found, size = [], threading.stack_size(512 << 10)
    problems = ["(" * n + "x^2 + y^2 - 2" + ")" * n for n in (32, 195)] + ["x^2 + y^2 - 2" + "^1" * 195]
    thread = threading.Thread(target=lambda: found.extend(conica.conic(text).status for text in problems))
    thread.start()
    threading.stack_size(size)
    thread.join()
    assert found == ["solved"] * 3
