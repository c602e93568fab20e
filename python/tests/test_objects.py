"""Maps that are called, points that are added, plots, and the pickles of each release."""

import copy
import dataclasses
import itertools
import pickle
import random
from fractions import Fraction
from pathlib import Path

import pytest

import conica


def test_a_parametrization_and_its_inverse_are_called():
    chart = conica.conic("x^2 + y^2 = 13").parametrization
    for s in [2, Fraction(-7, 3), "5/11", 10**40]:
        x, y = point = chart.map(s)
        assert x * x + y * y == 13 and chart.inverse(point) == chart.inverse(x, y) == (Fraction(s),)
    assert chart.map(0.5) == pytest.approx([float(x) for x in chart.map("1/2")])
    with pytest.raises(ZeroDivisionError):
        chart.inverse(chart.misses)
    with pytest.raises(TypeError, match=r"takes \(s\), but got 2"):
        chart.map(1, 2)


def test_a_projective_map_gives_coprime_integers():
    result = conica.conic("13x^2 + 17y^2 = z^2")
    x, y, z = point = result.parametrization.map(Fraction(4, 3), 2)
    assert point.projective and 13 * x * x + 17 * y * y == z * z and point == result.parametrization.map(2, 3)
    assert result.parametrization.inverse(point) == (2, 3)
    with pytest.raises(ZeroDivisionError):
        result.parametrization.map(0, 0)


def test_a_map_over_a_function_field():
    chart = conica.conic("x^2 + y^2 = t^2 + 1").parametrization
    x, y = chart.map(2, t=3)
    assert x * x + y * y == 10 and chart.map(2).evaluate(t=3) == (x, y)
    assert chart.inverse(chart.map("t + 1")) == (conica.Expression("t + 1"),)
    with pytest.raises(ZeroDivisionError):
        chart.inverse(chart.misses)


def test_a_parameter_gets_its_value_in_the_point_too():
    chart = conica.conic("x^2 + y^2 = t^2 + 1").parametrization
    assert chart.map("t + 1", t=3) == chart.map(4, t=3) and chart.inverse(chart.map(2), t=3) == (2,)
    with pytest.raises(TypeError, match="no parameter T"):
        chart.map(2, T=3)
    with pytest.raises(conica.InputError, match="square root"):
        chart.map("sqrt(2)")


def test_integers_of_numpy_do_not_overflow():
    numpy, formulas = pytest.importorskip("numpy"), conica.conic("x^2 + y^2 = 13").parametrization.map
    assert formulas.evaluate(s=numpy.int64(10**10)) == formulas.evaluate(s=10**10)


def test_the_maps_of_other_commands():
    x, y, z = conica.surface("x^2 + y^2 = z^4 + 1").section(3)
    assert x * x + y * y == 82 and z == 3
    pell = conica.integral("x^2 - 2y^2 = 1")
    assert pell.recurrence(3, 2) == (17, 12) and pell.inverse(pell.recurrence(3, 2)) == (3, 2)
    assert conica.integral("2y = x(x + 1)").families[0].map(100) == (100, 5050)
    found = conica.solve("x^3 + y^3 = 9")
    x, y = found.from_curve(5 * found.generators[0])
    assert x**3 + y**3 == 9 and x.denominator > 1000
    a, b = conica.conic("a x^2 + b y^2 = a + b @ (1, 1)", parameter="a, b").parametrization.map(5, a=2, b=3)
    assert 2 * a * a + 3 * b * b == 5


def test_evaluate_reads_a_string_as_a_number():
    formulas = conica.conic("x^2 + y^2 = 13").parametrization.map
    assert formulas.evaluate(s="2/7") == formulas.evaluate(s=Fraction(2, 7))
    with pytest.raises(conica.InputError, match="only if it is a number"):
        formulas.evaluate(s="q")


def test_terms_and_text_have_the_same_value():
    draw = random.Random(19)
    results = [
        conica.conic("(t + 1) x^2 - t y^2 + 3xy/t = 1 + 3/t @ (1, 1)"),
        conica.conic("a x^2 + b y^2 = a + b @ (1, 1)", parameter="a, b"),
        conica.quadric("x^2 + 2y^2 - 3z^2 = 2^70 + 1"),
    ]
    for result in results:
        for formula in [*result.parametrization.map, *result.parametrization.inverse]:
            values = {name: Fraction(draw.randint(1, 99), 101) for name in "abstuvxyz"}
            assert formula.evaluate(**values) == conica.Expression(str(formula)).evaluate(**values)


@pytest.mark.parametrize(
    "equation", ["x^2 = 2y^2", "3(x - y)^2 = 7t + 1", "x^2 + y^2 = 3t^2 + 3", "4x^2 = 9y^2"]
)
def test_surds_have_terms_with_the_value_of_their_text(equation):
    result = conica.conic(equation)
    values = [x for x in (*(result.lines or ()), *(result.real_point or ())) if not isinstance(x, Fraction)]
    assert values and all("_quotient" in vars(value) for value in values)
    assert all((x.to_sympy() - conica.Expression(str(x)).to_sympy()).expand() == 0 for x in values)


@pytest.mark.parametrize("n", [2**63 - 1, 2**63, 2**64, 2**128 - 1, 3**500])
def test_integers_cross_at_the_edges_of_words(n):
    assert conica.form([[n, 0], [0, -n]], time_limit=0.05).diagonal == (n, -n)
    assert conica.conic("y = x^2", point=(-n, n * n)).point == (-n, n * n)


def test_the_group_law_on_a_weierstrass_model():
    result = conica.points([0, 0, 1, -1, 0])
    (p,), (zero,) = result.generators, result.torsion.points
    p = p if p == (0, 0) else -p
    assert [n * p for n in range(1, 6)] == [
        (0, 0),
        (1, 0),
        (-1, -1),
        (2, -3),
        (Fraction(1, 4), Fraction(-5, 8)),
    ]
    assert p + p == p * 2 == sum([p, p]) and p - p == 0 * p == zero and -3 * p == -(3 * p) and p + zero == p
    with pytest.raises(conica.InputError, match="too large"):
        10**9 * p
    with pytest.raises(conica.InputError, match="not on"):
        p + conica.points([-25, 0]).generators[0]
    two_torsion = conica.points([-25, 0]).torsion.points[1]
    assert (10**50 + 1) * two_torsion == two_torsion


@pytest.mark.parametrize(
    "curve", ["x^3 + y^3 = 9", "y^2 = x^4 + 2x + 1", "x^2 + 5y^2 = z^2; x^2 - 5y^2 = w^2", "x^3 + y^3 = 9z^3"]
)
def test_the_group_law_on_other_models_agrees_with_their_maps(curve):
    result = conica.points(curve)
    p, maps = result.generators[0], conica.weierstrass(curve, point=result.origin)
    assert p - p == result.origin and maps.to_curve(result.origin) == (0, 1, 0)
    for n in range(-3, 4):
        assert maps.to_curve(n * p) == n * maps.to_curve(p) and maps.from_curve(n * maps.to_curve(p)) == n * p


@pytest.mark.parametrize(
    "pasted", ['"y^2 = x^3 - 2",', '"1728.a1" [0, 0, 0, 0, -2]', "EllipticCurve([0, -2])"]
)
def test_the_group_law_on_a_pasted_curve(pasted):
    assert (2 * conica.points(pasted).generators[0])[0] == Fraction(129, 100)


def test_the_group_law_over_a_function_field():
    result = conica.weierstrass("y^2 = x^3 + t x + 1", map=[(0, 1)])
    (p,) = result.mapped
    x, y = result.from_curve(2 * p)
    assert x == conica.Expression("t^2/4") and y.evaluate(t=2) == -2 and 3 * p - p == p + p


def test_a_point_off_the_curve_is_not_carried():
    with pytest.raises(conica.InputError, match="not on"):
        conica.weierstrass("x^3 + y^3 = 9").to_curve(1, 1)
    with pytest.raises(conica.InputError, match="not on"):
        conica.weierstrass("x^3 + y^3 = 9").to_curve(conica.Point((1, 1, 1), projective=True))


def test_a_sum_on_a_singular_model_is_right_or_refused():
    # This Edwards curve has two nodes at infinity, with rational branches.
    torsion, refused = conica.points("x^2 + y^2 = 1 + 4x^2y^2").torsion.points, 0
    for p, q in itertools.product(set(torsion), repeat=2):
        try:
            assert (p + q) - q == p
        except conica.InputError as error:
            refused += "second branch" in str(error)
    assert 0 < refused < len(set(torsion)) ** 2


def test_fields_are_made_late_and_look_as_if_they_were_not():
    def fresh():
        return conica.conic("x^2 + y^2 = 13")

    names, whole = [item.name for item in dataclasses.fields(fresh())], pickle.loads(pickle.dumps(fresh()))
    assert list(vars(fresh())) == names and vars(fresh()) == vars(whole)
    assert fresh() == whole and hash(fresh()) == hash(whole) and conica.ConicResult.point is None
    assert dataclasses.asdict(fresh()) == dataclasses.asdict(whole) and copy.copy(fresh()) == whole
    changed = dataclasses.replace(fresh(), point=None, reason="none given")
    assert (changed.point, changed.reason, changed.kind) == (None, "none given", "ellipse")
    result = fresh()
    assert result.point is result.point
    with pytest.raises(dataclasses.FrozenInstanceError):
        fresh().point = (0, 0)


def test_points_are_still_tuples():
    p = conica.points([-25, 0]).generators[0]
    assert p + (1,) == (-4, 6, 1) and (1,) + p == (1, -4, 6) and sum([p, p], ()) == (-4, 6, -4, 6)
    assert hash(p) == hash((-4, 6)) and isinstance(p, conica.Coordinates)
    q = conica.conic("x^2 + y^2 = 13").point
    assert q + q == 2 * q == (3, 2, 3, 2)


def test_copies_keep_their_behaviour():
    result = conica.weierstrass("x^3 + y^3 = 9", point=(1, 2))
    image = result.to_curve(2, 1)
    for again in [pickle.loads(pickle.dumps(result)), copy.deepcopy(result), dataclasses.replace(result)]:
        assert again == result and again.to_curve(2, 1) == image and repr(again) == repr(result)
    point, back = pickle.loads(pickle.dumps((image, result.from_curve)))
    assert back(point + point) == result.from_curve(2 * image)
    assert dataclasses.asdict(result)["curve"] == result.curve


def test_the_pickles_of_the_first_release_load():
    stored = Path(__file__).with_name("first-release.pickle").read_bytes()
    conic, group, maps, chart, point, formula = pickle.loads(stored)
    assert conic == conica.conic("x^2 + y^2 = t^2 + 1") and chart == conic.parametrization
    assert (group.rank, point, formula) == (conica.Rank(1, 1), (-4, 6), chart.map[0])
    assert 2 * group.generators[0] == (Fraction(1681, 144), Fraction(-62279, 1728))
    assert maps.to_curve.evaluate(x=1, y=12) == maps.mapped[0] and conica.verify(maps).status == "verified"


def test_a_result_is_drawn(tmp_path):
    circle = conica.conic("x^2 + y^2 = 25", points=6, plot=tmp_path / "circle.svg")
    assert circle.plot()._repr_svg_() == (tmp_path / "circle.svg").read_text()
    for result in [
        conica.curve("x^3 + y^3 = 3xy"),
        conica.weierstrass("x^3 + y^3 = 9"),
        conica.points([-25, 0]),
    ]:
        assert result.plot().svg.startswith("<svg")
    for result in [conica.conic("x^2 + y^2 = t^2 + 1"), conica.problem("congruent", 6)]:
        with pytest.raises(conica.InputError, match="only a plane curve over Q"):
            result.plot()
    with pytest.raises(conica.InputError, match=r"\.svg"):
        conica.conic("x^2 + y^2 = 25", plot=tmp_path / "circle.png")
