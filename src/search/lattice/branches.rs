//! The points of a pair of quadrics modulo a good prime p, and the lattice of the branch at each.

use itertools::{Itertools, iproduct};
use malachite::Integer;

use crate::field::prime::Fp;
use crate::linear::form::Form;
use crate::word::word_residue;

/// Three linear forms. On a rational point of the branch they vanish modulo p, p² and p³: they are
/// planes through the point, through its tangent, and the osculating one.
pub(super) type Branch = [[f64; 4]; 3];

type Vector = [i64; 4];

/// The two Gram matrices modulo p³.
struct Reduction {
    grams: [[Vector; 4]; 2],
    field: Fp,
    p: i64,
    cube: i64,
}

/// The points modulo an odd prime of good reduction.
pub(super) fn points(pair: &[Form<Integer>; 2], field: Fp) -> Vec<Vector> {
    Reduction::new(pair, field).points()
}

/// One branch for each of them.
pub(super) fn branches(pair: &[Form<Integer>; 2], field: Fp) -> Vec<Branch> {
    let reduction = Reduction::new(pair, field);
    reduction.points().into_iter().map(|point| reduction.branch(point)).collect()
}

impl Reduction {
    fn new(pair: &[Form<Integer>; 2], field: Fp) -> Self {
        let (p, cube) = (i64::from(field.p()), u64::from(field.p()).pow(3));
        let gram = |form: &Form<Integer>| {
            std::array::from_fn(|i| std::array::from_fn(|j| word_residue(&form.gram[i][j], cube) as i64))
        };
        Self { grams: pair.each_ref().map(gram), field, p, cube: cube as i64 }
    }

    fn dot(&self, u: &Vector, v: &Vector) -> i64 {
        (0..4).map(|i| u[i] * v[i]).sum::<i64>() % self.cube
    }

    fn polars(&self, v: &Vector) -> [Vector; 2] {
        self.grams.map(|gram| gram.map(|row| self.dot(&row, v)))
    }

    fn values(&self, v: &Vector) -> [i64; 2] {
        self.polars(v).map(|polar| self.dot(&polar, v))
    }

    /// Goes over the plane of the first three coordinates, where the resultant in the last must vanish.
    fn points(&self) -> Vec<Vector> {
        let (p, mut points) = (self.p, Vec::new());
        let grams = self.grams.map(|gram| gram.map(|row| row.map(|x| x % p)));
        let residue = |x: i64| i64::from(self.field.reduce((x + (p << 40)) as u64));
        let plane = iproduct!(0..p, 0..p).map(|(y, z)| [1, y, z]).chain((0..p).map(|z| [0, 1, z]));
        for [x, y, z] in plane.chain([[0, 0, 1]]) {
            let [f, g] = grams.map(|m| {
                let [u, v, w, half] = m.map(|row| row[0] * x + row[1] * y + row[2] * z);
                [residue(u * x + v * y + w * z), residue(2 * half), m[3][3]]
            });
            let minor = |i: usize, j: usize| f[i] * g[j] - f[j] * g[i];
            let is_linear = f[2] == 0 && g[2] == 0;
            if residue(if is_linear { minor(1, 0) } else { minor(2, 0).pow(2) - minor(2, 1) * minor(1, 0) })
                == 0
            {
                let is_root = |w: &i64| [f, g].iter().all(|c| residue((c[2] * w + c[1]) * w + c[0]) == 0);
                points.extend((0..p).filter(is_root).map(|w| [x, y, z, w]));
            }
        }
        points.extend(grams.iter().all(|m| m[3][3] == 0).then_some([0, 0, 0, 1]));
        points
    }

    /// The vector in two coordinates on which the planes take these values, times their minor there.
    fn solve(&self, [a, b]: &[Vector; 2], [i, j]: [usize; 2], values: [i64; 2]) -> Vector {
        let mut v = [0; 4];
        v[i] = (values[0] * b[j] - values[1] * a[j]) % self.cube;
        v[j] = (values[1] * a[i] - values[0] * b[i]) % self.cube;
        v
    }

    fn branch(&self, mut point: Vector) -> Branch {
        let minor = |[a, b]: &[Vector; 2], [i, j]: [usize; 2]| (a[i] * b[j] - a[j] * b[i]) % self.cube;
        let columns =
            (0..4).array_combinations().find(|&columns| minor(&self.polars(&point), columns) % self.p != 0);
        let columns = columns.expect("the reduction is smooth");
        // Two of Newton's steps, with the point scaled in place of a division.
        for _ in 0..2 {
            let planes = self.polars(&point);
            let (step, scale) =
                (self.solve(&planes, columns, self.values(&point)), 2 * minor(&planes, columns));
            point = std::array::from_fn(|i| (scale * point[i] - step[i]) % self.cube);
        }
        let planes = self.polars(&point);
        // A second point of the tangent. The curve holds no line, so one of the quadrics misses it.
        let mut tangents = (0..4).filter(|k| !columns.contains(k)).map(|k| {
            let mut v = self.solve(&planes, columns, planes.map(|plane| -plane[k]));
            v[k] = minor(&planes, columns);
            (v, self.values(&v))
        });
        let found =
            tangents.find_map(|(v, values)| Some((v, values, values.iter().position(|x| x % self.p != 0)?)));
        let (tangent, [a, b], k) = found.expect("the reduction is smooth");
        let osculating = std::array::from_fn(|i| (a * planes[1][i] - b * planes[0][i]) % self.cube);
        [(self.polars(&tangent)[k], 1), (planes[k], 2), (osculating, 3)]
            .map(|(plane, power)| plane.map(|x| (x % self.p.pow(power)) as f64))
    }
}
