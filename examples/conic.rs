//! Solves a conic over Q(t), parametrizes it and lists a few of its points.
//!
//!     cargo run --example conic -- "t*x^2 + (1 - t)*y^2 = 1"

use conica::{Budget, Conic, Error, Outcome, Poly};

fn main() -> Result<(), Error> {
    let equation = std::env::args().nth(1).unwrap_or_else(|| "x^2 + y^2 = t^2 + 1".into());
    let conic: Conic<Poly> = equation.parse()?;
    let budget = Budget::default();
    println!("{equation}: {}", conic.kind());
    match conic.solve(&budget) {
        Outcome::Solved(point) => {
            println!("{}", conic.parametrize(&point)?);
            for point in conic.points(&point, 6, &budget)? {
                println!("{point}");
            }
        }
        Outcome::None(obstruction) => println!("{obstruction}"),
        Outcome::Unknown(limit) => println!("gave up: {limit}"),
    }
    Ok(())
}
