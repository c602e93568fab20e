//! Pins symbolic results in a snapshot test. `cargo test --example snapshot` runs it, and `cargo insta review`
//! accepts a change.

use conica::{Budget, Conic, Error, Outcome, Point, Poly};

/// Whether n is a sum of two squares in Q(t).
fn two_squares(n: Poly) -> Result<Outcome<Point<Poly>>, Error> {
    Ok(Conic::diagonal([Poly::from(1), Poly::from(1), -n])?.solve(&Budget::default()))
}

fn main() -> Result<(), Error> {
    let t = Poly::variable();
    for c in 1..=4 {
        println!("t^2 + {c}: {}", two_squares(&t * &t + c)?);
    }
    Ok(())
}

#[test]
fn sums_of_two_squares() -> Result<(), Error> {
    let t = Poly::variable();
    insta::assert_snapshot!(two_squares(&t * &t + 4)?, @"solved: (t : 2 : 1)");
    insta::assert_snapshot!(two_squares(&t * &t + 2)?, @"none: no point in the completion at t^2 + 2");
    Ok(())
}
