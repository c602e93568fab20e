//! Symmetric matrices of balls.

use super::ball::Ball;

/// Gram–Schmidt on vectors with these products, of which those up to the diagonal are read. Each row holds a
/// vector's coefficients on the earlier orthogonal vectors, and last the norm of its own. The matrix is positive
/// definite if all the norms are positive.
pub(crate) fn gram_schmidt(products: &[Vec<Ball>]) -> Vec<Vec<Ball>> {
    let mut rows: Vec<Vec<Ball>> = Vec::new();
    for (i, products) in products.iter().enumerate() {
        let (mut row, mut unscaled) = (Vec::<Ball>::new(), Vec::<Ball>::new());
        for (j, product) in products[..=i].iter().enumerate() {
            let other = rows.get(j).unwrap_or(&row);
            let rest = unscaled.iter().zip(other).fold(product.clone(), |rest, (a, b)| rest - a * b);
            row.push(if j < i { &rest / &rows[j][j] } else { rest.clone() });
            unscaled.push(rest);
        }
        rows.push(row);
    }
    rows
}

/// The determinant of a matrix that is positive definite.
pub(crate) fn gram_determinant(products: &[Vec<Ball>]) -> Ball {
    gram_schmidt(products)
        .iter()
        .flat_map(|row| row.last())
        .fold(Ball::integer(1, 64), |product, norm| product * norm)
}
