//! Builds a conic and a quadric surface over Q(t) from their coefficients, and parametrizes them.

use conica::{Budget, Conic, Error, Outcome, Poly, Quadric, ToLatex};

fn main() -> Result<(), Error> {
    let (t, budget) = (Poly::variable(), Budget::default());

    let conic = Conic::diagonal([&t * &t + 1, 2 * &t, Poly::from(-1)])?;
    match conic.solve(&budget) {
        Outcome::Solved(point) => {
            let chart = conic.parametrize(&point)?;
            let [x, y, _] = chart.formulas();
            println!("{conic} has the point {point}\n{chart}\nIn LaTeX, y/x is {}\n", (y / x).to_latex());
        }
        Outcome::None(obstruction) => println!("{conic} has {obstruction}"),
        Outcome::Unknown(limit) => return Err(limit.into()),
    }

    let surface = Quadric::diagonal([t.clone(), 1 - &t, &t * &t + 3, Poly::from(-1)])?;
    if let Some(point) = surface.solve(&budget).solved() {
        println!("{surface} has the point {point}\n{}", surface.parametrize(&point, &budget)?);
    }
    Ok(())
}
