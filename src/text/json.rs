//! serde for the public types. Exact values are strings that PARI/GP and Sage read, as in the command line's
//! records, and what is deserialized is checked as it is when parsed. The format must describe itself, as JSON,
//! YAML and CBOR do.

use std::str::FromStr;

use itertools::Itertools;
use malachite::Integer;
use serde::de::{DeserializeOwned, Error as _};
use serde::ser::SerializeMap;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_json::{Value as Json, json};

use super::name::Name;
use super::print::Printer;
use super::read::{self, Reader};
use super::values::element;
use super::{curves, equations, functions, integral, maps, outcomes, system, values};
use crate::base::Base;
use crate::classical::{Angle, Problem};
use crate::conic::descent::Trace;
use crate::conic::{Conic, Kind};
use crate::curve::model::ConicModel;
use crate::curve::plane::{CurveSolution, PlaneCurve};
use crate::descent::spaces::{Fate, HomogeneousSpace};
use crate::descent::two_isogeny::open::Method;
use crate::domain::{Domain, Factored};
use crate::elliptic::change::ModelChange;
use crate::elliptic::index_bound::BasisProof;
use crate::elliptic::tate::{Kodaira, Reduction};
use crate::elliptic::torsion::Torsion;
use crate::elliptic::{CurvePoint, EllipticCurve};
use crate::error::Error;
use crate::field::fraction::Fraction;
use crate::field::surd::Surd;
use crate::genus_one::GenusOneCurve;
use crate::genus_one::map::{Model, WeierstrassMap};
use crate::integer::symbol::Place;
use crate::integral::family::{IntegralFamily, Recurrence};
use crate::integral::points::IntegralPoints;
use crate::mordell_weil::forecast::Forecast;
use crate::mordell_weil::group::MordellWeil;
use crate::outcome::{Obstruction, Outcome};
use crate::poly::Poly;
use crate::poly::monomial::Monomial;
use crate::poly::multi::MultiPoly;
use crate::quadric::Quadric;
use crate::quadric::forms::QuadraticForm;
use crate::quadric::quadratic_field::ConicOverQuadraticField;
use crate::quadric::surface::{Section, Surface, SurfaceSolution};
use crate::quadric::witt::Splitting;
use crate::search::HyperellipticCurve;
use crate::solve::case::{Case, Solutions};
use crate::solve::system::System;
use crate::variety::formula::Formula;
use crate::variety::parametrization::Parametrization;
use crate::variety::point::Point;
use crate::variety::{Function, Space};

/// Implements serde from a way to make JSON of a value, and perhaps a way back.
macro_rules! stored {
    ($($(#[$doc:meta])* [$($generics:tt)*] $type:ty: |$value:pat_param| $json:expr $(, |$stored:ident| $read:expr)?;)*) => {$(
        $(#[$doc])*
        impl<$($generics)*> Serialize for $type {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                let $value = self;
                $json.serialize(serializer)
            }
        }

        stored!(@read [$($generics)*] $type $(, $stored, $read)?);
    )*};
    (@read [$($generics:tt)*] $type:ty) => {};
    (@read [$($generics:tt)*] $type:ty, $stored:ident, $read:expr) => {
        impl<'de, $($generics)*> Deserialize<'de> for $type {
            fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                let read = |$stored: &Json| -> Result<Self, Error> { $read };
                read(&Json::deserialize(deserializer)?).map_err(D::Error::custom)
            }
        }
    };
}

/// Implements serde through `Display` and `FromStr`.
macro_rules! stored_as_text {
    ($([$($generics:tt)*] $type:ty),* $(,)?) => {$(
        stored! {
            /// The string that `Display` writes.
            [$($generics)*] $type: |value| value.to_string(), |stored| parsed(stored);
        }
    )*};
}

stored_as_text! {
    [] Poly, [R: Base] Fraction<R>, [R: Base] Surd<R>, [] Place, [] Kind, [] Kodaira, [] Fate, [] Method, [] Model,
    [R: Base] System<R>, [] Angle, [] Problem, [R: Base] Conic<R>, [R: Base] Quadric<R>, [R: Base] GenusOneCurve<R>, [] Surface,
    [R: Base] PlaneCurve<R>, [] HyperellipticCurve, [] ConicOverQuadraticField, [] Monomial, [R: Base] MultiPoly<R>,
    [R: Base] Function<R>,
}

stored! {
    /// The string that `Display` writes. A name that is not one letter with optional digits is an error.
    [] Formula: |formula| functions::readable(formula).map_err(serde::ser::Error::custom)?, |stored| parsed(stored);
    /// `variables`, `parameter` and `projective`.
    [] Space: |space| json!({"variables": space.variables, "parameter": space.parameter, "projective": space.projective}),
        |stored| space_of(stored, "variables");
    /// `coordinates` and `projective`.
    [R: Base] Point<R>: |point| json!({"coordinates": point.coordinates(), "projective": point.projective}),
        |stored| point(&stored["coordinates"], field(stored, "projective")?);
    /// `unit`, and `primes` as pairs of a prime and its exponent.
    [R: Base] Factored<R>: |Factored { unit, primes }| {
        let primes = primes.iter().map(|(prime, exponent)| (Printer::PLAIN.element(prime), exponent));
        json!({"unit": Printer::PLAIN.element(unit), "primes": primes.collect_vec()})
    }, |stored| {
        let primes = field::<Vec<(String, u64)>>(stored, "primes")?;
        let primes = primes.iter().map(|(prime, exponent)| element(prime).map(|prime| (prime, *exponent)));
        values::factored(element(read::text(&stored["unit"])?)?, primes.try_collect()?)
    };
    /// The rows of the Gram matrix.
    [R: Base] QuadraticForm<R>: |form| form.gram(),
        |stored| Self::new(Reader::standard(|reader| reader.rows(stored, read::list(stored)?.len()))?);
    /// `[a1, a2, a3, a4, a6]`.
    [R: Base] EllipticCurve<R>: |curve| curve.coefficients(), |stored| Reader::standard(|reader| reader.curve(stored));
    /// `[x, y]`, or `["0", "1", "0"]` for infinity.
    [R: Base] CurvePoint<R>: |point| point.in_plane().coordinates(),
        |stored| curves::on_plane(&point::<R>(stored, read::list(stored)?.len() == 3)?.homogeneous);
    /// `[u, r, s, t]`.
    [R: Base] ModelChange<R>: |change| change.parameters(),
        |stored| curves::model_change(Reader::standard(|reader| reader.vector(stored))?);
    /// `structure` and `points`.
    [] Torsion: |torsion| json!({"structure": torsion.structure, "points": torsion.points}),
        |stored| curves::torsion(field(stored, "structure")?, field(stored, "points")?);
    /// `prime`, `kodaira`, `conductor_exponent` and `tamagawa_number`.
    [] Reduction: |reduction| json!({
        "prime": reduction.prime.to_string(),
        "kodaira": reduction.kodaira,
        "conductor_exponent": reduction.conductor_exponent,
        "tamagawa_number": reduction.tamagawa_number,
    }), |stored| {
        let (exponent, number) = (field(stored, "conductor_exponent")?, field(stored, "tamagawa_number")?);
        curves::reduction(field(stored, "prime")?, field(stored, "kodaira")?, exponent, number)
    };
    /// `label` and `fate`.
    [] HomogeneousSpace: |space| {
        json!({"label": space.label.iter().map(Integer::to_string).collect_vec(), "fate": space.fate})
    }, |stored| {
        let label = texts(&stored["label"])?.into_iter().map(element).try_collect()?;
        Ok(Self { label, fate: field(stored, "fate")? })
    };
    /// `place`, and for a fibre `at`.
    [] Obstruction: |obstruction| witness(obstruction), |stored| obstruction(stored);
    /// `variable`, and `point` with t for it.
    [] Section: |section| json!({"variable": section.variable, "point": section.point.coordinates()}),
        |stored| outcomes::section(parsed(&stored["variable"])?, point(&stored["point"], false)?);
    /// The fields of the variety's [`Space`], and `parameters`, `map`, `inverse` and `centre`.
    [R: Base] Parametrization<R>: |chart| json!({
        "variables": chart.target.variables,
        "parameter": chart.target.parameter,
        "projective": chart.target.projective,
        "parameters": chart.source.variables,
        "map": formulas(&chart.map, &chart.source),
        "inverse": formulas(&chart.inverse, &chart.target),
        "centre": chart.centre.as_ref().map(Point::coordinates),
    }), |stored| {
        let (target, source) = (space_of(stored, "variables")?, space_of(stored, "parameters")?);
        let centre = (!stored["centre"].is_null()).then(|| point(&stored["centre"], target.projective));
        let (map, inverse) = (texts(&stored["map"])?, texts(&stored["inverse"])?);
        maps::parametrization((target, &map), (source, &inverse), centre.transpose()?)
    };
    /// `source`, the base `point`, `curve`, `to_curve` and `from_curve`.
    [R: Base] WeierstrassMap<R>: |map| json!({
        "source": map.source,
        "point": map.unmap(&CurvePoint::Infinity).map_err(serde::ser::Error::custom)?.coordinates(),
        "curve": map.curve(),
        "to_curve": formulas(&map.to_curve, map.source.space()),
        "from_curve": formulas(&map.from_curve, &map.plane()),
    }), |stored| {
        let source: GenusOneCurve<R> = field(stored, "source")?;
        let point = Reader::standard(|reader| reader.point(&stored["point"], source.space()))?;
        let map = maps::weierstrass_map(&source, &point, field(stored, "curve")?)?;
        maps::with_formulas(map, &texts(&stored["to_curve"])?, &texts(&stored["from_curve"])?)
    };

    // These hold claims that cannot be checked without their question, so they are not read back.

    /// The steps in words.
    [R: Domain] Trace<R>: |trace| Printer::new(&trace.space, false).trace(trace);
    /// The fields of a `points` record.
    [] MordellWeil: |group| json!({
        "rank": {"lower": group.generators.len(), "upper": group.upper_bound},
        "rank_proof": group.rank_proof.map(|proof| proof.to_string()),
        "assumes": group.assumes.iter().map(ToString::to_string).collect_vec(),
        "torsion": group.torsion,
        "generators": group.generators,
        "heights": outcomes::heights_and_regulator(group).0,
        "regulator": outcomes::heights_and_regulator(group).1,
        "saturated": group.saturated_to,
        "basis_proved": group.basis_proved(),
        "basis_proof": group.basis_proof,
        "coverings": group.coverings,
        "forecast": group.forecast,
        "trace": group.trace,
        "reason": group.limit.as_ref().map(ToString::to_string),
    });
    /// `height`, `seconds` and `conductor`.
    [] Forecast: |Forecast { conductor, height, seconds }| json!({
        "height": height.map(f64::round),
        "seconds": seconds.and_then(|seconds| outcomes::magnitude(seconds).parse::<f64>().ok()),
        "conductor": conductor.to_string(),
    });
    /// `index_bound`, `height_bound`, `multiplier` and `good_at`.
    [] BasisProof: |BasisProof { index_bound, height_bound, multiplier, good_at }| json!({
        "index_bound": index_bound,
        "height_bound": height_bound,
        "multiplier": multiplier,
        "good_at": good_at.iter().map(ToString::to_string).collect_vec(),
    });
    /// `start`, or `parameter` and `map`.
    [] IntegralFamily: |family| match family {
        IntegralFamily::Orbit(start) => json!({"start": start.each_ref().map(Integer::to_string)}),
        IntegralFamily::Polynomials(family) => json!({"parameter": "n", "map": integral::polynomials(family, "n", false)}),
    };
    /// The new coordinates, in x and y.
    [] Recurrence: |recurrence| integral::formulas(recurrence, &["x", "y"], Printer::PLAIN);
    /// The fields of an `integral` record.
    [] IntegralPoints: |found| json!({
        "finite": found.finite,
        "assumes": found.assumes.iter().map(ToString::to_string).collect_vec(),
        "families": found.families,
        "recurrence": found.recurrence,
        "inverse": found.recurrence.as_ref().map(Recurrence::inverse),
        "bound": found.bound.as_ref().map(Integer::to_string),
        "points": found.points.iter().map(|point| point.each_ref().map(Integer::to_string)).collect_vec(),
        "covered": found.covered,
        "reason": found.limit.as_ref().map(ToString::to_string),
    });
    /// `conic`, and the `map` from it.
    [R: Base] ConicModel<R>: |ConicModel { conic, map }| {
        json!({"conic": conic, "map": formulas(&map.clone().map(Function::from), conic.space())})
    };
    /// `genus`, `parametrization` and `conic`.
    [R: Base] CurveSolution<R>: |CurveSolution { genus, parametrization, conic }| {
        json!({"genus": genus, "parametrization": parametrization, "conic": conic})
    };
    /// The fields of a case in a `solve` record, with the rank, torsion and generators in `group`.
    [R: Base] Case<R>: |case| json!({
        "case": system::recognised(case, false, &case.space, Printer::new(&case.space, false)),
        "variables": case.space.variables,
        "reduced": system::reduced(case, false),
        "obstruction": case.obstruction,
        "parametrization": case.parametrization,
        "curve": case.elliptic.as_ref().map(|family| &family.curve),
        "curve_variables": case.elliptic.as_ref().map(|family| &family.space.variables),
        "group": case.elliptic.as_ref().map(|family| &family.group),
        "from_curve": case.elliptic.as_ref().map(|family| formulas(&family.map, &family.space)),
        "assumes": case.assumes.iter().map(ToString::to_string).collect_vec(),
        "exhausted": case.is_exhausted,
        "covered": case.limit.as_ref().map(ToString::to_string),
    });
    /// `solutions`, `finite`, `complete`, `assumes`, `cases`, `obstruction` and `reason`.
    [R: Base] Solutions<R>: |solutions| json!({
        "solutions": solutions.points,
        "finite": solutions.is_finite,
        "complete": solutions.is_complete,
        "assumes": solutions.assumes().iter().map(ToString::to_string).collect_vec(),
        "cases": solutions.cases,
        "obstruction": solutions.obstruction,
        "reason": solutions.limit.as_ref().map(ToString::to_string),
    });
    /// `planes`, `rest`, `radical` and `end`.
    [R: Base] Splitting<R>: |Splitting { planes, rest, radical, end }| {
        json!({"planes": planes, "rest": rest, "radical": radical, "end": end})
    };
    /// `parametrization`, `section`, and `no_section` as pairs of a variable and an obstruction.
    [] SurfaceSolution: |SurfaceSolution { parametrization, section, obstructions }| {
        json!({"parametrization": parametrization, "section": section, "no_section": obstructions})
    };
}

/// `status`, and then `solution`, `obstruction` or `reason`.
impl<T: Serialize> Serialize for Outcome<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        fn pair<S: Serializer>(
            serializer: S,
            status: &str,
            key: &str,
            value: impl Serialize,
        ) -> Result<S::Ok, S::Error> {
            let mut map = serializer.serialize_map(Some(2))?;
            map.serialize_entry("status", status)?;
            map.serialize_entry(key, &value)?;
            map.end()
        }
        match self {
            Self::Solved(solution) => pair(serializer, "solved", "solution", solution),
            Self::None(obstruction) => pair(serializer, "none", "obstruction", obstruction),
            Self::Unknown(limit) => pair(serializer, "unknown", "reason", limit.to_string()),
        }
    }
}

stored!(@read [T: DeserializeOwned] Outcome<T>, stored, match stored["status"].as_str() {
    Some("solved") => field(stored, "solution").map(Self::Solved),
    Some("none") => field(stored, "obstruction").map(Self::None),
    Some("unknown") => Ok(Self::Unknown(outcomes::limit(read::text(&stored["reason"])?))),
    _ => Err(Error::invalid("the status is not solved, none or unknown")),
});

fn parsed<T: FromStr<Err = Error>>(stored: &Json) -> Result<T, Error> {
    read::text(stored)?.parse()
}

fn field<T: DeserializeOwned>(stored: &Json, key: &str) -> Result<T, Error> {
    T::deserialize(&stored[key]).map_err(|error| Error::invalid(format!("{key}: {error}")))
}

fn texts(stored: &Json) -> Result<Vec<&str>, Error> {
    read::list(stored)?.iter().map(read::text).collect()
}

fn formulas<R: Domain>(functions: &[Function<R>], space: &Space) -> Vec<String> {
    functions.iter().map(|function| Printer::new(space, false).function(function, &space.variables)).collect()
}

/// The space whose variables are under `key`.
fn space_of(stored: &Json, key: &str) -> Result<Space, Error> {
    let parameter = field::<Option<String>>(stored, "parameter")?.map(|name| name.parse()).transpose()?;
    equations::space(&read::names(&stored[key])?, parameter, field(stored, "projective")?)
}

fn point<R: Base>(coordinates: &Json, projective: bool) -> Result<Point<R>, Error> {
    let values = Reader::standard(|reader| reader.vector(coordinates))?;
    let point = if projective { Point::projective(&values) } else { Some(Point::affine(&values)) };
    point.ok_or_else(|| Error::invalid("a projective point cannot be all zero"))
}

fn witness(obstruction: &Obstruction) -> Json {
    match obstruction {
        Obstruction::Local(place) => json!({"place": place}),
        Obstruction::Residue(prime) => json!({"place": prime}),
        Obstruction::Infinity => json!({"place": "infinity"}),
        Obstruction::Fibre { at, place } => json!({"place": place, "at": at}),
        Obstruction::VanishingCoordinate => json!({"place": null}),
        Obstruction::RankZero => json!({"place": null, "rank": 0}),
        Obstruction::NoLift { rank } => json!({"place": null, "rank": rank}),
        Obstruction::Elimination => json!({"place": null, "by": "elimination"}),
        Obstruction::NotPositive => json!({"place": null, "by": "signs"}),
        Obstruction::Genus(genus) => json!({"place": null, "genus": genus}),
        Obstruction::Pencil(places) => json!({"place": null, "pencil": places}),
        Obstruction::SingularFibres { variable, primes, at_infinity } => {
            let fibres = Printer { parameter: variable, latex: false }.fibres(primes, *at_infinity);
            json!({"place": null, "parameter": variable, "fibres": fibres})
        }
    }
}

fn obstruction(stored: &Json) -> Result<Obstruction, Error> {
    let mut placeless = [Obstruction::VanishingCoordinate, Obstruction::RankZero].into_iter();
    placeless.find(|obstruction| witness(obstruction) == *stored).map(Ok).unwrap_or_else(|| {
        // Each place of Q(t) has a t in it, infinity too.
        let parameter = stored["place"].as_str().is_some_and(|place| place.contains('t')).then_some(Name::T);
        Reader::standard(|reader| reader.over(parameter).obstruction(stored))
    })
}
