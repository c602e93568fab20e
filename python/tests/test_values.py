"""Results as Python objects: long numbers, pickles, LaTeX, types and the examples in the docs."""

import doctest
import importlib.metadata
import json
import pickle
import re
import subprocess
import sys
from fractions import Fraction

import pytest

import conica

RESULTS = [
    lambda: conica.conic("x^2 + t*y^2 = (t + 4)*z^2", trace=True),
    lambda: conica.conic("x^2 + y^2 = 3"),
    lambda: conica.conic("x^2 = 2y^2"),
    lambda: conica.quadric("x1^2 + x2^2 + x3^2 = 3"),
    lambda: conica.surface("x^2 + y^2 + z^2 = 1"),
    lambda: conica.form("x^2 + y^2 - z^2", split=True),
    lambda: conica.weierstrass("x^3 + y^3 = 9", invariants=True, trace=True),
    lambda: conica.points([-25, 0], coverings=True),
    lambda: conica.integral("x^2 - 2y^2 = 7"),
    lambda: conica.integral("x^2 = 3y + 1"),
    lambda: conica.search("y^2 = x^3 + 17"),
    lambda: conica.problem("progression", 1, 2, 5),
    lambda: conica.solve("x^3 + y^3 = 9", points=2),
]


@pytest.mark.parametrize("solve", RESULTS)
def test_results_and_their_fields_pickle(solve):
    result = solve()
    copy = pickle.loads(pickle.dumps(result))
    assert copy == result == solve() and hash(copy) == hash(result) and copy.to_json() == result.to_json()
    for value in vars(result).values():
        copy = pickle.loads(pickle.dumps(value))
        assert copy == value and repr(copy) == repr(value)


@pytest.mark.parametrize("solve", RESULTS)
def test_latex_is_balanced(solve):
    latex = re.sub(r"\\verb![^!]*!", "", solve()._repr_latex_())
    assert latex.startswith(r"$\displaystyle \begin{array}{ll}\text{status}") and latex.count("$") == 2
    assert latex.count("{") == latex.count("}") and latex.count(r"\left") == latex.count(r"\right")


@pytest.mark.parametrize(
    ("text", "latex"),
    [
        ("-2*u*v/(u^2 + x10)", r"-\frac{2 u v}{u^{2} + x_{10}}"),
        ("(-s^12 + 9)/4", r"\frac{-s^{12} + 9}{4}"),
        ("((t - 1)*s + 1)/((t + 1)*s)", r"\frac{(t - 1) s + 1}{(t + 1) s}"),
        ("X^3 - 1/4*X + 1/t^2", r"X^{3} - \frac{1}{4} X + \frac{1}{t^{2}}"),
        ("(t + 1)*sqrt(2)/t", r"\frac{(t + 1) \sqrt{2}}{t}"),
    ],
)
def test_latex_of_expressions(text, latex):
    assert conica.Expression(text)._repr_latex_() == rf"$\displaystyle {latex}$"


def test_latex_of_coordinates_and_long_lists():
    assert r"\left(3 : 4 : 5\right)" in conica.conic("x^2 + y^2 = z^2", point=(3, 4, 5))._repr_latex_()
    assert r"\alpha = " in conica.problem("progression", 1, 2, 5)._repr_latex_()
    assert r"\text{and 70 more}" in conica.conic("x^2 + y^2 = 1", points=100)._repr_latex_()


def test_a_typeset_result_has_the_rows_of_the_printed_one():
    group = conica.points([-25, 0])._latex_()
    assert r"\text{rank} & \displaystyle \text{1} \\" in group and "lower" not in group
    assert r"\mathbf{Z}/2 \times \mathbf{Z}/2\colon\ \left(0 : 1 : 0\right), \left(0, 0\right)" in group
    assert r"\text{no 3-adic point}" in conica.conic("x^2 + y^2 = 3")._latex_()
    cubic = conica.solve("x^3 + y^3 = 6", points=1)._latex_()
    assert r"\left(x, y\right) = \left(\frac{17}{21}, \frac{37}{21}\right)" in cubic
    assert "Y^{2} = X^{3} - 243" in cubic and r"x = \frac{Y + 27}{3 X}" in cubic
    assert r"\text{lower} & \displaystyle 1" in conica.Rank(1, None)._latex_()


def test_numbers_pass_pythons_limit_on_digits():
    n = Fraction(-(7**6000), 3**10000)
    result = conica.form([[n]])
    assert result.determinant == n and pickle.loads(pickle.dumps(result)).determinant == n
    result = conica.conic("y = x^2", point=(n, n * n))
    assert result.point == (n, n * n)
    assert all(len(text) > 20000 for text in [repr(result), repr(result.point), result._repr_latex_()])
    assert conica.conic("y = 7^6000 * x^2").parametrization.map.evaluate(s=1) != (0, 0)
    with pytest.raises(conica.InputError, match="limit of 100000 digits"):
        conica.points([10**100001, 0])


@pytest.mark.parametrize(
    ("call", "text"),
    [
        (lambda: conica.points([1, -1, 1, -122, 1721]), "y^2 + x*y + y = x^3 - x^2 - 122*x + 1721"),
        (lambda: conica.weierstrass((Fraction(-1, 2), "1")), "y^2 = x^3 + (-1/2)*x + 1"),
        (
            lambda: conica.weierstrass(["t", 1], point=(0, -1), variables="u,v"),
            "v^2 = u^3 + (t)*u + 1 @ (0, -1)",
        ),
        (lambda: conica.conic(((1, 0, 0), (0, 1, 0), (0, 0, -2))), "[[1, 0, 0], [0, 1, 0], [0, 0, -2]]"),
        (lambda: conica.form([[Fraction(1, 3), 2], [2, "t"]]), "[[1/3, 2], [2, t]]"),
        (lambda: conica.conic("x² + y² = 1", point=[Fraction(-3, 5), "4/5"]), "x² + y² = 1 @ (-3/5, 4/5)"),
        (lambda: conica.solve("x y = t", point=(2**70, -1, -(2**70))), f"x y = t @ ({2**70}, -1, -{2**70})"),
    ],
)
def test_numbers_give_the_answer_that_their_text_does(call, text):
    result = call()
    command = getattr(conica, json.loads(result.to_json())["command"])
    assert result.input == text and command(text, variables=result.variables) == result


def test_a_number_beyond_the_limit_is_refused_wherever_it_is():
    n = 1 << 40_000_000
    for call in [
        lambda: conica.points([n, 0]),
        lambda: conica.form([[1, 0], [0, -n]]),
        lambda: conica.conic("y = x^2", point=(n, 1)),
        lambda: conica.points([-25, 0], known=[(n, 1)]),
        lambda: conica.form("x^2", equivalent=[[n]]),
    ]:
        with pytest.raises(conica.InputError, match="limit of 100000 digits"):
            call()


def test_a_square_root_is_not_evaluated():
    with pytest.raises(ValueError, match="square root"):
        conica.conic("x^2 + y^2 = 3").real_point.evaluate()


def test_examples_in_the_docstrings_and_the_manual():
    manual = importlib.metadata.metadata("conica")["Description"].replace("```", "")
    sources = [conica.__doc__, *(getattr(conica, name).__doc__ or "" for name in conica.__all__), manual]
    runner = doctest.DocTestRunner()
    runner.run(doctest.DocTestParser().get_doctest("\n\n".join(sources), dict(vars(conica)), "docs", None, 0))
    assert runner.failures == 0 and runner.tries > 15
    assert conica.__version__ == importlib.metadata.version("conica")


def test_type_checkers_see_the_installed_types(tmp_path):
    (tmp_path / "use.py").write_text(
        "import conica\n"
        "reveal_type(conica.points([-25, 0], time_limit=5).heights)\n"
        "conica.conic('x', time_limt=5)\n"
    )
    command = [sys.executable, "-m", "mypy", "--strict", "use.py"]
    report = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False).stdout
    assert re.search(r"tuple\[(builtins\.)?float, \.\.\.\] \| None", report)
    assert 'Unexpected keyword argument "time_limt"' in report and "Found 1 error" in report
