//! Outcomes and what they hold, as text. Those that can be checked without their question also parse back.

use std::str::FromStr;

use itertools::Itertools;
use malachite::Integer;

use super::notation::{Notation, Style, ToLatex, notation};
use super::print::Printer;
use super::problem::Name;
use super::prose::{GENUS, NO_LIFT, PENCIL, SINGULAR_FIBRES};
use super::read::Reader;
use super::values::element;
use crate::base::Base;
use crate::budget::Limit;
use crate::curve::model::ConicModel;
use crate::curve::plane::CurveSolution;
use crate::descent::rank_bound::RankProof;
use crate::domain::Domain;
use crate::elliptic::index_bound::BasisProof;
use crate::error::Error;
use crate::mordell_weil::forecast::Forecast;
use crate::mordell_weil::group::{Hypothesis, MordellWeil};
use crate::mordell_weil::options::USUAL_DIGITS;
use crate::outcome::{Obstruction, Outcome};
use crate::poly::Poly;
use crate::quadric::surface::{Section, SurfaceSolution};
use crate::quadric::witt::Splitting;
use crate::variety::point::Point;

notation! {
    [] Obstruction: |obstruction, style| style.prose(style.printer().obstruction(obstruction, "point"));
    /// `solved: `, `none: ` or `unknown: `, and then the solution, the obstruction or the limit.
    [T: ToLatex] Outcome<T>: |outcome, style| style.report([match outcome {
        Outcome::Solved(solution) => ("solved", solution.written(style)),
        Outcome::None(obstruction) => ("none", obstruction.written(style)),
        Outcome::Unknown(limit) => ("unknown", style.words(&limit.to_string())),
    }]);
    /// `GRH`.
    [] Hypothesis: |hypothesis, style| style.words(match hypothesis {
        Hypothesis::Grh => "GRH",
    });
    /// `2-descent`, `3-isogeny` or `L-series`.
    [] RankProof: |proof, style| style.words(match proof {
        RankProof::TwoDescent => "2-descent",
        RankProof::ThreeIsogeny => "3-isogeny",
        RankProof::LSeries => "L-series",
    });
    /// A sentence.
    [] Forecast: |forecast, style| style.words(&forecast_in_words(forecast));
    /// One line for each fact. Heights have 10 digits, which do not depend on the machine.
    [] MordellWeil: |group, style| mordell_weil(group, style);
    /// `index at most 3, from heights of at least 1/5 with good reduction at [2, 7]`.
    [] BasisProof: |BasisProof { index_bound, height_bound, good_at, .. }, style| {
        style.words(&format!("index at most {index_bound}, from heights of at least "))
            + &height_bound.written(style)
            + &style.words(&format!(" with good reduction at [{}]", good_at.iter().join(", ")))
    };
    /// `over z: (t, t^2, 1)`, with t for the variable.
    [] Section: |section, style| {
        style.words("over ") + &style.printer().name(&section.variable) + &style.words(": ") + &section.point.written(style)
    };
    [] SurfaceSolution: |solution, style| surface_solution(solution, style);
    /// The conic, and the curve's homogeneous coordinates on it.
    [R: Base] ConicModel<R>: |ConicModel { conic, map }, style| {
        let printer = Printer::new(conic.space(), style == Style::Latex);
        let forms = map.each_ref().map(|form| printer.polynomial(form, conic.space().variables()));
        style.tuple(&forms, true) + &style.words(" on ") + &conic.written(style)
    };
    [R: Base] CurveSolution<R>: |solution, style| {
        let head = [("genus", solution.genus.to_string()), ("parametrization", solution.parametrization.written(style))];
        style.report(head.into_iter().chain(solution.conic.iter().map(|model| ("conic", model.written(style)))))
    };
    [R: Domain] Splitting<R>: |splitting, style| style.report([
        ("planes", splitting.planes.written(style)),
        ("rest", splitting.rest.written(style)),
        ("radical", splitting.radical.written(style)),
        ("end", splitting.end.written(style)),
    ]);
}

/// A number to so many significant digits, and at least one decimal.
fn decimal(x: f64, digits: u32) -> String {
    let exponent = if x.is_normal() { x.abs().log10().floor() } else { 0.0 };
    format!("{x:.*}", (f64::from(digits) - 1.0 - exponent).max(1.0) as usize)
}

/// The heights and the regulator for a record: the proved digits, or if there was no time for those, the doubles.
pub(crate) fn heights_and_regulator(group: &MordellWeil) -> (Vec<String>, String) {
    let rounded = |&x: &f64| decimal(x, USUAL_DIGITS);
    match &group.digits {
        Some(digits) => {
            (digits.heights.iter().map(ToString::to_string).collect(), digits.regulator.to_string())
        }
        None => (group.heights.iter().map(rounded).collect(), rounded(&group.regulator)),
    }
}

/// What is known of the rank, in words.
pub(crate) fn rank(group: &MordellWeil) -> String {
    match (group.generators.len(), group.upper_bound) {
        (lower, Some(upper)) if upper == lower => lower.to_string(),
        (lower, Some(upper)) => format!("from {lower} to {upper}"),
        (lower, None) => format!("at least {lower}"),
    }
}

/// What the upper bound rests on, in words, if on anything.
pub(crate) fn assumes(group: &MordellWeil) -> Option<String> {
    (!group.assumes.is_empty())
        .then(|| format!("{}, for the upper bound on the rank", group.assumes.iter().join(" and ")))
}

/// How far the generators are saturated, in words.
pub(crate) fn saturated(group: &MordellWeil) -> String {
    match (group.has_basis(), group.assumes.iter().join(" and ").as_str()) {
        (false, _) => format!("at every prime up to {}", group.saturated_to),
        (true, "") => "at every prime: the basis is proved".into(),
        (true, hypotheses) => format!("at every prime: a basis under {hypotheses}"),
    }
}

/// How the upper bound was proved, in words, unless by the usual 2-descent.
pub(crate) fn rank_proof(group: &MordellWeil) -> Option<String> {
    match group.rank_proof? {
        RankProof::TwoDescent => None,
        RankProof::ThreeIsogeny => Some("descent by a 3-isogeny".into()),
        RankProof::LSeries if group.upper_bound == Some(0) => Some("the L-series is not 0 at 1".into()),
        RankProof::LSeries => Some("the L-series has a simple zero at 1".into()),
    }
}

/// A positive number to one significant digit.
pub(crate) fn magnitude(x: f64) -> String {
    let rounded = format!("{x:.0e}");
    rounded.parse::<f64>().ok().filter(|x| (1e-3..1e6).contains(x)).map_or(rounded, |x| x.to_string())
}

fn forecast_in_words(Forecast { conductor, height, seconds }: &Forecast) -> String {
    const UNITS: [(f64, &str); 4] =
        [(31_557_600.0, "years"), (86_400.0, "days"), (3600.0, "hours"), (60.0, "minutes")];
    let Some((height, seconds)) = height.zip(*seconds) else {
        let digits = conductor.to_string().len();
        return format!(
            "the conductor has {digits} digits, too many to predict the missing generator in this time"
        );
    };
    let (unit, name) = UNITS.into_iter().find(|(unit, _)| seconds >= 2.0 * unit).unwrap_or((1.0, "seconds"));
    let time =
        if seconds < 2.0 { "a second".into() } else { format!("{} {name}", magnitude(seconds / unit)) };
    format!(
        "the missing generator probably has height {height:.0}, and takes on the order of {time} on one core"
    )
}

fn mordell_weil(group: &MordellWeil, style: Style) -> String {
    let mut fields = vec![("rank", style.words(&rank(group)))];
    fields.extend(rank_proof(group).map(|words| ("rank proof", style.words(&words))));
    fields.extend(assumes(group).map(|words| ("assumes", style.words(&words))));
    fields.push(("torsion", group.torsion.written(style)));
    if !group.generators.is_empty() {
        fields.extend([
            ("generators", group.generators.written(style)),
            ("heights", format!("[{}]", group.heights.iter().map(|&height| decimal(height, 10)).join(", "))),
            ("regulator", decimal(group.regulator, 10)),
            ("saturated", style.words(&saturated(group))),
        ]);
    }
    fields.extend(group.coverings.iter().map(|space| ("covering", space.written(style))));
    fields.extend(group.forecast.iter().map(|forecast| ("forecast", forecast.written(style))));
    fields.extend(group.limit.iter().map(|limit| ("limit", style.words(&limit.to_string()))));
    style.report(fields)
}

fn surface_solution(solution: &SurfaceSolution, style: Style) -> String {
    let section = solution.section.iter().map(|section| ("section", section.written(style)));
    let obstructions = solution.obstructions.iter().map(|(variable, obstruction)| {
        ("no section", style.words(&format!("over {variable}: ")) + &obstruction.written(style))
    });
    style.report(
        section.chain(obstructions).chain([("parametrization", solution.parametrization.written(style))]),
    )
}

/// The place is tested to be one.
impl FromStr for Obstruction {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let text = text.trim();
        let mut fixed =
            [Self::Infinity, Self::VanishingCoordinate, Self::RankZero, Self::Elimination, Self::NotPositive]
                .into_iter();
        if let Some(obstruction) = fixed.find(|obstruction| obstruction.to_string() == text) {
            return Ok(obstruction);
        } else if let Some(prime) = text.strip_prefix("no point in the completion at ") {
            return Reader::standard(|reader| reader.residue_place(prime));
        }
        let unread = || Error::invalid("expected an obstruction, such as \"no 3-adic point\"");
        if let Some(genus) = text.strip_prefix(GENUS) {
            return genus.parse().ok().filter(|&genus| genus > 0).map(Self::Genus).ok_or_else(unread);
        } else if let Some(rank) =
            text.strip_prefix(NO_LIFT[0]).and_then(|rest| rest.strip_suffix(NO_LIFT[1]))
        {
            return rank
                .parse()
                .ok()
                .filter(|&rank| rank > 0)
                .map(|rank| Self::NoLift { rank })
                .ok_or_else(unread);
        } else if let Some(parts) = text.strip_prefix(PENCIL[0]) {
            let place = |part: &str| {
                let kind = part
                    .strip_prefix("no ")
                    .and_then(|part| part.strip_suffix(" point"))
                    .ok_or_else(unread)?;
                kind.strip_suffix("-adic").unwrap_or(kind).parse()
            };
            return parts
                .trim_end_matches(PENCIL[2])
                .split(PENCIL[1])
                .map(place)
                .try_collect()
                .map(Self::Pencil);
        } else if let Some(rest) = text.strip_prefix(SINGULAR_FIBRES[0]) {
            let parts =
                rest.strip_suffix(SINGULAR_FIBRES[2]).and_then(|rest| rest.split_once(SINGULAR_FIBRES[1]));
            let (variable, places) = parts.ok_or_else(unread)?;
            return Reader::standard(|reader| {
                reader.singular_fibres(variable, &places.split(", ").collect_vec())
            });
        }
        let (kind, rest) =
            text.strip_prefix("no ").and_then(|text| text.split_once(" point")).ok_or_else(unread)?;
        let place = kind.strip_suffix("-adic").unwrap_or(kind).parse()?;
        match rest.strip_prefix(" on the fibre t = ") {
            Some(at) => Ok(Self::Fibre { at: at.parse()?, place }),
            None => rest.is_empty().then_some(Self::Local(place)).ok_or_else(unread),
        }
    }
}

impl FromStr for RankProof {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let mut proofs = [Self::TwoDescent, Self::ThreeIsogeny, Self::LSeries].into_iter();
        let named = proofs.find(|proof| proof.to_string() == text.trim());
        named.ok_or_else(|| Error::invalid("the proofs are 2-descent, 3-isogeny and L-series"))
    }
}

impl FromStr for Hypothesis {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        (text.trim() == "GRH")
            .then_some(Self::Grh)
            .ok_or_else(|| Error::invalid("the only hypothesis is GRH"))
    }
}

/// The limit with this message. Any other message is that of a [`Limit::Search`].
pub(super) fn limit(message: &str) -> Limit {
    let composite = message.rsplit(' ').next().and_then(|last| element::<Integer>(last).ok());
    let mut known = [Limit::Time, Limit::Interrupted, Limit::Unverified]
        .into_iter()
        .chain(composite.map(Limit::Factoring));
    known.find(|limit| limit.to_string() == message).unwrap_or_else(|| Limit::Search(message.into()))
}

/// The text does not hold the question, so a solution is only read, and not put into an equation.
impl<T: FromStr<Err = Error>> FromStr for Outcome<T> {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        match text.trim().split_once(':') {
            Some(("solved", solution)) => solution.trim().parse().map(Self::Solved),
            Some(("none", obstruction)) => obstruction.parse().map(Self::None),
            Some(("unknown", message)) => Ok(Self::Unknown(limit(message.trim()))),
            _ => Err(Error::invalid("an outcome begins with solved:, none: or unknown:")),
        }
    }
}

impl FromStr for Section {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let parts = text.trim().strip_prefix("over ").and_then(|text| text.split_once(':'));
        let (variable, point) =
            parts.ok_or_else(|| Error::invalid("expected a section such as over z: (1, t^2, t)"))?;
        section(variable.parse()?, point.parse()?)
    }
}

pub(super) fn section(variable: Name, point: Point<Poly>) -> Result<Section, Error> {
    let coordinates = point.coordinates();
    if !point.projective && coordinates.len() == 3 && coordinates.contains(&Poly::t().into()) {
        Ok(Section { variable: variable.to_string(), point })
    } else {
        Err(Error::invalid("a section has three coordinates, one of which is t"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn decimals_keep_their_significant_digits() {
        assert_eq!(
            [0.051_111_408, 1.0, 123_456.789].map(|x| decimal(x, 4)),
            ["0.05111", "1.000", "123456.8"]
        );
    }

    #[test]
    fn limits_are_told_by_their_messages() {
        for known in [Limit::Time, Limit::Factoring(91.into()), Limit::Search("up to 91".into())] {
            assert_eq!(limit(&known.to_string()), known);
        }
    }
}
