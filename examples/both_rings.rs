//! One function, written against the domain trait, that runs over Z and over Q[t].

use std::fmt::Display;

use conica::arithmetic::sqrt_mod;
use conica::{Base, Budget, Conic, Error, Integer, Outcome, Poly};

/// Asks whether n is a sum of two squares of fractions, and shows the root of −1 that this needs.
fn sum_of_two_squares<R: Base + Display>(n: R) -> Result<(), Error> {
    let budget = Budget::default();
    let circle = Conic::affine([R::one(), R::zero(), R::one(), R::zero(), R::zero(), -n.clone()])?;
    match circle.solve(&budget) {
        Outcome::Solved(point) => println!("{n} is the squared length of {point}"),
        Outcome::None(obstruction) => println!("{n} is no sum of two squares: {obstruction}"),
        Outcome::Unknown(limit) => return Err(limit.into()),
    }
    let (squarefree, _) = n.squarefree_part(&budget)?;
    if let Some(root) = sqrt_mod(&-R::one(), &squarefree, &budget)? {
        println!("  -1 is the square of {root} modulo {squarefree}");
    }
    Ok(())
}

fn main() -> Result<(), Error> {
    sum_of_two_squares(Integer::from(1105))?;
    sum_of_two_squares(Integer::from(21))?;
    sum_of_two_squares("t^4 + 1".parse::<Poly>()?)?;
    sum_of_two_squares("t^4 + 2".parse::<Poly>()?)
}
