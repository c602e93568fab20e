//! The Weierstrass form of a curve of genus one over Q or Q(t), with maps both ways.

use itertools::Itertools;
use malachite::Integer;

use super::fields;
use super::given::{Text, in_flag};
use super::record::{Record, Value};
use super::report::{Answer, Over, Report, Work, fill_in, over_either, settle};
use crate::base::Base;
use crate::budget::Budget;
use crate::elliptic::tate::Reduction;
use crate::elliptic::torsion::Torsion;
use crate::elliptic::{CurvePoint, EllipticCurve};
use crate::error::Error;
use crate::field::fraction::Fraction;
use crate::genus_one::GenusOneCurve;
use crate::genus_one::map::{Model, WeierstrassMap};
use crate::outcome::{Obstruction, Outcome};
use crate::poly::Poly;
use crate::poly::multi::{Coefficient, MultiPoly};
use crate::text::curves::{curve_point, curve_point_source};
use crate::text::print::Printer;
use crate::text::problem::Source;
use crate::variety::Space;
use crate::variety::point::Point;

/// What to work out. Start from the default and change what you need.
///
/// The points `P` of the curve and `C` of its Weierstrass model are objects, or both strings.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options<P, C> {
    /// The model to end on.
    pub model: Model,
    /// Show each step of the transformation in the answer's formats.
    pub trace: bool,
    /// Add the discriminant and j, and over Q the torsion and the bad fibres.
    pub invariants: bool,
    /// Points to carry to the Weierstrass model.
    pub map: Vec<P>,
    /// Points to carry back from it.
    pub unmap: Vec<C>,
}

impl<P, C> Default for Options<P, C> {
    fn default() -> Self {
        Self { model: Model::Minimal, trace: false, invariants: false, map: Vec::new(), unmap: Vec::new() }
    }
}

/// What is known of a curve of genus one.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Findings<R> {
    /// The curve.
    pub curve: GenusOneCurve<R>,
    /// What the text divides by. The answer is on the closure of the curve, which has their zeros too.
    pub nonzero: Vec<MultiPoly<R>>,
    /// Its Jacobian, which is there whether or not the curve has a point. Only some singular plane curves need one.
    pub jacobian: Option<EllipticCurve<R>>,
    /// The base point, which goes to infinity.
    pub point: Option<Point<R>>,
    /// The isomorphism onto the Weierstrass model.
    pub map: Option<WeierstrassMap<R>>,
    /// Each point of [`Options::map`], with its image.
    pub mapped: Vec<(Point<R>, CurvePoint<R>)>,
    /// Each point of [`Options::unmap`], with the point that has it as its image.
    pub unmapped: Vec<(CurvePoint<R>, Point<R>)>,
    /// On request, the invariants of the Weierstrass model, or else of the Jacobian.
    pub invariants: Option<Invariants<R>>,
    /// Why there is no rational point.
    pub obstruction: Option<Obstruction>,
    shows_steps: bool,
}

/// The invariants of a Weierstrass model.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Invariants<R> {
    /// The discriminant.
    pub discriminant: Fraction<R>,
    /// The j-invariant.
    pub j: Fraction<R>,
    /// Over Q, the torsion subgroup.
    pub torsion: Option<Torsion>,
    /// Over Q, the fibres at the bad primes.
    pub reductions: Option<Vec<Reduction>>,
}

/// A point to be carried. That it cannot be read is an error only once there is a map.
type Passenger<T> = Result<T, Error>;

/// Transforms a curve, from a `known` point if there is one.
pub fn ask<R: Base>(
    curve: &GenusOneCurve<R>,
    known: Option<&Point<R>>,
    options: &Options<Point<R>, CurvePoint<R>>,
    budget: &Budget,
) -> Answer<Findings<R>> {
    let options =
        options.with_points(options.map.iter().cloned().map(Ok), options.unmap.iter().cloned().map(Ok));
    Answer::new(
        fields::input(&curve.polynomials(), known, curve.space()),
        work(curve.clone(), Vec::new(), known, options, budget),
    )
}

/// Transforms a curve that is given as text, with a known point after `@` if there is one.
pub fn ask_text<'a>(
    text: impl Into<Text<'a>>,
    options: &Options<String, String>,
    budget: &Budget,
) -> Answer<Over<Findings<Integer>, Findings<Poly>>> {
    let text = text.into();
    let work = text.source(budget).map(Source::with_denominators).and_then(|source| {
        let parameter = text.naming.parameter;
        let map = options.map.iter().map(|point| Source::of_scalars(point, parameter));
        let map: Vec<_> = map.try_collect().map_err(in_flag("--map"))?;
        let unmap = options.unmap.iter().map(|point| curve_point_source(point, parameter));
        let unmap: Vec<_> = unmap.try_collect().map_err(in_flag("--unmap"))?;
        let (options, has_parameter) = (options.with_points(map, unmap), source.parameter_column().is_some());
        over_either(has_parameter, || read(&source, &options, budget), || read(&source, &options, budget))
    });
    text.answer(work, budget)
}

fn read<R: Base>(source: &Source, options: &Options<Source, Source>, budget: &Budget) -> Work<Findings<R>> {
    let problem = source.problem()?;
    let curve = GenusOneCurve::new(&problem.equations, problem.space, budget)?;
    let map = options.map.iter().map(|point| point.lone_point(Some(curve.space())));
    let options = options.with_points(map, options.unmap.iter().map(curve_point));
    work(curve, problem.nonzero, problem.point.as_ref(), options, budget)
}

fn work<R: Base>(
    curve: GenusOneCurve<R>,
    nonzero: Vec<MultiPoly<R>>,
    known: Option<&Point<R>>,
    options: Options<Passenger<Point<R>>, Passenger<CurvePoint<R>>>,
    budget: &Budget,
) -> Work<Findings<R>> {
    let known = known.map(|point| curve.accept(point)).transpose()?;
    let findings = Findings {
        curve,
        nonzero,
        jacobian: None,
        point: None,
        map: None,
        mapped: Vec::new(),
        unmapped: Vec::new(),
        invariants: None,
        obstruction: None,
        shows_steps: options.trace,
    };
    fill_in(findings, |findings| {
        findings.transform(known, options.model, budget)?;
        findings.carry(options.map, options.unmap)?;
        if options.invariants { findings.describe(budget) } else { Ok(()) }
    })
}

impl<P, C> Options<P, C> {
    fn with_points<Q, D>(
        &self,
        map: impl IntoIterator<Item = Q>,
        unmap: impl IntoIterator<Item = D>,
    ) -> Options<Q, D> {
        let Self { model, trace, invariants, .. } = *self;
        Options {
            model,
            trace,
            invariants,
            map: map.into_iter().collect(),
            unmap: unmap.into_iter().collect(),
        }
    }
}

impl<R: Base> Findings<R> {
    fn transform(&mut self, known: Option<Point<R>>, model: Model, budget: &Budget) -> Result<(), Error> {
        // A singular model gets its Jacobian from the map, if a point is known or it has no invariants.
        let has_shortcut = known.is_some() && self.curve.is_singular();
        // The Jacobian is given even if there is no time to make it minimal.
        self.jacobian = if has_shortcut { None } else { self.curve.jacobian_by_invariants(budget)? };
        let standard = self.jacobian.as_ref().filter(|_| model != Model::Nagell);
        let standard = standard.map(|jacobian| R::standard_model(jacobian, budget)).transpose()?;
        self.jacobian = standard.clone().or(self.jacobian.take());
        let outcome = known.map_or_else(|| self.curve.solve(budget), Outcome::Solved);
        self.point = settle(outcome, &mut self.obstruction)?;
        let Some(point) = &self.point else { return Ok(()) };
        let map = self.map.insert(match &self.jacobian {
            Some(_) => self.curve.to_model(point, model, standard, budget)?,
            None => self.curve.to_weierstrass(point, model, budget)?,
        });
        if self.jacobian.is_none() {
            let is_standard = matches!(model, Model::Minimal | Model::Nagell);
            self.jacobian =
                Some(if is_standard { map.curve().clone() } else { R::standard_model(map.curve(), budget)? });
        }
        Ok(())
    }

    fn carry(
        &mut self,
        there: Vec<Passenger<Point<R>>>,
        back: Vec<Passenger<CurvePoint<R>>>,
    ) -> Result<(), Error> {
        let Some(map) = &self.map else { return Ok(()) };
        let forward = |point: Point<R>| Ok((map.source().accept(&point)?, map.map(&point)?));
        let backward = |point: CurvePoint<R>| map.unmap(&point).map(|source| (point, source));
        self.mapped =
            there.into_iter().map(|point| forward(point?)).try_collect().map_err(in_flag("--map"))?;
        self.unmapped =
            back.into_iter().map(|point| backward(point?)).try_collect().map_err(in_flag("--unmap"))?;
        Ok(())
    }

    fn describe(&mut self, budget: &Budget) -> Result<(), Error> {
        let Some(model) = self.map.as_ref().map(WeierstrassMap::curve).or(self.jacobian.as_ref()) else {
            return Ok(());
        };
        let (discriminant, j) = (model.discriminant(), model.j_invariant());
        let invariants =
            self.invariants.insert(Invariants { discriminant, j, torsion: None, reductions: None });
        if let Some(model) = fields::over_q::<EllipticCurve<Integer>>(model) {
            invariants.torsion = Some(model.torsion(budget)?);
            invariants.reductions = Some(model.bad_reductions(budget)?);
        }
        Ok(())
    }
}

impl<R> Invariants<R> {
    /// Over Q, the conductor.
    pub fn conductor(&self) -> Option<Integer> {
        Some(self.reductions.as_ref()?.iter().map(Reduction::conductor).product())
    }
}

/// The model, and the formulas both ways.
pub(super) fn write_map<R: Coefficient>(map: &WeierstrassMap<R>, printer: Printer, record: &mut Record) {
    let (space, plane) = (map.source().space(), map.plane());
    record.names.extend(plane.variables.iter().cloned());
    record.push("curve", fields::curve(map.curve(), space, printer));
    if plane.variables != ["X", "Y"] {
        record.push("curve_variables", fields::names(&plane));
    }
    // A program knows which space each formula is in, while people need other names to tell.
    let apart = Space { variables: space.capitals()[..2].to_vec(), ..plane.clone() };
    let for_both = |formulas: &dyn Fn(&Space) -> Value| {
        if apart == plane { formulas(&plane) } else { Value::Shown(Box::new([&plane, &apart].map(formulas))) }
    };
    record.push("to_curve", for_both(&|plane| fields::map(plane, &map.to_curve, space, printer)));
    record.push("from_curve", for_both(&|plane| fields::map(space, &map.from_curve, plane, printer)));
}

/// The images of points, and for programs the points themselves.
fn write_carried<R: Base>(
    [images_key, given_key]: [&'static str; 2],
    pairs: impl ExactSizeIterator<Item = (Point<R>, Point<R>)>,
    printer: Printer,
    record: &mut Record,
) {
    if pairs.len() > 0 {
        let (given, images): (Vec<_>, Vec<_>) = pairs.unzip();
        record.push(images_key, fields::points(&images, printer));
        record.push(given_key, fields::points(&given, printer).hidden());
    }
}

fn fibre(Reduction { prime, kodaira, conductor_exponent, tamagawa_number }: &Reduction) -> Value {
    let data = vec![
        ("prime", Value::integer(prime)),
        ("kodaira", Value::Text(kodaira.to_string())),
        ("conductor_exponent", Value::number(conductor_exponent)),
        ("tamagawa_number", Value::number(tamagawa_number)),
    ];
    Value::Object(data).in_words(format!("{kodaira} at {prime}, Tamagawa number {tamagawa_number}"))
}

fn write_invariants<R: Base>(invariants: &Invariants<R>, printer: Printer, record: &mut Record) {
    record.push("discriminant", fields::fraction(&invariants.discriminant, printer));
    record.push("j", fields::fraction(&invariants.j, printer));
    record.push_some("torsion", &invariants.torsion, |torsion| {
        let (orders, words) = fields::structure(torsion);
        orders.in_words(words)
    });
    record.push_some("conductor", &invariants.conductor(), Value::integer);
    record.push_some("reduction", &invariants.reductions, |reductions| {
        Value::list(reductions.iter().map(fibre))
    });
}

impl<R: Base> Report for Findings<R> {
    const COMMAND: &'static str = "weierstrass";

    fn obstruction(&self) -> Option<&Obstruction> {
        self.obstruction.as_ref()
    }

    fn write(&self, record: &mut Record) {
        let space = self.curve.space();
        let printer = Printer::new(space, record.is_latex);
        record.space(space);
        record.nonzero(&self.nonzero, space);
        record.push_some("jacobian", &self.jacobian, |jacobian| fields::curve(jacobian, space, printer));
        let thing = if self.curve.is_singular() { "smooth point" } else { "point" };
        record.obstruction(&self.obstruction, thing, printer);
        record.push_some("point", &self.point, |point| fields::point(point, printer));
        if let Some(map) = &self.map {
            if self.shows_steps {
                record.push("trace", Value::list(printer.stages(map).into_iter().map(Value::Prose)));
            }
            write_map(map, printer, record);
        }
        let mapped = self.mapped.iter().map(|(point, image)| (point.clone(), image.in_plane()));
        write_carried(["mapped", "mapped_from"], mapped, printer, record);
        let unmapped = self.unmapped.iter().map(|(point, source)| (point.in_plane(), source.clone()));
        write_carried(["unmapped", "unmapped_from"], unmapped, printer, record);
        self.invariants.iter().for_each(|invariants| write_invariants(invariants, printer, record));
    }
}
