"""Sage's objects in, and answers that Sage accepts."""

import importlib.util

import pytest

import conica

pytest.importorskip("sage")
sage = importlib.import_module(
    "sage.all" if importlib.util.find_spec("sage.all") else "sage.all__sagemath_schemes"
)
QQ, ZZ = sage.QQ, sage.ZZ


def test_elliptic_curves_and_their_points():
    curve = sage.EllipticCurve([1, 0, 1, -171, -874]).quadratic_twist(5)
    assert conica.weierstrass(curve, invariants=True).conductor == curve.conductor()
    curve = sage.EllipticCurve([QQ(-25) / 16, 0])
    result = conica.points(curve, time_limit=sage.RR(100), saturate=ZZ(5))
    generator = curve(result.generators[0])
    assert float(generator.height()) == pytest.approx(result.heights[0])
    assert {curve(point) for point in result.torsion.points} == set(curve.torsion_points())
    again = conica.points(curve.a_invariants(), known=[3 * generator, curve(0)])
    assert again.generators == result.generators


def test_polynomials_use_only_the_names_that_occur():
    x, y, _ = QQ["x, y, z"].gens()
    equation = x**2 / 2 + y**2 - 3
    result = conica.conic(equation, point=sage.vector([2, 1]))
    assert result.variables == ("x", "y") and result.point == (2, 1)
    s = QQ["s"].gen()
    assert equation(*result.parametrization.map.evaluate(s=s), 0) == 0


@pytest.mark.parametrize("field", [QQ["a"].fraction_field(), sage.FunctionField(QQ, "a")])
def test_the_base_field_names_the_parameter(field):
    a, (x, y) = field.gen(), field["x, y"].gens()
    equation = x**2 / a + y**2 / a - a - 1 / a
    result = conica.conic(equation)
    assert result.parameter == "a" and equation(*(field(str(value)) for value in result.point)) == 0
    curve = sage.EllipticCurve(field, [a, 1])
    assert conica.weierstrass(curve, invariants=True).j.evaluate(a=a) == curve.j_invariant()


def test_schemes_keep_their_coordinates():
    z, t, x = QQ["z, t, x"].gens()
    conic = sage.Conic(13 * z**2 + 17 * t**2 - x**2)
    result = conica.conic(conic)
    assert (result.variables, result.parameter) == (("z", "t", "x"), None)
    assert conica.conic(conic, point=conic(list(result.point))).point == result.point
    assert conica.weierstrass(sage.Curve(z**3 + t**3 - 9 * x**3)).curve == (0, 0, 1, 0, -1)
    u = QQ["u"].gen()
    points = conica.search(sage.HyperellipticCurve(u**6 + 1, u), bound=ZZ(20)).points
    assert points and all(y * y + x * y == x**6 + 1 for x, y in points)


def test_matrices_and_forms():
    gram = sage.matrix(QQ, [[1, QQ(1) / 2], [QQ(1) / 2, 3]])
    assert QQ(conica.form(gram).determinant) == gram.det()
    assert conica.form(sage.QuadraticForm(ZZ, 2, [1, 1, 3]), equivalent=gram).status == "solved"
    assert conica.form(sage.QuadraticForm(ZZ, 2, [1, 0, 0])).signature == (1, 0)
    assert conica.form(sage.matrix([[ZZ(7) ** 6000]])).determinant == 7**6000
    assert conica.problem("congruent", ZZ(6)).solution == (3, 4, 5)


def test_symbolic_expressions():
    ring = pytest.importorskip("sage.symbolic.ring").SR
    x, y = ring.var("x, y")
    a, b = conica.conic(x**2 + y**2 / 4 == 5).point
    assert a * a + b * b / 4 == 5
    with pytest.raises(conica.InputError, match="not part of a polynomial"):
        conica.conic(x**2 + y**2 == ring(1).exp())


def test_sage_typesets_results():
    assert r"\text{solved}" in sage.latex(conica.conic("x^2 + y^2 = 2"))


@pytest.mark.parametrize("ring", [sage.GF(7), sage.RR, sage.QuadraticField(2, "a"), sage.GF(5)["t"]])
def test_other_coefficients_are_refused(ring):
    x, y = ring["x, y"].gens()
    for given in [x**2 + y**2 - 1, sage.EllipticCurve(ring, [1, 1]), [ring(1), ring(1)]]:
        with pytest.raises(conica.InputError, match=r"not in Q or Q\(t\)"):
            conica.weierstrass(given)


def test_a_scheme_without_equations_is_refused():
    with pytest.raises(conica.InputError, match="defined by equations"):
        conica.conic(sage.ProjectiveSpace(QQ, 2))


def test_a_longer_name_is_not_a_product():
    x, ab = QQ["x, ab"].gens()
    assert conica.conic(x * ab - 1).variables == ("ab", "x")
