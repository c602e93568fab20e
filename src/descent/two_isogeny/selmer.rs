//! Descent by a 2-isogeny on y² = x(x² + ax + b), and the second descent.
//!
//! A point with x = d·f/g, for squares f and g, lies on the conic h² = d·f² + a·fg + (b/d)·g². The first
//! descent asks which d allow that everywhere locally. A tangent L to the conic is a fixed multiple of
//! a square along its parametrization, so the class k of L(f, g, h) says which multiple of the
//! parameters' values f and g are. The pairs (d, k) that are possible everywhere locally are the
//! 2-Selmer group. At each place k is fixed up to the isogenous curve's local image, so all this is
//! linear algebra over F₂.

use std::sync::Arc;

use itertools::{Itertools, izip};
use malachite::Integer;

use super::classes::{Class, LocalClass, RationalCompletion, Support, class_of_generators};
use super::isogeny_class::TwoIsogeny;
use crate::budget::{Budget, Limit};
use crate::conic;
use crate::descent::covering::binary_quadratic::BinaryQuadratic;
use crate::domain::Domain;
use crate::genus_one::local::square_value;
use crate::integer::symbol::{Place, is_local_square};
use crate::linear::binary::{Eliminator, Span};
use crate::linear::form::Form;
use crate::linear::{dot, primitive};
use crate::outcome::Failure;
use crate::ring::Ring;

/// A 2-covering, as its (d, k).
pub(super) type ClassPair = (Class, Class);

/// For each place, all the members of a subgroup of the local classes.
type LocalSubgroups = Vec<Vec<LocalClass>>;

/// The local classes that the x of a point can have, on the two curves of an isogeny. By Tate's local
/// duality they are orthogonal complements under the Hilbert symbol.
pub(super) struct IsogenyImages {
    own: LocalSubgroups,
    isogenous: LocalSubgroups,
}

impl IsogenyImages {
    pub(super) fn new(isogeny: &TwoIsogeny, support: &Support, budget: &Budget) -> Result<Self, Limit> {
        let (completions, dual_b) = (&support.completions, isogeny.dual_b());
        // The roots of x² − 2ax + a² − 4b are a ± 2√b.
        let dual_roots = isogeny.b.sqrt().map(|root| [-2, 2].map(|k| root.scaled(k) + &isogeny.a));
        let cubics = [
            Cubic { b: isogeny.b.clone(), roots: isogeny.other_roots() },
            Cubic { b: dual_b, roots: dual_roots },
        ];
        let own: LocalSubgroups = completions
            .iter()
            .map(|completion| local_image(isogeny, &cubics, completion, budget))
            .try_collect()?;
        let isogenous =
            completions.iter().zip(&own).map(|(completion, own)| completion.complement(own)).collect();
        Ok(Self { own, isogenous })
    }
}

/// The local image on the isogeny's own curve. It holds that curve's evident classes and is orthogonal to
/// the other's. Between those bounds, one class of each coset is tried.
fn local_image(
    isogeny: &TwoIsogeny,
    [own, dual]: &[Cubic; 2],
    completion: &RationalCompletion,
    budget: &Budget,
) -> Result<Vec<LocalClass>, Limit> {
    let [inside, orthogonal] =
        [(own, dual), (dual, own)].map(|(cubic, other)| cubic.evident_classes(other, completion));
    if own.torsion_fills(completion) {
        return Ok(completion.span(&inside));
    } else if dual.torsion_fills(completion) {
        return Ok(completion.complement(&orthogonal));
    }
    let (mut image, mut refused) = (completion.span(&inside), Vec::new());
    for class in completion.complement(&orthogonal) {
        if image.iter().any(|known| *known == class || refused.contains(&(known ^ class))) {
            continue;
        }
        if local_point(isogeny, &completion.representative(class), &completion.place, budget)?.is_some() {
            image.push(class);
            image = completion.span(&image);
        } else {
            refused.push(class);
        }
    }
    Ok(image)
}

/// The cubic x(x² + ax + b) of one of an isogeny's two curves, with its other roots if they are rational.
struct Cubic {
    b: Integer,
    roots: Option<[Integer; 2]>,
}

impl Cubic {
    /// Classes in the local image of this curve. Some are those of its points of order 2. At an odd prime that does
    /// not divide the other curve's b, its x have even valuation, so the units are orthogonal to them.
    fn evident_classes(&self, other: &Self, completion: &RationalCompletion) -> Vec<LocalClass> {
        let has_units =
            matches!(&completion.place, Place::Prime(p) if *p != 2 && other.b.checked_div(p).is_none());
        let of_torsion =
            [&self.b].into_iter().chain(self.roots.iter().map(|[e, _]| e)).map(|x| completion.class(x));
        of_torsion.chain(has_units.then_some(RationalCompletion::NON_RESIDUE)).collect()
    }

    /// Whether the points of order 2 generate E(Q_p)/2 at an odd prime. With three of them that group has order 4,
    /// and the classes of x and x − e tell its members apart.
    fn torsion_fills(&self, completion: &RationalCompletion) -> bool {
        let Some([e, third]) = self.roots.as_ref().filter(|_| completion.is_odd()) else { return false };
        // (x, x − e) at (0, 0) and at (e, 0). The entry that vanishes is replaced by the derivative of the cubic.
        let [at_origin, at_root] =
            [[&self.b, &-e], [e, &((e - third) * e)]].map(|pair| pair.map(|n| completion.class(n)));
        at_origin != [0, 0] && at_root != [0, 0] && at_origin != at_root
    }
}

/// Local squares (f, g) for which the conic of `d` has a point, if there are any.
fn local_point(
    isogeny: &TwoIsogeny,
    d: &Integer,
    place: &Place,
    budget: &Budget,
) -> Result<Option<[Integer; 2]>, Limit> {
    let (a, b, one, zero) = (&isogeny.a, &isogeny.b, Integer::one, Integer::zero);
    Ok(match place {
        Place::Real if !d.is_negative() => Some([one(), zero()]),
        Place::Real if b.is_negative() => Some([zero(), one()]),
        // Both outer coefficients are negative, and the form is largest at f/g = −a/2d.
        Place::Real => (*a > 0 && isogeny.dual_b() > 0).then(|| [a.clone(), d.scaled(-2)]),
        Place::Prime(_) if is_local_square(d, place) => Some([one(), zero()]),
        Place::Prime(_) if is_local_square(&(b * d), place) => Some([zero(), one()]),
        // The conic times d², since a local d need not divide b.
        Place::Prime(_) => {
            square_value(&[b * d, zero(), a * d.squared(), zero(), d.power(3)], place, budget)?
                .map(|pair| pair.map(|x| x.squared()))
        }
    })
}

/// That a class is to lie in one curve's local image at every place, as linear conditions on Q(S, 2).
pub(super) struct SelmerConditions {
    /// The other curve's images. Each member is a condition: to pair trivially with it.
    orthogonal: LocalSubgroups,
    /// Its inputs are the conditions that each generator of Q(S, 2) fails.
    eliminator: Eliminator,
}

impl SelmerConditions {
    /// With a basis of the classes that meet them, which is the Selmer group.
    fn solve(orthogonal: LocalSubgroups, support: &Support) -> (Self, Vec<Class>) {
        let (mut conditions, mut basis) =
            (Self { orthogonal, eliminator: Eliminator::default() }, Vec::new());
        for generator in support.generators() {
            let classes = support.completions.iter().map(|completion| completion.localize(generator));
            let failed = conditions.failed_by(classes, support);
            basis.extend(conditions.eliminator.insert(failed).map(|relation| class_of_generators(&relation)));
        }
        (conditions, basis)
    }

    /// The numbers of the conditions that a class at each place fails.
    fn failed_by(&self, classes: impl IntoIterator<Item = LocalClass>, support: &Support) -> Vec<usize> {
        let firsts = (0..).step_by(RationalCompletion::MAX_CLASSES);
        izip!(firsts, &support.completions, &self.orthogonal, classes)
            .flat_map(|(first, completion, others, class)| {
                let failed = others.iter().filter(move |&&other| completion.pair(class, other));
                failed.map(move |&other| first + usize::from(other))
            })
            .collect()
    }

    /// A global class that differs from each of the local `classes` by a member of the image there.
    pub(super) fn global_class(&self, classes: Vec<LocalClass>, support: &Support) -> Option<Class> {
        let relation = self.eliminator.clone().insert(self.failed_by(classes, support))?;
        relation.split_last().map(|(_, generators)| class_of_generators(generators))
    }
}

/// The conic of one d, in (f : g : h), with a point and its tangent.
#[derive(Clone)]
pub(super) struct FirstConic {
    pub form: Form<Integer>,
    pub point: Vec<Integer>,
    pub tangent: Vec<Integer>,
}

impl FirstConic {
    /// For a d that passes the first descent. The budget must know the bad primes.
    pub(super) fn new(isogeny: &TwoIsogeny, d: &Integer, budget: &Budget) -> Result<Self, Limit> {
        let (form, zero) = (Self::quadratic(isogeny, d).conic(&Integer::one()).primitive(), Integer::zero);
        let (point, tangent) = if let Some([e, _]) = isogeny.other_roots() {
            // With this tangent k is the class of x − e, for the smaller other root e.
            (vec![e.clone(), d.clone(), zero()], vec![d.clone(), -e, zero()])
        } else if d.is_one() {
            // This tangent is a square at the identity, whose covering is then (1, 1).
            (vec![1.into(), zero(), (-1).into()], vec![2.into(), isogeny.a.clone(), 2.into()])
        } else {
            let point = known_zero(conic::zero(&form, budget), "the conic of a Selmer class has a point")?;
            let tangent = primitive(form.polar(&primitive(point.clone())));
            (point, tangent)
        };
        Ok(Self { form, point, tangent })
    }

    /// d·f² + a·fg + (b/d)·g².
    fn quadratic(isogeny: &TwoIsogeny, d: &Integer) -> BinaryQuadratic {
        BinaryQuadratic { a: d.clone(), b: isogeny.a.clone(), c: isogeny.b.over(d) }
    }

    /// The conic of `d`, and at each place the class of its tangent at a point where f and g are squares.
    fn with_local_classes(
        isogeny: &TwoIsogeny,
        d: Class,
        support: &Support,
        budget: &Budget,
    ) -> Result<(Self, Vec<LocalClass>), Limit> {
        let d = support.number(d);
        let (conic, quadratic) = (Self::new(isogeny, &d, budget)?, Self::quadratic(isogeny, &d));
        let class_at = |completion: &RationalCompletion| {
            let pair = local_point(isogeny, &d, &completion.place, budget)?
                .ok_or(Limit::Fault("a Selmer class lies in every local image"))?;
            let rational = dot(&conic.tangent[..2], &pair);
            completion.class_of_surd(rational, &conic.tangent[2], &quadratic.value(&pair), budget)
        };
        let classes = support.completions.iter().map(class_at).try_collect()?;
        Ok((conic, classes))
    }
}

/// The zero of a conic that has one, by the stated `identity`.
pub(super) fn known_zero<T>(attempt: Result<T, Failure>, identity: &'static str) -> Result<T, Limit> {
    attempt.map_err(|failure| match failure {
        Failure::None(_) => Limit::Fault(identity),
        Failure::Unknown(limit) => limit,
    })
}

/// The first and the second descent by one isogeny.
pub(super) struct IsogenySelmer {
    /// To lie in the local images of the isogeny's own curve.
    pub own: Arc<SelmerConditions>,
    /// To lie in those of the isogenous curve.
    pub isogenous: Arc<SelmerConditions>,
    /// A basis of the d that are everywhere locally possible.
    pub first: Vec<Class>,
    /// A basis of those that have a k as well. It is `first` until [`IsogenySelmer::descend`] has run.
    pub second: Vec<Class>,
    /// A basis of the differences between the k of one d, which is the `first` of the dual isogeny.
    pub twists: Vec<Class>,
}

impl IsogenySelmer {
    pub(super) fn new(images: IsogenyImages, support: &Support) -> Self {
        let (own, first) = SelmerConditions::solve(images.isogenous, support);
        let (isogenous, twists) = SelmerConditions::solve(images.own, support);
        Self { own: own.into(), isogenous: isogenous.into(), second: first.clone(), first, twists }
    }

    /// The first descent by the dual isogeny, which is this one with the roles exchanged.
    pub(super) fn dual(&self) -> Self {
        let (own, isogenous) = (self.isogenous.clone(), self.own.clone());
        Self {
            own,
            isogenous,
            first: self.twists.clone(),
            second: self.twists.clone(),
            twists: self.first.clone(),
        }
    }

    /// The second descent. `known` spans classes that have points, and `unknown` extends it to `first`. Those of
    /// them that are in `found` have points too.
    ///
    /// The conditions that the local k of a d fail are additive in d, up to what a global k can cancel.
    pub(super) fn descend(
        &mut self,
        isogeny: &TwoIsogeny,
        [known, unknown]: [&[Class]; 2],
        found: &Span,
        support: &Support,
        budget: &Budget,
    ) -> Result<(), Limit> {
        if unknown.iter().all(|&d| found.contains(d)) {
            self.second = [known, unknown].concat();
            return Ok(());
        }
        let (mut eliminator, mut second) = (self.isogenous.eliminator.clone(), known.to_vec());
        // Its inputs are the generators for k, and after them the unknown d.
        let d_of_input = |i: usize| Some(unknown[i.checked_sub(support.dimension())?]);
        for &d in unknown {
            let failed = if found.contains(d) {
                Vec::new()
            } else {
                self.isogenous
                    .failed_by(FirstConic::with_local_classes(isogeny, d, support, budget)?.1, support)
            };
            if let Some(relation) = eliminator.insert(failed) {
                second.push(relation.into_iter().filter_map(d_of_input).fold(0, |sum, d| sum ^ d));
            }
        }
        self.second = second;
        Ok(())
    }

    /// The conic of a `d` that passes the second descent, and one of its k.
    pub(super) fn conic_and_k(
        &self,
        isogeny: &TwoIsogeny,
        d: Class,
        support: &Support,
        budget: &Budget,
    ) -> Result<(FirstConic, Class), Limit> {
        let (conic, classes) = FirstConic::with_local_classes(isogeny, d, support, budget)?;
        let k = self.isogenous.global_class(classes, support);
        Ok((conic, k.ok_or(Limit::Fault("a class that passes the second descent has a k"))?))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::descent::two_isogeny::isogeny_class::IsogenyClass;
    use crate::elliptic::EllipticCurve;
    use crate::field::fraction::Fraction;
    use crate::linear::binary::sums;

    /// The isogeny from y² = x³ + 17x and its dual, from y² = x³ − 68x, whose Ш has order 4.
    fn lind_reichardt() -> ([TwoIsogeny; 2], Support) {
        let curve = EllipticCurve::of_cubic([0, 17, 0].map(Integer::from));
        let (class, _) = IsogenyClass::new(&curve, &Fraction::zero()).unwrap();
        ([0, 1].map(|curve| class.curves[curve][0].clone()), Support::new(vec![2.into(), 17.into()]).unwrap())
    }

    #[test]
    fn the_images_of_an_isogeny_and_its_dual_are_complements() {
        let (isogenies, support) = lind_reichardt();
        let [own, dual] =
            isogenies.map(|isogeny| IsogenyImages::new(&isogeny, &support, &Budget::unlimited()).unwrap());
        assert_eq!((own.isogenous, own.own), (dual.own, dual.isogenous));
    }

    #[test]
    fn the_images_from_points_of_order_two_are_those_of_a_search() {
        let budget = Budget::unlimited();
        let support = Support::new([2, 3, 5, 7, 13].map(Integer::from).to_vec()).unwrap();
        let roots = [-75, -13, -9, -7, -1, 2, 4, 5, 21, 25, 27, 26, 245];
        for [e, f] in roots.into_iter().array_combinations() {
            let curve = EllipticCurve::of_cubic([-e - f, e * f, 0].map(Integer::from));
            let (class, _) = IsogenyClass::new(&curve, &Fraction::zero()).unwrap();
            for isogeny in [&class.curves[0][0], &class.curves[1][0]] {
                let images = IsogenyImages::new(isogeny, &support, &budget).unwrap();
                for (completion, image) in support.completions.iter().zip(images.own) {
                    let has_point = |&class: &LocalClass| {
                        let d = completion.representative(class);
                        local_point(isogeny, &d, &completion.place, &budget).unwrap().is_some()
                    };
                    let searched = completion.complement(&[]).into_iter().filter(has_point).collect_vec();
                    assert_eq!(image, searched, "{e} {f} {:?}", completion.place);
                }
            }
        }
    }

    #[test]
    fn the_second_descent_removes_what_the_first_cannot() {
        let (([_, isogeny], support), budget) = (lind_reichardt(), Budget::unlimited());
        let mut selmer =
            IsogenySelmer::new(IsogenyImages::new(&isogeny, &support, &budget).unwrap(), &support);
        selmer.descend(&isogeny, [&[], &selmer.first.clone()], &Span::default(), &support, &budget).unwrap();
        let numbers = |basis| sums(basis).map(|class| support.number(class)).sorted().collect_vec();
        assert_eq!(numbers(selmer.first), [-34, -17, -2, -1, 1, 2, 17, 34]);
        assert_eq!(numbers(selmer.second), [-17, 1]);
    }
}
