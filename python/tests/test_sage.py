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


def test_a_longer_name_is_refused_unless_it_is_listed():
    x, ab = QQ["x, ab"].gens()
    with pytest.raises(conica.InputError, match="'ab' as a name"):
        conica.conic(x * ab - 1)
    assert conica.conic(x * ab - 1, variables=[ab, x]).variables == ("ab", "x")


def test_points_and_curves_become_sages_own():
    curve, result = sage.EllipticCurve([0, 1, 1, -2, 0]), conica.points([0, 1, 1, -2, 0])
    p, q = result.generators
    assert p.to_sage().curve() == curve and (ZZ(3) * p - q).to_sage() == 3 * p.to_sage() - q.to_sage()
    fields = result.to_sage()
    assert fields["variety"] == curve and fields["torsion"]["points"] == (curve(0),)
    over_t = conica.weierstrass(["t", 1], map=[(0, 1)])
    assert over_t.mapped[0].to_sage().curve() == over_t.curve.to_sage()
    assert (2 * over_t.mapped[0]).to_sage() == 2 * over_t.mapped[0].to_sage()


@pytest.mark.parametrize("curve", ["x^3 + y^3 = 9", "x^3 + y^3 = 9z^3", "x^2 + 5y^2 = z^2; x^2 - 5y^2 = w^2"])
def test_weierstrass_maps_become_morphisms(curve):
    group = conica.points(curve)
    result, point = conica.weierstrass(curve, point=group.origin), 2 * group.generators[0]
    there, back = result.to_curve.to_sage(), result.from_curve.to_sage()
    image = there(point.to_sage())
    assert there.codomain() == result.curve.to_sage() and image == result.to_curve(point).to_sage()
    assert back(image) == point.to_sage() and result.from_curve(image) == point


@pytest.mark.parametrize("equation", ["x^2 + y^2 = 13", "13x^2 + 17y^2 = z^2", "x^2 + y^2 = t^2 + 1"])
def test_parametrizations_become_morphisms(equation):
    result = conica.conic(equation)
    chart, values = result.parametrization, [2, 3][: len(result.parametrization.parameters)]
    there, back = chart.map.to_sage(), chart.inverse.to_sage()
    start = there.domain()(values)
    assert there(start) == chart.map(*map(ZZ, values)).to_sage() and back(there(start)) == start
    assert there.codomain() == result.to_sage()["variety"] == result.point.to_sage().codomain()


@pytest.mark.parametrize(
    "solve",
    [
        lambda: conica.conic("x^2 + y^2 = 3"),
        lambda: conica.conic("x^2 = 2y^2"),
        lambda: conica.conic("a x^2 + b y^2 = a + b @ (1, 1)", parameter="a, b"),
        lambda: conica.weierstrass("a x^3 + b y^3 = a + b @ (1, 1)", parameter="a, b"),
        lambda: conica.quadric("x^2 + y^2 + z^2 = 3"),
        lambda: conica.surface("x^2 + y^2 = z^4 + 1"),
        lambda: conica.surface("x^2 + y^2 = z^2"),
        lambda: conica.form("x^2 + t y^2 - z^2", split=True),
        lambda: conica.curve("x^3 + y^3 = 3xy"),
        lambda: conica.curve("x^2 y^2 + x^2 + y^2"),
        lambda: conica.points("y^2 = x^4 + 1"),
        lambda: conica.integral("x^2 - 2t^2 = 7"),
        lambda: conica.integral("x^2 = 3y + 1"),
        lambda: conica.search("y^2 = x^6 + x^2 + 1"),
        lambda: conica.solve("x^3 + y^3 = 9"),
        lambda: conica.solve("x^4 + y^4 = t^2", points=5),
        lambda: conica.problem("congruent", 5),
    ],
)
def test_every_kind_of_result_converts(solve):
    def has_our_types(value):
        if isinstance(value, conica.Coordinates | conica.Expression):
            return True
        parts = value.values() if isinstance(value, dict) else value if isinstance(value, tuple) else ()
        return any(map(has_our_types, parts))

    result = solve()
    fields = result.to_sage()
    assert fields["status"] == result.status and not has_our_types(fields)
