//! Elliptic curves, their points and their local data, as text and back.

use std::str::FromStr;

use itertools::Itertools;
use malachite::Integer;

use super::notation::{Style, notation};
use super::problem::{Name, Naming, Source, elliptic_curve};
use super::values::element;
use crate::base::Base;
use crate::descent::spaces::HomogeneousSpace;
use crate::elliptic::change::ModelChange;
use crate::elliptic::tate::{Kodaira, Reduction};
use crate::elliptic::torsion::Torsion;
use crate::elliptic::{CurvePoint, EllipticCurve};
use crate::error::Error;
use crate::field::fraction::Fraction;
use crate::integer::symbol::Place;

notation! {
    /// `[a1, a2, a3, a4, a6]`.
    [R: Base] EllipticCurve<R>: |curve, style| style.list(curve.coefficients());
    [R: Base] CurvePoint<R>: |point, style| match point {
        CurvePoint::Infinity => style.either("infinity", "\\infty").into(),
        affine => affine.in_plane().written(style),
    };
    /// `[u, r, s, t]`.
    [R: Base] ModelChange<R>: |change, style| style.list(change.parameters());
    /// `Z/2: [infinity, (0, 0)]`.
    [] Torsion: |torsion, style| group(&torsion.structure, style) + &style.words(": ") + &style.list(&torsion.points);
    [] Kodaira: |symbol, style| kodaira(*symbol, style);
    /// `I3 at 2, conductor exponent 1, Tamagawa number 3`.
    [] Reduction: |Reduction { prime, kodaira, conductor_exponent: f, tamagawa_number: c }, style| {
        kodaira.written(style) + &style.words(&format!(" at {prime}, conductor exponent {f}, Tamagawa number {c}"))
    };
    /// `[1, -5, -5]: open`.
    [] HomogeneousSpace: |space, style| style.list(&space.label) + &style.words(&format!(": {}", space.fate));
}

/// A product of cyclic groups of these orders.
pub(crate) fn group(orders: &[u32], style: Style) -> String {
    let cyclic = |n| style.either(format!("Z/{n}"), format!("\\mathbb{{Z}}/{n}"));
    if orders.is_empty() {
        style.words("trivial")
    } else {
        orders.iter().map(cyclic).join(style.either(" x ", " \\times "))
    }
}

fn kodaira(symbol: Kodaira, style: Style) -> String {
    let (numeral, index, is_starred) = match symbol {
        Kodaira::I(n) => ("I", Some(n), false),
        Kodaira::II => ("II", None, false),
        Kodaira::III => ("III", None, false),
        Kodaira::IV => ("IV", None, false),
        Kodaira::IStar(n) => ("I", Some(n), true),
        Kodaira::IIStar => ("II", None, true),
        Kodaira::IIIStar => ("III", None, true),
        Kodaira::IVStar => ("IV", None, true),
    };
    let index = index.map(|n| style.either(n.to_string(), format!("_{{{n}}}"))).unwrap_or_default();
    let star = if is_starred { style.either("*", "^{*}") } else { "" };
    style.either(format!("{numeral}{index}{star}"), format!("\\mathrm{{{numeral}}}{index}{star}"))
}

/// The items of `[a, b, …]`. Commas within further brackets do not count.
pub(super) fn list_items(text: &str) -> Result<Vec<&str>, Error> {
    let inner = text.trim().strip_prefix('[').and_then(|text| text.strip_suffix(']'));
    let (inner, mut depth) =
        (inner.ok_or_else(|| Error::invalid("expected a list in square brackets"))?, 0i64);
    let separates = move |c| {
        depth += i64::from(matches!(c, '(' | '[')) - i64::from(matches!(c, ')' | ']'));
        c == ',' && depth == 0
    };
    Ok(if inner.trim().is_empty() { Vec::new() } else { inner.split(separates).collect() })
}

/// The entries of a row that commas separate.
fn row<R: Base>(source: Source, of_what: &str) -> Result<Vec<Fraction<R>>, Error> {
    match source.lone_point::<R>(None)? {
        row if row.projective => Err(Error::invalid(format!("commas separate the {of_what}"))),
        row => Ok(row.coordinates()),
    }
}

impl<R: Base> FromStr for EllipticCurve<R> {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let pasted = Source::new(text, &Naming { variables: Some(Vec::new()), parameter: None })?;
        elliptic_curve(&row(pasted, "coefficients of a curve")?)
    }
}

impl<R: Base> FromStr for ModelChange<R> {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        model_change(row(Source::of_scalars(text, None)?, "parameters of a change")?)
    }
}

pub(super) fn model_change<R: Base>(parameters: Vec<Fraction<R>>) -> Result<ModelChange<R>, Error> {
    let change = parameters.try_into().ok().and_then(ModelChange::new);
    change.ok_or_else(|| Error::invalid("a change of model is [u, r, s, t], where u is not 0"))
}

impl<R: Base> FromStr for CurvePoint<R> {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        curve_point(&curve_point_source(text, None)?)
    }
}

/// The tokens of a point of an elliptic curve, which may be the word `infinity`.
pub(crate) fn curve_point_source(text: &str, parameter: Option<Name>) -> Result<Source, Error> {
    Source::of_scalars(
        if text.trim().eq_ignore_ascii_case("infinity") { "(0 : 1 : 0)" } else { text },
        parameter,
    )
}

pub(crate) fn curve_point<R: Base>(source: &Source) -> Result<CurvePoint<R>, Error> {
    on_plane(&source.lone_point(None)?.homogeneous)
}

pub(super) fn on_plane<R: Base>(coordinates: &[R]) -> Result<CurvePoint<R>, Error> {
    CurvePoint::of_vector(coordinates)
        .ok_or_else(|| Error::invalid("a point of an elliptic curve is (x, y) or infinity"))
}

/// The text does not name the curve, so the points are only counted.
impl FromStr for Torsion {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let unread = || Error::invalid("expected a group and its points, as in Z/2: [infinity, (0, 0)]");
        let (group, points) = text.trim().split_once(':').ok_or_else(unread)?;
        let factors = group.split(" x ").filter(|_| group != "trivial");
        let orders = factors.map(|factor| factor.strip_prefix("Z/")?.parse().ok()).collect::<Option<_>>();
        torsion(orders.ok_or_else(unread)?, list_items(points)?.into_iter().map(str::parse).try_collect()?)
    }
}

pub(super) fn torsion(structure: Vec<u32>, points: Vec<CurvePoint<Integer>>) -> Result<Torsion, Error> {
    if !matches!(structure[..], [] | [2..=10 | 12] | [2 | 4 | 6 | 8, 2]) {
        return Err(Error::invalid("by Mazur's theorem this is no torsion group over Q"));
    }
    let is_whole =
        structure.iter().product::<u32>().try_into() == Ok(points.len()) && points.iter().all_unique();
    if is_whole && points[0] == CurvePoint::Infinity {
        Ok(Torsion { structure, points })
    } else {
        Err(Error::invalid("expected each point of the group once, and infinity first"))
    }
}

impl FromStr for Kodaira {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let text = text.trim();
        let index = text.trim_matches(['I', '*']).parse().unwrap_or(0);
        let symbols = [Self::I(index), Self::II, Self::III, Self::IV];
        let starred = [Self::IStar(index), Self::IIStar, Self::IIIStar, Self::IVStar];
        let found = symbols.into_iter().chain(starred).find(|symbol| symbol.to_string() == text);
        found.ok_or_else(|| Error::invalid("expected a Kodaira symbol, such as I3 or IV*"))
    }
}

impl FromStr for Reduction {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let parts = || {
            let (symbol, rest) = text.trim().split_once(" at ")?;
            let (prime, rest) = rest.split_once(", conductor exponent ")?;
            let (exponent, tamagawa) = rest.split_once(", Tamagawa number ")?;
            Some((symbol, prime, exponent.parse().ok()?, tamagawa.parse().ok()?))
        };
        let unread = || {
            Error::invalid("expected a reduction such as I3 at 2, conductor exponent 1, Tamagawa number 3")
        };
        let (symbol, prime, exponent, tamagawa) = parts().ok_or_else(unread)?;
        reduction(prime.parse()?, symbol.parse()?, exponent, tamagawa)
    }
}

/// The reduction, if Tate's table allows it.
pub(super) fn reduction(
    place: Place,
    kodaira: Kodaira,
    conductor_exponent: u64,
    tamagawa_number: u64,
) -> Result<Reduction, Error> {
    let Place::Prime(prime) = place else { return Err(Error::invalid("a reduction is at a prime")) };
    let wildest = if prime == 2 {
        8
    } else if prime == 3 {
        5
    } else {
        2
    };
    let (exponents, numbers) = match kodaira {
        Kodaira::I(0) => (0..=0, vec![1]),
        Kodaira::I(n) => (1..=1, vec![n, 2 - n % 2]),
        Kodaira::II | Kodaira::IIStar => (2..=wildest, vec![1]),
        Kodaira::III | Kodaira::IIIStar => (2..=wildest, vec![2]),
        Kodaira::IV | Kodaira::IVStar => (2..=wildest, vec![1, 3]),
        Kodaira::IStar(0) => (2..=wildest, vec![1, 2, 4]),
        Kodaira::IStar(_) => (2..=wildest, vec![2, 4]),
    };
    if exponents.contains(&conductor_exponent) && numbers.contains(&tamagawa_number) {
        Ok(Reduction { prime, kodaira, conductor_exponent, tamagawa_number })
    } else {
        Err(Error::invalid("the conductor exponent or the Tamagawa number does not suit the Kodaira symbol"))
    }
}

impl FromStr for HomogeneousSpace {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let (label, fate) = text
            .split_once(':')
            .ok_or_else(|| Error::invalid("expected a label and a fate, as in [2]: open"))?;
        Ok(Self { label: list_items(label)?.into_iter().map(element).try_collect()?, fate: fate.parse()? })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_list_is_split_at_its_own_commas() {
        assert_eq!(list_items("[a,(b, c),[d, e]]"), Ok(vec!["a", "(b, c)", "[d, e]"]));
        assert_eq!(list_items("[ ]"), Ok(vec![]));
        assert!(list_items("a, b").is_err());
    }
}
