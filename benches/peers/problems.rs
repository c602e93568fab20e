//! The benchmark's problems, made from a fixed seed.

use conica::arithmetic::{is_prime, legendre_symbol};
use conica::{Budget, Conic, Domain, Integer, Outcome, Poly, Ring};
use itertools::{Itertools, iproduct};
use proptest::prelude::RngExt;
use proptest::test_runner::{RngAlgorithm, TestRng};

#[derive(Clone, Copy)]
pub enum Peer {
    Pari,
    Sage,
}

impl Peer {
    pub fn name(self) -> &'static str {
        match self {
            Self::Pari => "PARI",
            Self::Sage => "Sage",
        }
    }
}

/// One problem as conica reads it, and as the peer does.
pub struct Problem {
    pub text: String,
    pub call: String,
}

pub struct Set {
    pub command: &'static [&'static str],
    pub peer: Peer,
    pub problems: Vec<Problem>,
}

type Maker = fn() -> Set;

pub const SETS: &[(&str, Maker)] = &[
    ("conic-small", || conics_over_q(2000, |dice, i| dice.form(3, 2 + i % 5))),
    ("conic-factoring", || conics_over_q(50, |dice, i| dice.form(3, 12 + i % 7))),
    ("conic-primes", || conics_over_q(25, |dice, i| dice.legendre([20, 50, 100, 200, 500][i % 5]))),
    ("conic-disguised", || conics_over_q(200, |dice, i| dice.disguised(20 + i % 200))),
    ("conic-60-digits", || conics_over_q(3, |dice, _| dice.circle(30))),
    ("quadric-small", || quadrics(300, |dice, i| dice.form(4 + i % 9, 1 + i % 4))),
    ("quadric-large", || quadrics(30, |dice, i| dice.form(4 + i % 3, 8))),
    ("conic-t-diagonal", || conics_over_qt(32, |dice, i| dice.planted_diagonal(1 + i % 8))),
    ("conic-t-general", || conics_over_qt(20, |dice, i| dice.planted_general(1 + i % 2))),
    ("conic-t-large", || conics_over_qt(4, |dice, i| dice.planted_diagonal(12 + 6 * i))),
    ("search-small", || searches(300, &["search", "--bound", "2000"])),
    ("search-large", || searches(12, &["search", "--bound", "100000"])),
    ("points-congruent", || curves((5..400).filter(|n| n % 8 > 4).map(|n| [0, -n * n]))),
    ("points-random", || {
        let mut dice = Dice::new();
        curves((0..300).map(|_| [dice.0.random_range(-300..300), 4 * dice.0.random_range(-3000..3000) + 2]))
    }),
    // MacLeod's records: the congruent number 367, the sum of reciprocals 564, and y² = x³ + 877x.
    ("points-macleod", || curves([[0, -367 * 367], [314_709, 9024], [0, 877]])),
    ("points-general", || general_curves(300, 2)),
    ("points-general-large", || general_curves(30, 5)),
    ("integral-ellipses", || representations(1000, -1)),
    ("integral-hyperbolas", || representations(1000, 1)),
    ("integral-pell", || pell(200, 9)),
    ("integral-curves", || integer_points(100)),
];

type Gram = Vec<Vec<Integer>>;

pub struct Dice(TestRng);

impl Dice {
    pub fn new() -> Self {
        Self(TestRng::deterministic_rng(RngAlgorithm::ChaCha))
    }

    fn integer(&mut self, digits: usize) -> Integer {
        let size = (0..digits)
            .fold(Integer::zero(), |n, _| n.scaled(10) + Integer::from(self.0.random_range(0..10)));
        if self.0.random() { size } else { -size }
    }

    /// y² = x³ + ax + b through a small point, with a of this many digits. It has hardly ever a point of order 2.
    pub fn general_curve(&mut self, digits: usize) -> String {
        let (a, x, y) = (self.integer(digits), self.integer(1), self.integer(3 * digits / 4));
        format!("[0, 0, 0, {a}, {}]", y.squared() - x.power(3) - &a * x)
    }

    fn polynomial(&mut self, degree: usize) -> Poly {
        Poly::from_coefficients(
            (0..=degree).map(|_| self.0.random_range(1..10) * if self.0.random() { 1 } else { -1 }),
        )
    }

    pub fn form(&mut self, size: usize, digits: usize) -> Gram {
        let entries = (0..size * size).map(|_| self.integer(digits)).collect_vec();
        (0..size).map(|i| (0..size).map(|j| entries[i.min(j) * size + i.max(j)].clone()).collect()).collect()
    }

    /// A prime that is 1 modulo 4 and a square modulo each of `others`.
    fn prime(&mut self, digits: usize, others: &[&Integer]) -> Integer {
        let fits = |p: &Integer| {
            let is_residue = |a: &Integer| legendre_symbol(a, p) == 1;
            is_residue(&Integer::from(-4))
                && others.iter().all(|a| is_residue(a))
                && is_prime(p, &Budget::unlimited()) == Ok(true)
        };
        std::iter::repeat_with(|| self.integer(digits).magnitude()).find(fits).expect("there are such primes")
    }

    /// A soluble diagonal form whose coefficients are primes up to sign.
    pub fn legendre(&mut self, digits: usize) -> Gram {
        let a = self.prime(digits, &[]);
        let b = self.prime(digits, &[&a]);
        let c = self.prime(digits, &[&a, &b]);
        diagonal(&[a, b, -c])
    }

    /// x² + y² = pq·z² for two primes of this length.
    fn circle(&mut self, digits: usize) -> Gram {
        diagonal(&[Integer::one(), Integer::one(), -self.prime(digits, &[]) * self.prime(digits, &[])])
    }

    /// A small form after unimodular changes that give it entries of about this many digits.
    pub fn disguised(&mut self, digits: usize) -> Gram {
        let mut gram = self.form(3, 4);
        for step in 0..digits {
            let (i, j, k) = (step % 3, (step + 1) % 3, self.integer(1));
            gram[i] = gram[i].iter().zip(&gram[j]).map(|(a, b)| a + b * &k).collect();
            gram.iter_mut().for_each(|row| row[i] = &row[i] + &row[j] * &k);
        }
        gram
    }

    /// ax² + by² + cz² with a planted point of half this degree, and coefficients of about this degree.
    pub fn planted_diagonal(&mut self, degree: usize) -> String {
        let squares = [(); 3].map(|()| self.polynomial(degree.div_ceil(2)).squared());
        let other = [(); 3].map(|()| self.polynomial(1));
        let coefficient = |i: usize, j: usize| squares[i].times(&other[j]) - squares[j].times(&other[i]);
        format!("({})*x^2 + ({})*y^2 + ({})*z^2", coefficient(1, 2), coefficient(2, 0), coefficient(0, 1))
    }

    /// A conic with all six coefficients and a planted point of this degree.
    fn planted_general(&mut self, degree: usize) -> String {
        let [x, y, a, b, c, d, e] = [(); 7].map(|()| self.polynomial(degree));
        let f = -((a.times(&x) + b.times(&y) + &d) * &x + (c.times(&y) + &e) * &y);
        format!("({a})*x^2 + ({b})*x*y + ({c})*y^2 + ({d})*x*z + ({e})*y*z + ({f})*z^2")
    }
}

fn diagonal(entries: &[Integer]) -> Gram {
    entries
        .iter()
        .enumerate()
        .map(|(i, entry)| (0..entries.len()).map(|j| entry.scaled((i == j).into())).collect())
        .collect()
}

pub fn form_problem(gram: &Gram) -> Problem {
    let pairs = iproduct!(0..gram.len(), 0..gram.len()).filter(|(i, j)| i <= j);
    let text = pairs
        .map(|(i, j)| format!("{}*x{i}*x{j}", gram[i][j].scaled(if i == j { 1 } else { 2 })))
        .join(" + ");
    Problem { text, call: format!("quadric([{}])", gram.iter().map(|row| row.iter().join(",")).join(";")) }
}

/// Most random conics fail at a small prime, which times nothing. Those with an obstruction are left out.
fn conics_over_q(count: usize, make: fn(&mut Dice, usize) -> Gram) -> Set {
    let mut dice = Dice::new();
    let is_soluble = |problem: &Problem| {
        let conic: Conic<Integer> = problem.text.parse().expect("the problem is a conic");
        !conic.is_degenerate() && !matches!(conic.solve(&Budget::unlimited()), Outcome::None(_))
    };
    let problems = (0..).map(|i| form_problem(&make(&mut dice, i))).filter(is_soluble).take(count).collect();
    Set { command: &["conic"], peer: Peer::Pari, problems }
}

fn quadrics(count: usize, make: fn(&mut Dice, usize) -> Gram) -> Set {
    let mut dice = Dice::new();
    let problems = (0..count).map(|i| form_problem(&make(&mut dice, i))).collect();
    Set { command: &["quadric"], peer: Peer::Pari, problems }
}

fn conics_over_qt(count: usize, make: fn(&mut Dice, usize) -> String) -> Set {
    let mut dice = Dice::new();
    let problems = (0..count)
        .map(|i| make(&mut dice, i))
        .map(|text| Problem { call: format!("{text:?}"), text })
        .collect();
    Set { command: &["conic"], peer: Peer::Sage, problems }
}

/// Random quartics and sextics. The command ends on the bound.
fn searches(count: usize, command: &'static [&'static str]) -> Set {
    let mut dice = Dice::new();
    let problem = |i: usize| {
        let f = (0..=4 + 2 * (i % 2))
            .map(|power| format!("({})*x^{power}", dice.integer(1 + i % 6).scaled(2) + Integer::one()))
            .join(" + ");
        Problem {
            text: format!("y^2 = {f}"),
            call: format!("hyperellratpoints({f}, {})", command[command.len() - 1]),
        }
    };
    Set { command, peer: Peer::Pari, problems: (0..count).map(problem).collect() }
}

/// ax² + bxy + cy² = n through a point of 8 digits, with a discriminant of this sign that is no square.
fn representations(count: usize, sign: i64) -> Set {
    let mut dice = Dice::new();
    let problem = || {
        let [a, b, c] = [(); 3].map(|()| dice.integer(2));
        let (a, [x, y]) = (a.magnitude(), [(); 2].map(|()| dice.integer(8)));
        let (n, discriminant) =
            (&a * x.squared() + &b * &x * &y + &c * y.squared(), b.squared() - (&a * &c).scaled(4));
        let fits = discriminant.scaled(sign) > 0 && discriminant.sqrt().is_none();
        fits.then(|| Problem {
            text: format!("{a}*x^2 + ({b})*x*y + ({c})*y^2 = {n}"),
            call: format!("qfbsolve(Qfb({a}, {b}, {c}), {n}, 3)"),
        })
    };
    let problems = std::iter::repeat_with(problem).flatten().take(count).collect();
    Set { command: &["integral", "--bound", "0"], peer: Peer::Pari, problems }
}

/// x² − dy² = 1 for d of this many digits. Both sides write the solution in decimals.
fn pell(count: usize, digits: usize) -> Set {
    let mut dice = Dice::new();
    let problem = |d: Integer| Problem { text: format!("x^2 - {d}*y^2 = 1"), call: format!("pell({d})") };
    let numbers = std::iter::repeat_with(|| dice.integer(digits).magnitude()).filter(|d| d.sqrt().is_none());
    Set {
        command: &["integral", "--bound", "0"],
        peer: Peer::Pari,
        problems: numbers.take(count).map(problem).collect(),
    }
}

fn generators(curves: impl Iterator<Item = String>) -> Set {
    let problems = curves.map(|text| Problem { call: format!("generators({text})"), text }).collect();
    Set { command: &["points"], peer: Peer::Pari, problems }
}

/// The curves y² = x³ + ax² + bx.
fn curves(coefficients: impl IntoIterator<Item = [i64; 2]>) -> Set {
    generators(coefficients.into_iter().map(|[a, b]| format!("[0, {a}, 0, {b}, 0]")))
}

fn general_curves(count: usize, digits: usize) -> Set {
    let mut dice = Dice::new();
    generators((0..count).map(|_| dice.general_curve(digits)))
}

/// Half of the curves are Mordell's, and the others pass through a small point.
fn integer_points(count: usize) -> Set {
    let mut dice = Dice::new();
    let curve = |i: usize| match i % 2 {
        0 => format!("[0, 0, 0, 0, {}]", 2 * dice.0.random_range(-500..500) + 1),
        _ => dice.general_curve(2),
    };
    let problems = (0..count).map(curve).map(|text| Problem { call: text.clone(), text }).collect();
    Set { command: &["integral"], peer: Peer::Sage, problems }
}
