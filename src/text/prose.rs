//! Obstructions and traces in words. In LaTeX they are text with formulas between dollar signs.

use itertools::Itertools;

use super::print::{Printer, tuple};
use crate::conic::descent::{Step, Trace};
use crate::conic::roots::Reduction;
use crate::domain::Domain;
use crate::elliptic::EllipticCurve;
use crate::genus_one::map::WeierstrassMap;
use crate::genus_one::stage::Step as Move;
use crate::integer::symbol::Place;
use crate::outcome::Obstruction;
use crate::poly::Poly;
use crate::poly::multi::{Coefficient, Monomial, MultiPoly};
use crate::variety::Space;

/// The shape of a quadric that is not in a plane.
pub(crate) fn quadric_kind(rank: usize, space: &Space) -> &'static str {
    match (rank, space.size()) {
        (1, 2) => "double point",
        (2, 2) => "pair of points",
        (1, _) => "double hyperplane",
        (2, _) => "pair of hyperplanes",
        (rank, size) if rank == size => "smooth quadric",
        _ if space.projective => "cone",
        _ => "cone or cylinder",
    }
}

/// The words before the number in an [`Obstruction::Genus`].
pub(super) const GENUS: &str = "the curve has genus ";

/// Those around the number in an [`Obstruction::NoLift`].
pub(super) const NO_LIFT: [&str; 2] =
    ["the Jacobian has rank ", ", and none of its points lifts to the curve"];

/// The words around the parts of two obstructions, which are also read back.
pub(super) const PENCIL: [&str; 3] =
    ["the form reduces to a pencil of quadrics that share ", " in one hyperplane and ", " in the other"];
pub(super) const SINGULAR_FIBRES: [&str; 3] = [
    "the conics over ",
    " break into conjugate lines at ",
    ", and four such fibres, counted by degree, rule out a parametrization",
];

impl Printer<'_> {
    pub(crate) fn formula(self, formula: String) -> String {
        if self.latex { format!("${formula}$") } else { formula }
    }

    /// Says where there is no `thing`, such as a point.
    pub(crate) fn obstruction(self, obstruction: &Obstruction, thing: &str) -> String {
        let kind = |place: &Place| match place {
            Place::Real => "real".into(),
            Place::Prime(p) => format!("{p}-adic"),
        };
        let t = self.name(self.parameter);
        match obstruction {
            Obstruction::Local(place) => format!("no {} {thing}", kind(place)),
            Obstruction::Residue(prime) => {
                format!("no {thing} in the completion at {}", self.formula(self.element(prime)))
            }
            Obstruction::Infinity => {
                format!("no {thing} in the completion at {} = infinity", self.formula(t))
            }
            Obstruction::Fibre { at, place } => {
                format!(
                    "no {} {thing} on the fibre {}",
                    kind(place),
                    self.formula(format!("{t} = {}", self.fraction(at)))
                )
            }
            Obstruction::RankZero => {
                "the elliptic curve has rank 0, and no torsion point gives a solution".into()
            }
            Obstruction::Elimination => "elimination leaves no rational solution".into(),
            Obstruction::NotPositive => "no rational point lies where every value is positive".into(),
            Obstruction::NoLift { rank } => format!("{}{rank}{}", NO_LIFT[0], NO_LIFT[1]),
            Obstruction::Genus(genus) => format!("{GENUS}{genus}"),
            Obstruction::VanishingCoordinate => "every zero has a coordinate that is 0".into(),
            Obstruction::Pencil(places) => {
                let parts =
                    places.iter().map(|place| format!("no {} point", kind(place))).collect::<Vec<_>>();
                let end = if parts.len() > 1 { PENCIL[2] } else { "" };
                format!("{}{}{end}", PENCIL[0], parts.join(PENCIL[1]))
            }
            Obstruction::SingularFibres { variable, primes, at_infinity } => {
                let printer = Printer { parameter: variable, ..self };
                let [start, middle, end] = SINGULAR_FIBRES;
                let fibres = printer.fibres(primes, *at_infinity).join(", ");
                format!("{start}{}{middle}{fibres}{end}", self.formula(self.name(variable)))
            }
        }
    }

    /// The names of some places of Q(t).
    pub(crate) fn fibres(self, primes: &[Poly], at_infinity: bool) -> Vec<String> {
        let primes = primes.iter().map(|prime| self.formula(self.element(prime)));
        primes.chain(at_infinity.then(|| "infinity".into())).collect()
    }

    /// Σ cᵢ·nameᵢ², where a coefficient beyond the names stands alone.
    fn squares<R: Domain>(self, coefficients: &[R], names: &[String]) -> String {
        let square = |i| if i < names.len() { Monomial::of(&[i, i]) } else { Monomial::one() };
        self.polynomial(
            &MultiPoly::new(coefficients.iter().enumerate().map(|(i, c)| (square(i), c.clone()))),
            names,
        )
    }

    /// One line for each step.
    pub(crate) fn trace<R: Domain>(self, trace: &Trace<R>) -> Vec<String> {
        let (variables, names) = (&trace.space.variables, &trace.space.capitals());
        let linear = |coefficients: &[R]| {
            self.polynomial(&MultiPoly::linear(coefficients, variables.len()), variables)
        };
        let equal = |left: String, right: String| self.formula(format!("{left} = {right}"));
        let vanishes = |left: String| equal(left, "0".into());
        let solution = |v: &[R]| self.formula(tuple(&v.iter().map(|x| self.element(x)).collect_vec(), true));
        let bracketed = |text: String| {
            if text.bytes().all(|c| c.is_ascii_alphanumeric()) { text } else { format!("({text})") }
        };
        let factor = |x: &R| bracketed(self.element(x));
        let (square, times) = if self.latex { ("^{2}", " \\cdot ") } else { ("^2", "*") };
        let line = |step: &Step<R>| match step {
            Step::Parabola { square, rest } => {
                format!("parabola: solve {} and {}", vanishes(linear(square)), vanishes(linear(rest)))
            }
            Step::Central { x, y, k, l } => {
                let z = [R::zero(), R::zero(), R::one()];
                let changes = names
                    .iter()
                    .zip([&x[..], y, &z])
                    .map(|(name, form)| equal(self.name(name), linear(form)))
                    .join(", ");
                format!(
                    "substitute {changes}: {}",
                    vanishes(self.squares(&[R::one(), k.clone(), -l.clone()], names))
                )
            }
            Step::Legendre(coefficients) => {
                format!("Legendre equation: {}", vanishes(self.squares(coefficients, names)))
            }
            Step::Condition { square, modulus, root } => {
                let [square, modulus] = [square, modulus].map(|x| self.formula(self.element(x)));
                match root {
                    Some(root) => format!(
                        "{square} is the square of {} modulo {modulus}",
                        self.formula(self.element(root))
                    ),
                    None => format!("{square} is not a square modulo {modulus}"),
                }
            }
            Step::Normal(pair) => {
                format!("LegendreHelp: {}", equal(self.squares(pair, names), self.name(&names[2]) + square))
            }
            Step::Reduce(Reduction { a, b, s, next, m }) => {
                let scale = if m.is_one() { String::new() } else { format!("{times}{}{square}", factor(m)) };
                let [a, b, s, next] = [a, b, s, next].map(factor);
                format!("  {}", equal(format!("{s}{square} - {b}"), format!("{a}{times}{next}{scale}")))
            }
            Step::End(v) => format!("  solved by {}", solution(v)),
            Step::Back { equation, solution: v } => {
                format!("back to {}: {}", vanishes(self.squares(equation, names)), solution(v))
            }
        };
        trace.steps.iter().map(line).collect()
    }

    /// The equation of an elliptic curve in the first two `names`, for a model without denominators.
    pub(crate) fn weierstrass<R: Coefficient>(self, curve: &EllipticCurve<R>, names: &[String]) -> String {
        let [a1, a2, a3, a4, a6] = curve.coefficients().each_ref().map(|a| a.numerator().clone());
        // With Y as the first variable, Y² is written before XY.
        let side = |terms: Vec<(&[usize], R)>| {
            self.polynomial(
                &MultiPoly::new(terms.into_iter().map(|(variables, c)| (Monomial::of(variables), c))),
                &[&names[1], &names[0]],
            )
        };
        let product = |first: usize| {
            self.polynomial(
                &MultiPoly::new([(Monomial::of(&[0, 1]), R::one())]),
                &[&names[first], &names[1 - first]],
            )
        };
        let left =
            side(vec![(&[0, 0], R::one()), (&[0, 1], a1), (&[0], a3)]).replace(&product(1), &product(0));
        format!("{left} = {}", side(vec![(&[1, 1, 1], R::one()), (&[1, 1], a2), (&[1], a4), (&[], a6)]))
    }

    /// For each stage of the transformation: what it does, its map, and the new curve and point.
    pub(crate) fn stages<R: Coefficient>(self, map: &WeierstrassMap<R>) -> Vec<String> {
        let (mut names, mut lines) = (map.source.coordinate_names(), Vec::new());
        for stage in &map.stages {
            let images = stage.forward.0[0].iter().map(|f| self.polynomial(f, &names)).collect_vec();
            let point = stage.point.iter().map(|x| self.element(x)).collect_vec();
            names = map.source.space().capitals();
            lines.push(purpose(stage.step, &names));
            lines.push(format!("  map    {}", self.formula(tuple(&images, true))));
            lines.push(format!(
                "  curve  {}",
                self.formula(self.polynomial(&stage.equation, &names) + " = 0")
            ));
            lines.push(format!("  point  {}", self.formula(tuple(&point, true))));
        }
        lines
    }
}

/// What a stage of the transformation does to the coordinates with these `names`.
pub(crate) fn purpose(step: Move, names: &[String]) -> String {
    let [x, y, z] = [0, 1, 2].map(|i| &names[i]);
    match step {
        Move::Projection => "project from the point to a plane cubic".into(),
        Move::CentreQuartic => {
            format!("complete the square and move the point to {x} = 0; {y} has weight 2")
        }
        Move::QuarticToCubic => "send the point to infinity".into(),
        Move::Plane => "take the functions with a double and a triple pole at the point".into(),
        Move::Nagell(1) => "step 1: move the point to (1 : 0 : 0)".into(),
        Move::Nagell(2) => format!("step 2: make its tangent {z} = 0"),
        Move::Nagell(3) => "step 3: move the tangent's third point to (0 : 1 : 0)".into(),
        Move::Nagell(4) => format!("step 4: make the tangent there {x} = 0"),
        Move::Nagell(5) => "step 5: the quadratic transformation".into(),
        Move::Flex => format!("steps 3 to 5: the point is a flex, so exchange {x} and {y}"),
        Move::Nagell(6) => "step 6: complete the square".into(),
        Move::Nagell(_) => "step 7: make the cubic monic and remove needless factors".into(),
        Move::Model => "change to the chosen model".into(),
    }
}
