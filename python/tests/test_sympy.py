"""SymPy's objects in, and SymPy's objects out."""

import random

import pytest
import sympy
from sympy import Eq, Matrix, Poly, Rational, Symbol
from sympy.abc import t, w, x, y, z

import conica


def test_random_conics_are_parametrized():
    draw = random.Random(1996)
    for _ in range(12):
        a, b, c, d, e = (Rational(draw.randint(-9, 9) or 1, draw.randint(1, 4)) for _ in range(5))
        curve = a * (x - t) ** 2 - b * x * y / (t + 1) + c * y**2 - d * (x - t) + e * t**-2 * y
        chart = conica.conic(curve).parametrization
        images = dict(zip((x, y), chart.map.to_sympy()))
        at = {t: Rational(3, 7), Symbol("s"): 11}
        assert curve.subs(images, simultaneous=True).subs(at) == 0
        assert chart.inverse.to_sympy()[0].subs(images).subs(at) == 11


@pytest.mark.parametrize(
    "given", [Eq(x**2, 2 - y**2), x**2 + y**2 - 2, Poly(x**2 + y**2 - 2), [x**2 + y**2 - 2]]
)
def test_spellings_of_one_conic(given):
    result = conica.conic(given, point=sympy.Tuple(1, -1), variables=(x, y))
    assert result.parametrization == conica.conic("x^2 + y^2 = 2 @ (1, -1)").parametrization


def test_matrices_systems_and_invariants():
    gram = Matrix([[1, t], [t, Rational(1, 2)]])
    fields = conica.form(gram).to_sympy()
    basis = Matrix(fields["basis"])
    assert sympy.simplify(basis * gram * basis.T - sympy.diag(*fields["diagonal"])).is_zero_matrix
    pair = [x**2 + 5 * y**2 - z**2, Eq(x**2 - 5 * y**2, w**2)]
    assert conica.weierstrass(pair).curve == (0, 0, 0, -25, 0)
    assert conica.weierstrass([t, sympy.Integer(1)]).curve.to_sympy() == (0, 0, 0, t, 1)
    assert conica.points([-25, 0], known=[Matrix([-4, 6])]).rank.lower == 1


def test_a_whole_result_converts():
    fields = conica.conic("x^2 + y^2 = 3").to_sympy()
    assert fields["status"] == "none" and fields["point"] is None and fields["obstruction"]["place"] in (2, 3)
    assert sympy.expand(sum(value**2 for value in fields["real_point"])) == 3
    assert any(value.has(sympy.sqrt(3)) for value in fields["real_point"])
    a, b, _ = conica.problem("congruent", sympy.Integer(5)).to_sympy()["solution"]
    assert isinstance(a, Rational) and a * b == 10
    assert sympy.sympify(conica.Expression("-t^2/2"), strict=True) == -(t**2) / 2


def test_the_callers_symbols_come_back():
    a, u, v = Symbol("a_1", positive=True), Symbol("E"), Symbol("I")
    point = conica.conic(u**2 + v**2 - a**2 - 1, parameter=a).point.to_sympy(a)
    assert sympy.expand(point[0] ** 2 + point[1] ** 2) == a**2 + 1


def test_the_root_of_a_long_integer():
    n = 2**1279 - 1
    value = conica.Expression(f"(5 - 3*sqrt({n}))/2").to_sympy()
    assert value.subs(sympy.sqrt(n, evaluate=False), x).doit() == (5 - 3 * x) / 2


def test_long_coefficients():
    curve = y - (7**6000 + 1) * x**2
    images = conica.conic(curve).parametrization.map.to_sympy()
    assert sympy.expand(curve.subs(dict(zip((x, y), images)))) == 0


@pytest.mark.parametrize(
    ("given", "message"),
    [
        (Symbol("ab") * x - 1, "'ab' as a name"),
        (Symbol("a'") * x - 1, "as a name"),
        (Symbol("x_1") * Symbol("x1") - 1, "both read as x1"),
        (x**2 + y**2 - sympy.I, "I is not part of a polynomial"),
        (x**2 + y**2 - sympy.E, "E is not part of a polynomial"),
        (x**2 + y**2 - sympy.sqrt(2), r"sqrt\(2\) is not part"),
        (x**2 + 0.1 * y, "0.1.* is not part"),
        (x**2 < y, "not part"),
        (Poly(x**2 + y**2 - 3, modulus=7), r"GF\(7\)"),
        (x**2 + 1 / y, "divi"),
    ],
)
def test_what_would_be_misread_is_refused(given, message):
    with pytest.raises(conica.InputError, match=message):
        conica.conic(given)


def test_words_and_greek_letters_are_names():
    mu, lam, width = Symbol("mu"), Symbol("lambda"), Symbol("width_1")
    assert conica.conic(mu**2 + lam**2 - 2).variables == ("lambda", "mu")
    result = conica.quadric(mu**2 + lam**2 - 2 * width**2, variables=[width, lam, mu])
    assert result.variables == ("width1", "lambda", "mu")
    w, a, b = result.parametrization.map.to_sympy()
    assert sympy.expand(a**2 + b**2 - 2 * w**2) == 0
    assert result.parametrization.inverse.to_sympy(width)[0].free_symbols <= {mu, lam, width}
    assert r"\lambda = " in result._repr_latex_() and r"\mathit{width}_{1} = " in result._repr_latex_()
    assert conica.conic(Symbol("α") ** 2 + Symbol(r"\beta") ** 2 - 1).variables == ("alpha", "beta")


def test_a_zero_of_a_denominator_is_no_solution():
    result = conica.conic(1 / x + 1 / y - 1)
    assert result.to_sympy()["nonzero"] == (x, y)
    assert sum(1 / value for value in result.point) == 1


def test_several_parameters_with_a_known_point():
    a, b = Symbol("a"), Symbol("b")
    equation = a * x**2 + b * y**2 - a - b
    result = conica.conic(equation, point=(1, 1), parameter=[a, b])
    assert result.parameters == ("a", "b") and set(result.to_sympy()["nonzero"]) == {a, b, a + b}
    assert sympy.cancel(equation.subs(dict(zip((x, y), result.parametrization.map.to_sympy())))) == 0
    cubic = conica.weierstrass("a x^3 + b y^3 = a + b", point=(1, 1), parameter="a, b")
    assert sympy.expand(cubic.curve.to_sympy()[4] + 432 * (a * b * (a + b)) ** 2) == 0
    assert conica.verify(cubic).status == "verified"
