"""Every command and keyword, with the answers substituted back."""

import json
from fractions import Fraction

import pytest

import conica


def test_conic_has_a_point_and_a_parametrization():
    result = conica.conic("x^2 + y^2 = 13", points=5)
    assert (result.status, result.kind, result.variables) == ("solved", "ellipse", ("x", "y"))
    chart = result.parametrization
    image = chart.map.evaluate(s=Fraction(2, 7))
    assert chart.map.names == ("x", "y")
    assert chart.inverse.evaluate(x=image[0], y=image[1]) == (Fraction(2, 7),)
    assert len(set(result.points)) == 5
    for x, y in [result.point, image, chart.map.evaluate(s=3), *result.points]:
        assert type(x) is type(y) is Fraction and x * x + y * y == 13


def test_conic_over_a_function_field():
    result = conica.conic("p^2 + q^2 = a^2 + 1", variables="q, p", parameter="a")
    assert (result.variables, result.parameter) == (("q", "p"), "a")
    q, p = result.parametrization.map.evaluate(s=5, a=Fraction(1, 3))
    assert p * p + q * q == Fraction(10, 9)
    with pytest.raises(TypeError, match="needs a value for a"):
        result.parametrization.map.evaluate(s=5)


def test_conic_by_descent_and_from_a_known_point():
    result = conica.conic("13x^2 + 17y^2 = z^2", method="descent", trace=True)
    x, y, z = result.point
    assert result.point.projective and 13 * x * x + 17 * y * y == z * z != 0
    assert result.trace and all(isinstance(step, str) for step in result.trace)
    assert conica.conic("x^2 + y^2 = 25 # a circle", point=(-3, 4)).point == (-3, 4)


@pytest.mark.parametrize(
    ("equation", "place"),
    [("x^2 + y^2 = -1", "real"), ("x^2 - 2y^2 = 5z^2", 5), ("x^2 - 2y^2 = t", conica.Expression("t"))],
)
def test_none_has_a_typed_obstruction(equation, place):
    result = conica.conic(equation)
    assert (result.status, result.point) == ("none", None)
    assert result.obstruction.place == place and type(result.obstruction.place) is type(place)


def test_an_obstruction_may_have_several_places():
    assert conica.quadric("x^2 + 2y^2 - 10z^2 + 2t z w + 7w^2").obstruction.pencil == ("real", 5)
    fibres = conica.Obstruction(parameter="z", fibres=(conica.Expression("z^3 - 2"), "infinity"))
    assert conica.surface("x^2 + y^2 = z^3 - 2").obstruction == fibres


def test_a_result_is_not_a_truth_value():
    with pytest.raises(TypeError, match="status"):
        bool(conica.conic("x^2 + y^2 = 3"))


def test_quadric():
    result = conica.quadric("x^2 + y^2 + z^2 = 2027")
    assert (result.kind, result.rank) == ("smooth quadric", 4)
    assert sum(x * x for x in result.point) == 2027
    assert conica.quadric("x^2 + y^2 + z^2 = 9", point=[1, 2, 2]).point == (1, 2, 2)


def test_surface():
    result = conica.surface("x^2 + y^2 - z^2 = 1", parameter="x")
    assert result.parameter == "x"
    for x, y, z in [result.section.evaluate(x=4), result.parametrization.map.evaluate(u=2, v=7)]:
        assert x * x + y * y - z * z == 1
    assert conica.surface("x^2 + y^2 + z^2 = 1").no_section[0].parameter == "z"


def test_form():
    result = conica.form([[-1, 0], [0, Fraction(-1, 2)]])
    assert (result.rank, result.determinant, result.signature) == (2, Fraction(1, 2), (0, 2))
    assert set(result.hasse) == {2, "real"}
    x, y = conica.form("x^2 - 2y^2", represent=-7).vector
    assert x * x - 2 * y * y == -7
    x, y, z = conica.form("x^2 + y^2 - z^2", nowhere_zero=True).vector
    assert x * x + y * y == z * z and x * y != 0
    assert conica.form("x^2 + y^2", represent=0).status == "none"
    (a, b), (c, d) = conica.form("x^2 + y^2", equivalent=[[5, 0], [0, 5]]).matrix
    assert (a * a + b * b, a * c + b * d, c * c + d * d) == (5, 0, 5)
    (((a, b), (c, d)),) = conica.form("x^2 - y^2", split=True).planes
    assert (a * a - b * b, 2 * (a * c - b * d), c * c - d * d) == (0, 1, 0)


def test_numpy_integers_and_arrays():
    numpy = pytest.importorskip("numpy")
    assert conica.form(numpy.array([[2, 1], [1, 3]]), represent=numpy.int64(7)).status == "solved"
    assert conica.points(numpy.array([-25, 0])) == conica.points([-25, 0])


def test_curve():
    folium = conica.curve("x^3 + y^3 = 3xy")
    x, y = folium.parametrization.map.evaluate(s=5)
    assert folium.genus == 0 and x**3 + y**3 == 3 * x * y
    assert folium.parametrization.inverse.evaluate(x=x, y=y) == (5,)
    assert conica.curve("x^5 + y^5 = 1").obstruction == conica.Obstruction(genus=6)
    pointless = conica.curve("x^2 y^2 + x^2 + y^2")
    assert (pointless.status, pointless.genus, pointless.singular_points[0]) == ("none", 0, (0, 0))
    assert len(pointless.from_conic) == 3 and conica.verify(pointless).status == "verified"
    with pytest.raises(conica.InputError, match="x - y"):
        conica.curve("x^3 = y^3")


def test_singular_curves_of_genus_one():
    assert conica.weierstrass("x^2 + y^2 = 1 + 4x^2y^2", point=(0, 1)).curve == (0, 1, 0, -24, 36)
    assert conica.weierstrass("3x^3 + 4y^3 + 5z^3").obstruction == conica.Obstruction(rank=0)


def test_weierstrass_maps_points_both_ways():
    cubic = "x^3 + y^3 = 1729"
    result = conica.weierstrass(cubic, point=(9, 10), map=[(1, 12), "(1 : -1 : 0)"], trace=True)
    assert result.trace and result.to_curve.evaluate(x=1, y=12) == result.mapped[0]
    back = conica.weierstrass(cubic, point=(9, 10), unmap=[*result.mapped, "infinity"]).unmapped
    assert back == ((1, 12), (-1, 1, 0), (9, 10)) and back[1].projective
    assert conica.weierstrass(cubic, point=(9, 10), map=back).mapped[:2] == result.mapped


def test_weierstrass_invariants_and_models():
    result = conica.weierstrass([0, -1, 1, -10, -20], invariants=True)
    assert (result.conductor, result.torsion, result.j) == (11, (5,), Fraction(-122023936, 161051))
    assert type(result.conductor) is int
    assert result.reduction == (conica.Reduction(11, "I5", 1, 5),)
    a1, _, a3, _, a6 = conica.weierstrass(["x^2 + 5y^2 = z^2", "x^2 - 5y^2 = w^2"], model="split").curve
    assert a1 == a3 == a6 == 0
    assert conica.weierstrass(["t", 1]).parameter == "t"


def test_a_proved_basis():
    result = conica.points([0, 1, 1, -2, 0], prove_basis=True)
    assert result.basis_proved is True and result.basis_proof.good_at == ()
    assert 0 < result.basis_proof.height_bound < result.heights[0] and result.basis_proof.index_bound >= 1
    result = conica.points([-1, 0])
    assert result.basis_proved is True and result.basis_proof is None


def test_points():
    result = conica.points([0, 0, 0, -25, 0], coverings=True, trace=True, saturate=5, method="weak")
    assert (result.status, result.rank, result.saturated) == ("solved", conica.Rank(1, 1), 5)
    assert result.torsion.structure == (2, 2) and result.torsion.points[0].projective
    ((x, y),) = result.generators
    assert y * y == x**3 - 25 * x and y != 0
    assert result.heights == (result.regulator,) == pytest.approx((1.899482172532,))
    assert {covering.fate for covering in result.coverings} == {"torsion", "point"} and result.trace
    known = conica.points([-25, 0], known=[*result.generators, *result.torsion.points])
    assert known.generators == result.generators


def test_points_names_the_proof_of_its_bound():
    assert conica.points([0, 0, 1, -1, 0]).rank_proof == "2-descent"
    result = conica.points([1, 1, 1, -699488, -227718719])
    assert (result.rank, result.rank_proof, result.forecast) == (conica.Rank(0, 0), "L-series", None)
    assert "L-series" in repr(result)


def test_points_names_its_hypothesis_or_does_without():
    assert conica.points([0, 0, 1, -1, 0]).assumes == ()
    curve = [0, 0, 1, -16359067, 26274178986]
    result = conica.points(curve)
    assert (result.status, result.rank, result.assumes) == ("solved", conica.Rank(11, 11), ("GRH",))
    assert "GRH" in repr(result) and "GRH" in result._repr_latex_()
    assert result.basis_proved is False and result.basis_proof is not None
    result = conica.points(curve, unconditional=True)
    assert (result.status, result.rank, result.assumes) == ("unknown", conica.Rank(11, None), ())
    assert "GRH" in result.reason


def test_points_on_another_model():
    result = conica.points("x^3 + y^3 = 2", point=(1, 1))
    assert result.origin == (1, 1) and len(result.curve) == 5
    assert (result.status, result.generators) == ("solved", ())


def test_integral():
    pell = conica.integral("x^2 - 2t^2 = 1", bound=10**30, variables="x,t")
    assert (pell.status, pell.finite, pell.bound, pell.assumes) == ("solved", False, 10**30, ())
    assert [family.start for family in pell.families] == [(1, 0), (-1, 0)]
    assert [f.evaluate(x=3, t=2) for f in pell.recurrence] == [17, 12]
    assert [f.evaluate(x=3, t=2) for f in pell.inverse] == [1, 0]
    assert pell.count == len(pell.points) == 158 and conica.verify(pell).status == "verified"
    (triangular,) = conica.integral("2y = x(x + 1)").families
    assert [f.evaluate(**{triangular.parameter: 100}) for f in triangular.map] == [100, 5050]
    empty = conica.integral("x^2 + y^2 = 3")
    assert (empty.status, empty.finite, empty.points, empty.families) == ("solved", True, (), None)
    assert "more than 5 digits" in conica.integral("x^2 - 61y^2 = 1", max_digits=5).reason
    assert conica.integral("xy = 720720", max_points=10).count == 10


def test_integral_points_of_elliptic_curves():
    mordell = conica.integral([0, 17], unconditional=True)
    assert (mordell.status, mordell.count, mordell.assumes) == ("solved", 16, ())
    assert (5234, 378661) in mordell.points and conica.verify(mordell).status == "verified"
    quartic = conica.integral("y^2 = 2x^4 - 1")
    assert quartic.status == "unknown" and (13, 239) in quartic.points and quartic.covered


def test_digits_of_heights():
    result = conica.points([0, 0, 1, -1, 0], digits=30)
    assert str(result.decimal_regulator) == "0.0511114082399688402358860997569"
    assert result.decimal_heights == (result.decimal_regulator,)
    assert result.regulator == float(result.decimal_regulator)


def test_search():
    result = conica.search("y^2 = x^3 + 17", bound=100, threads=1, timings=True)
    assert (result.bound, result.count) == (100, len(result.points)) and type(result.seconds) is float
    assert (52, 375) in result.points and all(y * y == x**3 + 17 for x, y in result.points)


def test_problem():
    a, b, c = conica.problem("congruent", 157).solution
    assert a * a + b * b == c * c and a * b == 2 * 157
    a, b, c = conica.problem("congruent", 23, angle=120).solution
    assert a * a + a * b + b * b == c * c and a * b == 4 * 23
    x, y, z, w = conica.problem("concordant", 5, -5).solution
    assert (x * x + 5 * y * y, x * x - 5 * y * y) == (z * z, w * w) and y != 0
    assert conica.problem("congruent", 1).obstruction == conica.Obstruction(rank=0)


def test_known_primes_spare_the_factoring():
    p, q = 2**521 - 1, 2**607 - 1
    assert conica.conic(f"x^2 + y^2 = {p * q}", primes=[p]).status == "none"
    result = conica.form([[p, 0], [0, p * q * q]], primes=[p, q])
    assert result.status == "solved" and set(result.hasse) == {2, p}


def test_text_and_json_are_the_command_lines():
    result = conica.conic("x^2 + y^2 = t^2 + 1")
    assert repr(result).splitlines()[:2] == ["input    x^2 + y^2 = t^2 + 1", "status   solved"]
    assert json.loads(result.to_json())["point"] == [str(value) for value in result.point]


def test_a_printed_result_names_a_field_with_a_parameter():
    result = conica.quadric("x^2 + y^2 + z^2 + t^2 = 7")
    assert result.status == "none" and "Q(t)" in repr(result) and r"\mathbf{Q}(t)" in result._repr_latex_()
    for over_q in [conica.conic("x^2 + y^2 = 2"), conica.surface("x^2 + y^2 = z^4 + 1")]:
        assert over_q.status == "solved" and "field" not in repr(over_q) + over_q._repr_latex_()


def test_fields_of_a_later_version_are_tolerated():
    result = conica.problem("congruent", 1)
    rebuild, (kind, answer) = result.__reduce__()
    fields = json.loads(answer.fields)
    fields["later"] = fields["obstruction"]["later"] = {"list": [1, "x"]}
    assert rebuild(kind, answer._replace(fields=json.dumps(fields))) == result


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: conica.conic("x^2 + * y"), r"column 7: .*\ninput +x\^2 \+ \* y\n +\^"),
        (lambda: conica.conic(""), "expected"),
        (lambda: conica.conic("--help"), "no such flag"),
        (lambda: conica.conic("x^3 + y^2 = 1"), "degree"),
        (lambda: conica.conic("__import__('os')"), "unexpected"),
        (lambda: conica.conic("x\ud800"), "surrogates"),
        (lambda: conica.conic(None), "found NoneType"),
        (lambda: conica.conic(False), "left - right"),
        (lambda: conica.conic("x^2 + y^2 = 1", point=(0.6, 0.8)), "float 0.6 is not exact"),
        (lambda: conica.conic("x^2 + y^2 = 1", point=(1, 1)), "not on"),
        (lambda: conica.conic("x^2 + y^2 = 1", method="guess"), "'guess' for 'method'.*lattice"),
        (lambda: conica.conic("x^2 + y^2 = 1", time_limit=-1), "'time_limit'"),
        (lambda: conica.conic("x^2 + y^2 = 1", time_limit=[1]), "time_limit"),
        (lambda: conica.conic("x^2 + y^2 = 1", threads=0), "'threads'"),
        (lambda: conica.conic("x^2 + y^2 = 1", primes=7), "expected a list"),
        (lambda: conica.conic("x^2 + y^2 = 1", variables=["x", "why"]), "'why' as a name"),
        (lambda: conica.form("x^2", split=True, represent=1), "cannot be used with"),
        (lambda: conica.points([]), r"\[a4, a6\]"),
        (lambda: conica.points([1, 2, 3]), r"\[a4, a6\]"),
        (lambda: conica.points([0, 0]), "singular"),
        (lambda: conica.points([-25, 0], variables="x"), "two variables"),
        (lambda: conica.points([-25, 0], known=(-4, 6)), "expected a point"),
        (lambda: conica.points([-25, 0], known=[(1, 1)]), "not on"),
        (lambda: conica.search("y^2 = x^3 + 1", bound=0), "'bound'"),
        (lambda: conica.problem("congruent", Fraction(1, 2)), "not an integer"),
        (lambda: conica.problem("perfect", 6), "expected congruent n"),
    ],
)
def test_bad_input_is_explained(call, message):
    with pytest.raises(conica.InputError, match=message):
        call()


def test_an_unknown_keyword_is_a_type_error():
    with pytest.raises(TypeError, match="unexpected keyword argument 'file'"):
        conica.conic("x^2 + y^2 = 1", file="conics.txt")


def test_verify_accepts_a_result_and_rejects_an_altered_one():
    result = conica.points([-25, 0])
    assert "generators" in conica.verify(result).checked
    assert conica.verify(result.to_json().replace('"-4"', '"-3"')).status == "rejected"
    with pytest.raises(conica.InputError):
        conica.verify("results.jsonl")


def test_a_plot_is_written(tmp_path):
    conica.conic("x^2 + y^2 = 25", points=6, plot=tmp_path / "circle.svg")
    assert "<svg" in (tmp_path / "circle.svg").read_text()
    with pytest.raises(conica.InputError):
        conica.conic("x^2 + y^2 = 25", plot=tmp_path / "missing" / "circle.svg")


def test_the_shards_of_a_search_are_saved_and_make_up_the_whole(tmp_path):
    pair = ["a^2 + 5b^2 = c^2", "a^2 - 5b^2 = d^2"]
    parts = [conica.search(pair, bound=10**7, shard=(k, 2), checkpoint=tmp_path / str(k)) for k in (1, 2)]
    assert sorted(parts[0].points + parts[1].points) == sorted(conica.search(pair, bound=10**7).points)
    assert parts[0].shard == "1/2" and '"done"' in (tmp_path / "1").read_text()


def test_a_checkpoint_of_another_problem_is_bad_input(tmp_path):
    conica.search("y^2 = x^3 + 17", bound=10, checkpoint=tmp_path / "saved")
    with pytest.raises(conica.InputError, match="saved"):
        conica.search("y^2 = x^3 + 18", bound=10, checkpoint=tmp_path / "saved")


def test_solve_lists_solutions_and_cases():
    found = conica.solve("x^4 + y^4 = t^2", points=5)
    assert found.variables == ("t", "x", "y") and not found.complete and found.rank.upper == 0
    assert all(x**4 + y**4 == t**2 for t, x, y in found.solutions) and len(found.solutions) == 5
    assert all(case.parametrization is not None for case in found.other_cases) and found.other_cases
    assert conica.solve("x + y = -1", positive=True).obstruction.by == "signs"
    assert conica.solve("x^2 = t", parameter="t").status == "none"
