//! What the parser accepts, and how it refuses the rest.

mod common;

use common::{check, read};
use conica::{
    Conic, EllipticCurve, Error, GenusOneCurve, HyperellipticCurve, Integer, Point, Poly, QuadraticForm,
    Quadric, Surface,
};
use proptest::prelude::*;
use proptest::sample::Index;

#[test]
fn spellings_of_one_equation() {
    let expected: Conic<Integer> = Conic::affine([6, -4, 1, 0, 0, -34].map(Integer::from)).unwrap();
    for text in [
        "3x^2 - 2xy + 1/2 y^2 = 17",
        "3*x**2 - 2*x*y + y**2/2 == 17;",
        "3x² − 2·x×y + .5y² – 17 # a comment",
        r"$3x^{2} - 2\,x\cdot y + \frac{1}{2}\left(y\right)^{2} = 17$",
        "x(3x - 2y) + 2⁻¹y² = 2^2^2 + 1",
        "-(-3x^2) + 2x*-y + 2^-1y^2 - 17.00",
    ] {
        assert_eq!(read::<Conic<Integer>>(text), expected, "{text}");
    }
}

#[test]
fn variables_come_in_natural_order() {
    let conic: Conic<Poly> = read("x10^2 + x_2^2 = t x_{1}^2 + x₁ x2");
    assert_eq!(conic.space().variables(), ["x1", "x2", "x10"]);
    assert_eq!(conic.space().parameter(), Some("t"));
}

#[test]
fn denominators_in_the_parameter_are_cleared() {
    assert_eq!(read::<Conic<Poly>>("x^2/t + y^2/(t^2 - t) = t^-2"), read("t(t - 1)x^2 + t y^2 = t - 1"));
}

#[test]
fn points() {
    assert_eq!(read::<Point<Integer>>("[0.5, -2/6]").to_string(), "(1/2, -1/3)");
    assert_eq!(read::<Point<Poly>>("(1/t : t/2 : 0)").to_string(), "(2 : t^2 : 0)");
    assert!("(0 : 0 : 0)".parse::<Point<Integer>>().is_err());
    assert!("(1, 2 : 3)".parse::<Point<Integer>>().is_err());
}

fn refusal(text: &str) -> (usize, String) {
    match text.parse::<Conic<Poly>>() {
        Err(Error::Parse { column, message }) => (column, message),
        other => panic!("{text:.80}: {other:?}"),
    }
}

#[test]
fn errors_point_at_their_column() {
    for (text, column, cause) in [
        ("x^2 + y^2 -", 12, "found the end"),
        ("x² + y² = 1 = 2", 13, "found '='"),
        ("x^2 + (y^2 - 1", 15, "expected ')'"),
        ("x^2 + 1/y", 8, "divide by a variable"),
        ("x^2 + y^2 = 1/(t - t)", 14, "division by zero"),
        ("x^2 + sin(y)", 7, "'sin'"),
        ("x^y", 2, "must be an integer"),
        ("x^(1/2)", 2, "must be an integer"),
        ("x^2 + y^2 = 1 000", 15, "found a number"),
        ("x^2 + y^2 = 1e5", 14, "ambiguous"),
        ("x^2 + α", 7, "Latin letter"),
        ("x_ + y", 1, "index"),
    ] {
        let found = refusal(text);
        assert!(found.0 == column && found.1.contains(cause), "{text}: {found:?}");
    }
    assert!(matches!("x^2 + y^2 = t".parse::<Conic<Integer>>(), Err(Error::Parse { column: 13, .. })));
}

#[test]
fn input_past_the_limits_is_refused() {
    for (text, cause) in [
        ("x+".repeat(600_000), "longer than"),
        ("(".repeat(100_000), "nesting"),
        ("2^".repeat(100_000) + "2", "nesting"),
        (r"\frac".repeat(100_000), "nesting"),
        ("9".repeat(100_001), "digits"),
        ("2^(10^12)".into(), "exponent"),
        ("(10^90000)^2".into(), "digits"),
        ("(t + 1)^1001".into(), "degree"),
        ("t^1000*t".into(), "degree"),
        ("(a + b + c + d + e + f + g + h)^100".into(), "larger than"),
        ("(t + 1)^400 + ".repeat(1000) + "1", "too much work"),
    ] {
        let (_, message) = refusal(&text);
        assert!(message.contains(cause), "{text:.40}: {message}");
    }
}

#[test]
fn arbitrary_text_gives_a_conic_or_a_located_error() {
    let pieces = [
        "x", "y", "t", "2", "0", ".", "^", "-", "+", "*", "/", "(", ")", "{", "}", "=", ";", "@", ",", ":",
        "²", "⁻", "_", "\\", "\\frac", " ", "é",
    ];
    check(
        20_000,
        prop::collection::vec(prop::sample::select(pieces.to_vec()), 0..12)
            .prop_map(|pieces| pieces.concat()),
        |text| {
            if let Err(Error::Parse { column, .. }) = text.parse::<Conic<Poly>>() {
                assert!((1..=text.chars().count() + 1).contains(&column));
            }
        },
    );
}

/// Problems in many notations, for the fuzzer to cut up and splice.
const SEEDS: [&str; 14] = [
    r"$3x^{2} - 2\,x\cdot y + \frac{1}{2}\left(y\right)^{2} = 17$",
    "x² − t⁻¹y₁² = 0.25 @ (1 : 2/t : 3) # é",
    "sage: E = EllipticCurve(QQ, [0, 0, 1, -1, 0])",
    "> E := EllipticCurve([Rationals() | 1, 0]); // é",
    "Elliptic Curve defined by y^2 + y = x^3 - x over Rational Field",
    "Conic over Rational Field defined by $.1^2 + $.2^2 eq x[3]^2",
    "In[1]:= f = {x^2 + y^2 == z^2, x y == w^2 && z == 1}",
    "37 a 1 [0,0,1,-1,0] 1 [] [0:0:1]",
    "“0”;\"0\";1;−1;0,",
    "Conic([1, 1/2, -2]) @ (1, 2)",
    "Curve(P3, [x^2 + 5*y^2 - z^2, x^2 - 5*y^2 - w^2]);",
    "HyperellipticCurve(x^5 + 1):",
    "matrix({{1, t}, {t, 1/t}})",
    "[1, 0; 0, -2]",
];

/// Every type's parser gives a value or an error, whose column is in the text.
fn read_as_everything(text: &str) {
    let errors = [
        text.parse::<Conic<Poly>>().err(),
        text.parse::<Quadric<Integer>>().err(),
        text.parse::<QuadraticForm<Poly>>().err(),
        text.parse::<Surface>().err(),
        text.parse::<GenusOneCurve<Integer>>().err(),
        text.parse::<HyperellipticCurve>().err(),
        text.parse::<EllipticCurve<Poly>>().err(),
        text.parse::<Point<Poly>>().err(),
    ];
    for error in errors.into_iter().flatten() {
        if let Error::Parse { column, .. } = error {
            assert!((1..=text.chars().count() + 1).contains(&column), "{text}: {error}");
        }
    }
}

/// `FUZZ_CASES=1000000 cargo test --test parser spliced` goes further.
#[test]
fn spliced_problems_are_read_or_refused() {
    let cases = std::env::var("FUZZ_CASES").map_or(5000, |cases| read(&cases));
    let seed = || prop::sample::select(SEEDS.to_vec());
    let splice = (any::<Index>(), 0..6usize, seed(), any::<Index>(), 0..8usize);
    check(cases, (seed(), prop::collection::vec(splice, 1..4)), |(text, splices)| {
        let mut chars: Vec<char> = text.chars().collect();
        for (at, removed, other, from, added) in splices {
            let at = at.index(chars.len() + 1);
            let piece = other.chars().skip(from.index(other.chars().count())).take(added);
            chars.splice(at..chars.len().min(at + removed), piece);
        }
        read_as_everything(&String::from_iter(chars));
    });
}

#[test]
fn what_the_fuzzer_found() {
    for text in ["Conic([1, 1/2, -2]) @ d by)", "1 0@x", "1 1/0"] {
        read_as_everything(text);
    }
}
