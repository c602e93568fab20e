//! Finds a large solution of Euler's equations a² + nb² = c², a² − nb² = d², by way of their elliptic curve.

use conica::{Budget, Error, GenusOneCurve, Integer, Model, Point, PointSearch};

fn diagonal(entries: [i32; 4]) -> [[i32; 4]; 4] {
    std::array::from_fn(|i| std::array::from_fn(|j| if i == j { entries[i] } else { 0 }))
}

fn main() -> Result<(), Error> {
    let (n, budget) = (157, Budget::default());
    let quadrics =
        GenusOneCurve::<Integer>::quadrics(diagonal([1, n, -1, 0]), diagonal([1, -n, 0, -1]), &budget)?;
    let origin = Point::projective(&[1, 0, 1, 1].map(Into::into)).expect("the coordinates are not all 0");
    let map = quadrics.to_weierstrass(&origin, Model::Minimal, &budget)?;

    let group = map.curve().points(&PointSearch::default(), &budget)?;
    println!("{quadrics} is the curve {}\n{group}", map.curve());
    for generator in &group.generators {
        println!("solution: {}", map.unmap(generator)?);
    }
    Ok(())
}
