//! Descent by a 2-isogeny on y² = x(x² + ax + b), and the second descent.
//!
//! A point with x = d·f/g, for squares f and g, lies on the conic h² = d·f² + a·fg + (b/d)·g². The first
//! descent asks which d allow that everywhere locally. A tangent L to the conic is a fixed multiple of
//! a square along its parametrization, so the class k of L(f, g, h) says which multiple of the
//! parameters' values f and g are. The pairs (d, k) that are possible everywhere locally are the
//! 2-Selmer group. At each place k is fixed up to the isogenous curve's local image, so all this is
//! linear algebra over F₂.

use itertools::Itertools;
use malachite::Integer;

use super::classes::{Class, Local, LocalClass, Support};
use super::graph::TwoIsogeny;
use crate::budget::{Budget, Limit};
use crate::conic;
use crate::genus_one::local::square_value;
use crate::integer::symbol::Place;
use crate::linear::binary::Eliminator;
use crate::linear::form::Form;
use crate::linear::{dot, primitive};
use crate::outcome::Failure;
use crate::ring::Ring;

/// Whose local images a class is to lie in, up to given ones: the curve's, or the isogenous curve's.
#[derive(Clone, Copy)]
pub(super) enum Side {
    Own,
    Isogenous,
}

/// For each place, the local classes that the x of a point can have.
pub(super) type Images = Vec<Vec<LocalClass>>;

/// Local squares (f, g) for which the conic of `d` has a point, if there are any.
fn local_point(
    edge: &TwoIsogeny,
    d: &Integer,
    place: &Place,
    budget: &Budget,
) -> Result<Option<[Integer; 2]>, Limit> {
    let (a, b, one, zero) = (&edge.a, &edge.b, Integer::one, Integer::zero);
    Ok(match place {
        Place::Real if !d.is_negative() => Some([one(), zero()]),
        Place::Real if b.is_negative() => Some([zero(), one()]),
        Place::Real => (*a > 0 && edge.dual_b() > 0).then(|| [a.clone(), d.scaled(-2)]),
        Place::Prime(_) => {
            square_value(&[b * d, zero(), a * d.squared(), zero(), d.power(3)], place, budget)?
                .map(|pair| pair.map(|x| x.squared()))
        }
    })
}

/// The local images on an edge's curve, and on the isogenous curve. They are orthogonal complements.
pub(super) fn local_images(
    edge: &TwoIsogeny,
    support: &Support,
    budget: &Budget,
) -> Result<[Images; 2], Limit> {
    let dual_b = edge.dual_b();
    let image = |local: &Local| {
        let divides = |n: &Integer| matches!(&local.place, Place::Prime(p) if n.checked_div(p).is_some());
        // If p is odd and prime to b then x has even valuation; likewise on the other curve.
        let (mut image, mut other) = (vec![0, local.class(&edge.b)], vec![local.class(&dual_b)]);
        image.extend((local.count() == 4 && !divides(&dual_b)).then_some(1));
        other.extend((local.count() == 4 && !divides(&edge.b)).then_some(1));
        let mut refused = Vec::new();
        for class in local.complement(&other) {
            image = local.complement(&local.complement(&image));
            if !image.iter().any(|known| *known == class || refused.contains(&(known ^ class))) {
                match local_point(edge, &local.representative(class), &local.place, budget)? {
                    Some(_) => image.push(class),
                    None => refused.push(class),
                }
            }
        }
        Ok(local.complement(&local.complement(&image)))
    };
    let images: Images = support.places.iter().map(image).collect::<Result<_, Limit>>()?;
    let complements =
        support.places.iter().zip(&images).map(|(local, image)| local.complement(image)).collect();
    Ok([images, complements])
}

/// The numbers of the conditions that local classes fail: pairings with members of `tests`.
fn failures(support: &Support, tests: &Images, classes: impl IntoIterator<Item = LocalClass>) -> Vec<usize> {
    let places = support.places.iter().zip(tests).zip(classes).enumerate();
    places
        .flat_map(|(i, ((local, tests), class))| {
            tests
                .iter()
                .filter(move |&&test| local.pair(class, test))
                .map(move |&test| 8 * i + usize::from(test))
        })
        .collect()
}

/// An eliminator that holds the generators of Q(S, 2), and a basis of the classes that pass all `tests`.
fn solve(support: &Support, tests: &Images) -> (Eliminator, Vec<Class>) {
    let mut eliminator = Eliminator::default();
    let mut insert = |class: Class| {
        eliminator.insert(failures(support, tests, support.places.iter().map(|local| local.of(class))))
    };
    let basis = support
        .generators()
        .into_iter()
        .filter_map(&mut insert)
        .map(|relation| relation.iter().map(|i| 1 << i).sum())
        .collect();
    (eliminator, basis)
}

/// The conic of one d, with a point and its tangent.
#[derive(Clone)]
pub(super) struct FirstConic {
    pub form: Form<Integer>,
    pub point: Vec<Integer>,
    pub tangent: Vec<Integer>,
}

impl FirstConic {
    /// If all points of order 2 are rational the tangent is d·f − e·g, so that k is the class of x − e
    /// for the smaller other root e. The budget must know the bad primes.
    pub(super) fn new(edge: &TwoIsogeny, d: &Integer, budget: &Budget) -> Result<Self, Limit> {
        let zero = Integer::zero;
        let form = conic::ternary_form([
            d.clone(),
            edge.a.clone(),
            edge.b.over(d),
            zero(),
            zero(),
            Integer::from(-1),
        ])
        .primitive();
        if let Some([e, _]) = edge.other_roots() {
            return Ok(Self {
                form,
                point: vec![e.clone(), d.clone(), zero()],
                tangent: vec![d.clone(), -e, zero()],
            });
        }
        if d.is_one() {
            // This tangent is a square at the identity, whose covering is then (1, 1).
            return Ok(Self {
                form,
                point: vec![1.into(), zero(), (-1).into()],
                tangent: vec![2.into(), edge.a.clone(), 2.into()],
            });
        }
        let point = soluble(conic::zero(&form, budget))?.ok_or(Limit::Unverified)?;
        Ok(Self { tangent: primitive(form.polar(&primitive(point.clone()))), form, point })
    }

    /// The class of the tangent at a local point, if there is one.
    pub(super) fn local_class(
        &self,
        edge: &TwoIsogeny,
        d: &Integer,
        local: &Local,
        budget: &Budget,
    ) -> Result<Option<LocalClass>, Limit> {
        let Some([f, g]) = local_point(edge, d, &local.place, budget)? else { return Ok(None) };
        let square = (d * &f + &edge.a * &g) * &f + edge.b.over(d) * g.squared();
        local.class_of_surd(dot(&self.tangent[..2], &[f, g]), &self.tangent[2], &square, budget).map(Some)
    }
}

/// A conic's zero or `None`, with a limit passed on.
pub(super) fn soluble<T>(attempt: Result<T, Failure>) -> Result<Option<T>, Limit> {
    match attempt {
        Ok(zero) => Ok(Some(zero)),
        Err(Failure::None(_)) => Ok(None),
        Err(Failure::Unknown(limit)) => Err(limit),
    }
}

/// The descent on one edge.
pub(super) struct Selmer {
    /// The local images of this curve, then of the isogenous one.
    pub images: [Images; 2],
    /// A basis of the d that are everywhere locally possible.
    pub first: Vec<Class>,
    /// A basis of those that have a k as well. It is `first` until [`Selmer::descend`] has run.
    pub second: Vec<Class>,
    /// A basis of the differences between the k of one d.
    pub twists: Vec<Class>,
    /// For each [`Side`].
    conditions: [Eliminator; 2],
}

impl Selmer {
    pub(super) fn new(images: [Images; 2], support: &Support) -> Self {
        let ((own, first), (isogenous, twists)) = (solve(support, &images[1]), solve(support, &images[0]));
        Self { images, second: first.clone(), first, twists, conditions: [own, isogenous] }
    }

    /// A class that differs from each of the local `classes` by a member of that side's image.
    pub(super) fn global(&self, side: Side, classes: Vec<LocalClass>, support: &Support) -> Option<Class> {
        let defects = failures(support, &self.images[1 - side as usize], classes);
        let relation = self.conditions[side as usize].clone().insert(defects)?;
        Some(relation.iter().dropping_back(1).map(|i| 1 << i).sum())
    }

    /// The conic of `d`, which must pass the first descent, and a class of k at each place.
    fn local_classes(
        edge: &TwoIsogeny,
        d: Class,
        support: &Support,
        budget: &Budget,
    ) -> Result<(FirstConic, Vec<LocalClass>), Limit> {
        let d = support.number(d);
        let conic = FirstConic::new(edge, &d, budget)?;
        let classes = support
            .places
            .iter()
            .map(|local| conic.local_class(edge, &d, local, budget)?.ok_or(Limit::Unverified));
        let classes = classes.try_collect()?;
        Ok((conic, classes))
    }

    /// The second descent. `known` spans classes that have points, and `unknown` extends it to `first`.
    ///
    /// The obstruction to a k is additive in d, up to what a global k can cancel.
    pub(super) fn descend(
        &mut self,
        edge: &TwoIsogeny,
        known: &[Class],
        unknown: &[Class],
        support: &Support,
        budget: &Budget,
    ) -> Result<(), Limit> {
        let (mut eliminator, mut second) =
            (self.conditions[Side::Isogenous as usize].clone(), known.to_vec());
        for &d in unknown {
            let classes = Self::local_classes(edge, d, support, budget)?.1;
            let relation = eliminator.insert(failures(support, &self.images[0], classes));
            second.extend(relation.map(|relation| {
                relation
                    .iter()
                    .filter_map(|i| i.checked_sub(support.places.len()))
                    .fold(0, |sum, i| sum ^ unknown[i])
            }));
        }
        self.second = second;
        Ok(())
    }

    /// The conic of a `d` that passes the second descent, and one of its k.
    pub(super) fn lift(
        &self,
        edge: &TwoIsogeny,
        d: Class,
        support: &Support,
        budget: &Budget,
    ) -> Result<(FirstConic, Class), Limit> {
        let (conic, classes) = Self::local_classes(edge, d, support, budget)?;
        Ok((conic, self.global(Side::Isogenous, classes, support).ok_or(Limit::Unverified)?))
    }
}
