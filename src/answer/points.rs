//! The rank and generators of an elliptic curve over Q, on any model of genus one.

use itertools::Itertools;
use malachite::Integer;

use super::fields;
use super::given::{Text, in_flag};
use super::record::{Record, Value};
use super::report::{Answer, Report, Work, fill_in, settle};
use crate::budget::Budget;
use crate::descent::spaces::{Fate, HomogeneousSpace};
use crate::domain::bits;
use crate::elliptic::index_bound::BasisProof;
use crate::elliptic::{CurvePoint, EllipticCurve};
use crate::error::Error;
use crate::genus_one::GenusOneCurve;
use crate::genus_one::map::{Model, WeierstrassMap};
use crate::mordell_weil::forecast::Forecast;
use crate::mordell_weil::group::MordellWeil;
use crate::mordell_weil::options::PointSearch;
use crate::mordell_weil::schedule::Reach;
use crate::outcome::{Obstruction, Outcome};
use crate::poly::multi::MultiPoly;
use crate::text::outcomes;
use crate::text::print::{Printer, tuple};
use crate::text::problem::Source;
use crate::variety::Space;
use crate::variety::point::Point;

/// How many of the open coverings a record names.
const NAMED: usize = 4;

/// What is known of the rational points of a curve.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Findings {
    /// The space of the model that was given.
    pub space: Space,
    /// What the text divides by. The answer is on the closure of the curve, which has their zeros too.
    pub nonzero: Vec<MultiPoly<Integer>>,
    /// Unless that model is a Weierstrass equation, the point that is taken as 0, and the map to the minimal
    /// model.
    pub origin: Option<(Point<Integer>, WeierstrassMap<Integer>)>,
    /// The group, on the minimal model if there is an `origin`.
    pub group: Option<MordellWeil>,
    /// The group's generators, on the model given.
    pub generators: Vec<Point<Integer>>,
    /// Its torsion points, on the model given.
    pub torsion: Vec<Point<Integer>>,
    /// Why the model has no point at all.
    pub obstruction: Option<Obstruction>,
    is_singular: bool,
    shows_trace: bool,
    shows_coverings: bool,
}

/// Bounds the rank of a curve and finds its generators.
pub fn ask(curve: &EllipticCurve<Integer>, search: &PointSearch, budget: &Budget) -> Answer<Findings> {
    let space = Space { variables: vec!["x".into(), "y".into()], parameter: None, projective: false };
    let work = fill_in(Findings::new(space, search), |findings| findings.find_group(curve, search, budget));
    Answer::new(curve.to_string(), work)
}

/// The same on any model of genus one, with `origin` as 0 if it is given. The `known` points are on that
/// model, and are added to those of `search`, which are on the Weierstrass model.
pub fn ask_genus_one(
    curve: &GenusOneCurve<Integer>,
    origin: Option<&Point<Integer>>,
    known: &[Point<Integer>],
    search: &PointSearch,
    budget: &Budget,
) -> Answer<Findings> {
    let carry = |point: &Point<Integer>, map: Option<&WeierstrassMap<Integer>>| match map {
        Some(map) => map.map(point),
        None => CurvePoint::of_vector(&curve.accept(point)?.homogeneous)
            .ok_or_else(|| Error::invalid("the point is not on the curve")),
    };
    let work =
        work(curve, origin, |map| known.iter().map(|point| carry(point, map)).collect(), search, budget);
    Answer::new(fields::input(&curve.polynomials(), origin, curve.space()), work)
}

/// The same for a model and `known` points that are given as text. The origin may follow `@`.
pub fn ask_text<'a>(
    text: impl Into<Text<'a>>,
    known: &[String],
    search: &PointSearch,
    budget: &Budget,
) -> Answer<Findings> {
    let text = text.into();
    let carry = |point: &str, map: Option<&WeierstrassMap<Integer>>| match map {
        Some(map) => map.map(&Source::of_scalars(point, None)?.lone_point(Some(map.source().space()))?),
        None => point.parse(),
    };
    let work =
        text.source(budget).and_then(|source| source.with_denominators().problem()).and_then(|problem| {
            let curve = GenusOneCurve::new(&problem.equations, problem.space, budget)?;
            let (findings, end) = work(
                &curve,
                problem.point.as_ref(),
                |map| known.iter().map(|point| carry(point, map)).collect(),
                search,
                budget,
            )?;
            Ok((Findings { nonzero: problem.nonzero, ..findings }, end))
        });
    text.answer(work, budget)
}

/// `known` gives points of the Weierstrass model, from the map to it if there is one.
fn work(
    curve: &GenusOneCurve<Integer>,
    origin: Option<&Point<Integer>>,
    known: impl FnOnce(Option<&WeierstrassMap<Integer>>) -> Result<Vec<CurvePoint<Integer>>, Error>,
    search: &PointSearch,
    budget: &Budget,
) -> Work<Findings> {
    fill_in(Findings::new(curve.space().clone(), search), |findings| {
        let Some(model) = findings.find_model(curve, origin, budget)? else { return Ok(()) };
        let mut search = search.clone();
        search.known.extend(known(findings.map()).map_err(in_flag("--known"))?);
        // The search for generators meets the small points of a reduced Weierstrass equation first anyway, and
        // with a point of order 2 it is quicker than this.
        let has_no_root =
            || model.two_division_polynomial().rational_roots(budget).map(|roots| roots.is_empty());
        if findings.map().is_some() || (!model.is_reduced() && has_no_root()?) {
            for point in curve.small_points(budget)? {
                let image = findings.map().map(|map| map.map(&point)).transpose()?;
                search.known.extend(image.or_else(|| CurvePoint::of_vector(&point.homogeneous)));
            }
        }
        findings.find_group(&model, &search, budget)
    })
}

impl Findings {
    fn new(space: Space, search: &PointSearch) -> Self {
        Self {
            space,
            nonzero: Vec::new(),
            origin: None,
            group: None,
            generators: Vec::new(),
            torsion: Vec::new(),
            obstruction: None,
            is_singular: false,
            shows_trace: search.trace,
            shows_coverings: search.coverings,
        }
    }

    /// The map to the minimal model, unless the model given is a Weierstrass equation.
    pub fn map(&self) -> Option<&WeierstrassMap<Integer>> {
        self.origin.as_ref().map(|(_, map)| map)
    }

    /// The Weierstrass model to work on. `None` if the curve has no point.
    fn find_model(
        &mut self,
        curve: &GenusOneCurve<Integer>,
        origin: Option<&Point<Integer>>,
        budget: &Budget,
    ) -> Result<Option<EllipticCurve<Integer>>, Error> {
        self.is_singular = curve.is_singular();
        let origin = match (origin, curve.as_weierstrass()) {
            (None, Some(model)) => return Ok(Some(model)),
            (None, None) => curve.solve(budget),
            (Some(point), _) => Outcome::Solved(curve.accept(point)?),
        };
        let Some(origin) = settle(origin, &mut self.obstruction)? else { return Ok(None) };
        let map = curve.to_weierstrass(&origin, Model::Minimal, budget)?;
        Ok(Some(self.origin.insert((origin, map)).1.curve().clone()))
    }

    fn find_group(
        &mut self,
        model: &EllipticCurve<Integer>,
        search: &PointSearch,
        budget: &Budget,
    ) -> Result<(), Error> {
        let mut group = model.points(search, budget)?;
        if let Some(map) = self.map() {
            // A singular point of the model stands for only one of its branches.
            let size = |image: &CurvePoint<Integer>| {
                let point = map.unmap(image).ok()?;
                let is_other_branch = map.source().is_singular() && map.map(&point).ok()? != *image;
                Some((is_other_branch, point.projective != self.space.projective, bits(&point.homogeneous)))
            };
            match group.rebase(model, size, search.digits, &budget.with_grace()) {
                Err(limit) if limit.is_fault() => return Err(limit.into()),
                // Generators that there is no time to make small are still generators.
                _ => {}
            }
        }
        let on_given = |point: &CurvePoint<Integer>| {
            self.map().map_or_else(|| Ok(point.in_plane()), |map| map.unmap(point))
        };
        (self.torsion, self.generators) = (
            group.torsion.points.iter().map(on_given).try_collect()?,
            group.generators.iter().map(on_given).try_collect()?,
        );
        self.group.insert(group).limit.clone().map_or(Ok(()), |limit| Err(limit.into()))
    }

    fn write_group(&self, group: &MordellWeil, printer: Printer, record: &mut Record) {
        if self.shows_trace {
            record.push("trace", Value::list(group.trace.iter().cloned().map(Value::Text)));
        }
        record.push("rank", rank(group));
        record.push_some("rank_proof", &group.rank_proof, |proof| {
            Value::Data(Box::new(Value::Text(proof.to_string())), outcomes::rank_proof(group))
        });
        let (assumes, words) = (
            group.assumes.iter().map(|hypothesis| Value::Text(hypothesis.to_string())),
            outcomes::assumes(group),
        );
        record.push(
            "assumes",
            words.map_or_else(|| Value::list([]).hidden(), |words| Value::list(assumes).in_words(words)),
        );
        record.push("torsion", torsion(group, &self.torsion, printer));
        let shown = |value: Value| if group.generators.is_empty() { value.hidden() } else { value };
        record.push("generators", shown(fields::points(&self.generators, printer)));
        let (heights, regulator) = outcomes::heights_and_regulator(group);
        record.push("heights", shown(Value::list(heights.into_iter().map(Value::Exact))));
        record.push("regulator", shown(Value::Exact(regulator)));
        record
            .push("saturated", shown(Value::number(group.saturated_to).in_words(outcomes::saturated(group))));
        record.push("basis_proved", Value::Truth(group.basis_proved()).hidden());
        record.push_some("basis_proof", &group.basis_proof, |proof| basis_proof(proof).hidden());
        if self.shows_coverings {
            record.push("coverings", Value::list(group.coverings.iter().map(covering)));
        }
        if !group.searched.is_empty() {
            record.push("searched", Value::list(group.searched.iter().take(NAMED).map(reach)));
        }
        record.push_some("forecast", &group.forecast, forecast);
    }
}

pub(super) fn rank(group: &MordellWeil) -> Value {
    let lower = group.generators.len();
    let words = outcomes::rank(group);
    let upper = group.upper_bound.map_or(Value::Null, Value::number);
    Value::Object(vec![("lower", Value::number(lower)), ("upper", upper)]).in_words(words)
}

pub(super) fn torsion(group: &MordellWeil, points: &[Point<Integer>], printer: Printer) -> Value {
    let (structure, words) = fields::structure(&group.torsion);
    let written =
        |point: &Point<Integer>| printer.formula(tuple(&printer.coordinates(point), point.projective));
    Value::Object(vec![("structure", structure), ("points", fields::points(points, printer))])
        .in_words(format!("{words}: {}", points.iter().map(written).join(", ")))
}

fn basis_proof(proof: &BasisProof) -> Value {
    Value::Object(vec![
        ("index_bound", Value::number(proof.index_bound)),
        ("height_bound", Value::Rational(proof.height_bound.clone())),
        ("multiplier", Value::number(proof.multiplier)),
        ("good_at", Value::list(proof.good_at.iter().map(Value::integer))),
    ])
}

fn reach(Reach { coverings, coordinates, height }: &Reach) -> Value {
    let data = vec![
        ("coverings", Value::Text(coverings.clone())),
        ("coordinates", Value::Number(format!("{coordinates:.0}"))),
        ("height", Value::Number(format!("{height:.0}"))),
    ];
    Value::Object(data)
        .in_words(format!("{coverings} up to coordinates of {coordinates:.0e} (height about {height:.0})"))
}

fn forecast(forecast: &Forecast) -> Value {
    let data = vec![
        ("height", forecast.height.map_or(Value::Null, |height| Value::Number(format!("{height:.0}")))),
        (
            "seconds",
            forecast.seconds.map_or(Value::Null, |seconds| Value::Number(outcomes::magnitude(seconds))),
        ),
        ("conductor", Value::integer(&forecast.conductor)),
    ];
    Value::Object(data).in_words(forecast.to_string())
}

fn covering(space: &HomogeneousSpace) -> Value {
    let (fate, words) = match space.fate {
        Fate::Torsion => ("torsion", "has a torsion point"),
        Fate::Point => ("point", "has a point of infinite order"),
        Fate::Empty => ("empty", "has no point"),
        Fate::Open => ("open", "is open"),
    };
    let label = Value::list(space.label.iter().map(Value::integer));
    Value::Object(vec![("label", label), ("fate", Value::Text(fate.into()))])
        .in_words(format!("({}) {words}", space.label.iter().join(", ")))
}

impl Report for Findings {
    const COMMAND: &'static str = "points";

    fn obstruction(&self) -> Option<&Obstruction> {
        self.obstruction.as_ref()
    }

    fn write(&self, record: &mut Record) {
        let printer = Printer::new(&self.space, record.is_latex);
        record.space(&self.space);
        record.nonzero(&self.nonzero, &self.space);
        record.obstruction(
            &self.obstruction,
            if self.is_singular { "smooth point" } else { "point" },
            printer,
        );
        if let Some((origin, map)) = &self.origin {
            record.push("origin", fields::point(origin, printer));
            record.push("curve", fields::curve(map.curve(), &self.space, printer));
        }
        self.group.iter().for_each(|group| self.write_group(group, printer, record));
    }
}
