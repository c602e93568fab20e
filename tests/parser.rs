//! What the parser accepts, and how it refuses the rest.

use crate::common::{budget, check, read};
use conica::answer::{Over, Text, quadric};
use conica::{
    Conic, EllipticCurve, Error, Fraction, GenusOneCurve, HyperellipticCurve, Integer, Point, Poly,
    QuadraticForm, Quadric, Standing, Surface, ToLatex,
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
fn greek_letters_have_three_spellings_and_their_own_order() {
    let expected: Conic<Integer> = read("gamma^2 + 2*delta1^2 = 3*x*gamma");
    assert_eq!(expected.space().variables(), ["x", "gamma", "delta1"]);
    for text in
        ["γ² + 2δ₁² = 3xγ", r"\gamma^2 + 2\delta_{1}^2 = 3x\gamma", r"γ gamma + \frac42\delta_1 δ1 = 3xgamma"]
    {
        assert_eq!(read::<Conic<Integer>>(text), expected, "{text}");
    }
    assert_eq!(expected.to_latex(), r"-3 x \gamma + \gamma^{2} + 2 \delta_{1}^{2} = 0");
    assert_eq!(read::<Conic<Integer>>(r"\frac\alpha2 \varphi = 1"), read("α ϕ = 2"));
}

#[test]
fn short_greek_words_are_products_unless_the_text_is_greek() {
    let variables = |text| read::<Quadric<Integer>>(text).space().variables().join(" ");
    assert_eq!(variables("mu + nu + xi = 1 # alpha"), "i m n u x");
    assert_eq!(variables("xi^2 + eta^2 = 1"), "eta xi");
    assert_eq!(variables(r"\mu^2 + mu + m u = 1"), "m u mu");
    // Alone they would be read as products, so the text of the conic declares them.
    let conic: Conic<Integer> = read("μ^2 + ν^2 = 2");
    assert_eq!(conic.to_string(), "mu^2 + nu^2 - 2 = 0 in (mu, nu) over Q");
    assert_eq!(read::<Conic<Integer>>(&conic.to_string()), conic);
}

/// A stored record declares its names, and those of the first release have these products.
#[test]
fn a_short_word_of_declared_letters_is_a_product() {
    for (word, product, variables, parameter) in
        [("eta", "e*t*a", ["a", "e"], "t"), ("Tau", "T*a*u", ["T", "u"], "a")]
    {
        let conic = |term: &str| {
            let text = format!("{term} = 1");
            let text = Text::from(text.as_str()).with_variables(&variables[..]).unwrap();
            match quadric::ask_text(text.with_parameter(parameter).unwrap(), &budget())
                .into_findings()
                .unwrap()
            {
                Over::Qt(quadric::Findings::Conic(found)) => found.conic.polynomial(),
                other => panic!("{other:?}"),
            }
        };
        assert_eq!(conic(word), conic(product), "{word}");
    }
}

#[test]
fn declared_names_have_any_shape_and_the_longest_matches() {
    let polynomial = |text: &str, variables: &[&str]| {
        let text = Text::from(text).with_variables(variables).unwrap().with_parameter("rate").unwrap();
        let answer = quadric::ask_text(text, &budget());
        assert_eq!(answer.recheck(&budget()).unwrap().standing(), Standing::Verified, "{answer}");
        match answer.into_findings().unwrap() {
            Over::Qt(quadric::Findings::Conic(found)) => found.conic.polynomial(),
            other => panic!("{other:?}"),
        }
    };
    let expected = polynomial("x^2 + rate*x*y = 2y", &["x", "y"]);
    for (text, variables) in [
        ("width^2 + ratewidthheight = 2height", ["width", "height"]),
        ("a^2 + rate aab = 2ab", ["a", "ab"]),
        ("side1^2 + rate side_1 side_{2} = 2side[2]", ["side_1", "side2"]),
        ("x_max^2 + rate x_max a1b = 2a1b", ["x_max", "a1b"]),
        ("mu^2 + rate μ pi = 2\\pi", ["\\mu", "π"]),
        ("sin^2 + rate sin and = 2and", ["sin", "and"]),
    ] {
        assert_eq!(polynomial(text, &variables), expected, "{text}");
    }
    for name in ["", "2x", "x_", "x y", "x+y", "sqrt", "é", &"a".repeat(65)] {
        assert!(Text::from("").with_parameter(name).is_err(), "{name}");
    }
}

#[test]
fn commas_join_equations() {
    let expected: GenusOneCurve<Integer> = read("x^2 + 5 = y^2; 2x^2 - 10 = 2z^2");
    for text in ["x^2 + 5 = y^2, x^2 - 5 = z^2", "x^2-y^2=-5,2x^2-2z^2=10", "x^2 + 5 - y^2, x^2 - 5 - z^2,"] {
        assert_eq!(read::<GenusOneCurve<Integer>>(text), expected, "{text}");
    }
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
        ("x^2 + é", 7, "Latin or Greek letter"),
        ("x_ + y", 1, "index"),
    ] {
        let found = refusal(text);
        assert!(found.0 == column && found.1.contains(cause), "{text}: {found:?}");
    }
    assert!(matches!("x^2 + y^2 = t".parse::<Conic<Integer>>(), Err(Error::Parse { column: 13, .. })));
}

#[test]
fn tex_takes_one_token_for_each_argument() {
    for (tex, plain) in [
        (r"\frac12 (t^2+1)", "(t^2 + 1)/2"),
        (r"\frac1t", "1/t"),
        (r"\frac t2 t", "t^2/2"),
        (r"\frac t2", "t/2"),
        (r"\frac{t+1}2t", "(t^2 + t)/2"),
        (r"\dfrac3{t + 12}", "3/(t + 12)"),
        (r"\frac{\frac12 + 10}3 + 45", "97/2"),
        (r"\frac 3 4 \cdot 12", "9"),
        (r"\frac12\frac13", "1/6"),
        (r"2\frac32 + t^2\frac12 + 2\frac{1}{2 + t}", "3 + t^2/2 + 2/(t + 2)"),
        (r"\frac(10)(4)", "5/2"),
        (r"$t^{23} + t^2t$", "t^23 + t^3"),
        (r"\[ t \quad + 1 \]", "t + 1"),
        ("$t^2$ - $1$", "t^2 - 1"),
    ] {
        assert_eq!(read::<Fraction<Poly>>(tex), read(plain), "{tex}");
    }
    assert_eq!(read::<Conic<Integer>>(r"\frac x2 x + \frac{y^2}3 = 1"), read("3x^2 + 2y^2 = 6"));
    let conic: Conic<Poly> = read(r"x^2 + y^2 = \frac12 (t^2+1)");
    assert!(conic.solve(&budget()).solved().is_some());
    assert!(r"\frac 26{13}".parse::<Poly>().is_err_and(|error| error.to_string().contains("ambiguous")));
}

#[test]
fn what_could_mean_two_things_is_refused() {
    for (text, column, cause) in [
        (r"x^2 + y^2 = \frac123", 19, "one character"),
        (r"x^2 + y^2 = \frac{1}23", 21, "one character"),
        (r"x^2 + y^2 = \frac1t2", 19, "one character"),
        (r"x^2 + y^2 = \frac\aleph2", 18, "not supported"),
        (r"x^2 + y^2 = \frac1\alpha2", 19, "one character"),
        (r"\alpha_12^2 + y^2 = 1", 1, "first digit"),
        (r"\phi^2 + \varphi^2 = 1", 10, "two shapes"),
        (r"x^2 + y^2 = \pi", 13, "'pi'"),
        ("α^2 + y^2 = π", 13, "'pi'"),
        ("α^2 + y^2 = pi", 13, "'pi'"),
        ("x^2 + y^2 = 1,000", 15, "separators"),
        ("x^2 + y^2 = 1,234", 14, "separators"),
        ("x^2 + y^2 = 1, 000", 14, "found ','"),
        ("x^2 + 1,5y^2 = 1", 8, "decimal point"),
        ("x^2 - 1,5y^2", 8, "decimal point"),
        ("x = 1,5y + 2,5z = 3", 6, "decimal point"),
        ("x^2 + y^2 = 1, x, y", 14, "found ','"),
        ("x^2 + y^2 - 1, x", 14, "found ','"),
        (r"x^2 + y^2 = \sqrt4", 13, "not supported"),
        (r"x^2 + y^2 = 2 \cdot t^23", 23, "first digit"),
        ("$x^2 + y^2 = t^10$", 16, "first digit"),
        ("$x_12^2 + y^2 = 1$", 2, "first digit"),
        (r"x^2 + y^2 = 2\frac12", 13, "mixed number"),
        (r"x^2 + y^2 = 2\frac{1}{2}", 13, "mixed number"),
        (r"x^2 + y^2 = 3 \quad (2)", 15, "between factors"),
        ("x^2 + y^2 = 3    (2)", 19, "number of the equation"),
        ("x^2 + y^2 = 3\tt", 14, "between factors"),
        ("x^2 + y^2 - 1\nx - y", 14, "between factors"),
        (r"x^2 + y^2 = 2\(t + 1\)", 14, "without a backslash"),
        (r"x^2 - \(y^2 + 1\)", 7, "without a backslash"),
        ("x^2 + y^2 = $n", 13, "shell"),
        ("$a*x^2 + $b*y^2 = 1", 10, "shell"),
        ("x^2 + y^2 = t²^3", 14, "raised again"),
        ("x01^2 + x1^2 = 1", 9, "leading zeros"),
        ("x^2 + y^2 = 1.5 E3", 16, "power of ten"),
        ("x^2 + y^2 = 1e−5", 14, "power of ten"),
        ("f(x) = x^2 + 1", 1, "function"),
        ("x(t)^2 + y(t)^2 = 1", 1, "function"),
        ("x^2 + y^2 = frac{1}{2}", 13, "'frac'"),
        ("x^2 + y^2 = \x0crac{1}{2}", 14, "'rac'"),
        ("x^2 + y^2 = Tau", 13, "'Tau'"),
        ("x^2 + y^2 = NaN", 13, "'nan'"),
        ("[-1,000]", 5, "separators"),
        ("1,,,,2", 3, "found ','"),
        ("0;0;1,5;2", 6, "found ','"),
        ("Conic(AA, [1, 1, -3])", 7, "field"),
        ("Curve(AffinePlane(GF(5)), x^2 + y^2 - 3)", 7, "field"),
    ] {
        let found = refusal(text);
        assert!(found.0 == column && found.1.contains(cause), "{text}: {found:?}");
    }
    // Outside TeX these have one meaning.
    assert_eq!(read::<Conic<Poly>>("x_12^2 + x01^2 = t^23"), read("x12^2 + x1^2 = t^(23)"));
    assert_eq!(read::<Conic<Poly>>("x (y) + t(x)\t+ 3 (2) =\n1"), read("x*y + t*x + 5"));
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
        // The common denominator has a degree beyond 16 bits.
        ((1..=66).map(|k| format!("1/(t^1000 + {k}) + ")).collect::<String>() + "x*y", "degree"),
        ("[(t + 1)^1000, t, 1, 1, 1]".into(), "too much work"),
        ("(a + b + c + d + e + f + g + h)^10 * t^990".into(), "larger than"),
        ("1/(t^999 + 10^90000) + 1/(t^999 + 10^90000 + t)".into(), "too much work"),
        (
            format!("[{}]", (0..64).map(|k| format!("1/(10^99000 + {k})")).collect::<Vec<_>>().join(", ")),
            "too much work",
        ),
    ] {
        let (_, message) = refusal(&text);
        assert!(message.contains(cause), "{text:.40}: {message}");
    }
}

#[test]
fn arbitrary_text_gives_a_conic_or_a_located_error() {
    let pieces = [
        "x", "y", "t", "2", "0", ".", "^", "-", "+", "*", "/", "(", ")", "{", "}", "=", ";", "@", ",", ":",
        "²", "⁻", "_", "\\", "\\frac", " ", "é", "eta", "\\eta",
    ];
    check(
        20_000,
        prop::collection::vec(prop::sample::select(pieces.to_vec()), 0..12)
            .prop_map(|pieces| pieces.concat()),
        |text| match text.parse::<Conic<Poly>>() {
            Err(Error::Parse { column, .. }) => assert!((1..=text.chars().count() + 1).contains(&column)),
            Err(error) => assert!(matches!(error, Error::Invalid(_)), "{text}: {error}"),
            Ok(conic) => assert!(conic.space().variables().iter().all(|name| text.contains(&name[..1]))),
        },
    );
}

/// Problems in many notations, for the fuzzer to cut up and splice.
const SEEDS: [&str; 16] = [
    r"\alpha_1^2 + \frac\mu2 β₂ = xi eta, theta^2 = 1,5",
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
    r"\(x_1^2 + \frac12 x_{02}^2 = 2\frac t3\) \quad",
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

/// A plain term is read without expanding. Brackets around each atom send the same text through the expansion.
#[test]
fn plain_terms_read_as_their_bracketed_forms_do() {
    let atom = prop::sample::select(vec!["x", "y", "z", "0", "1", "2", "3", "18446744073709551616", "1.5"]);
    let joint = prop::sample::select(vec!["*", "*", "^", "^", "/", " + ", " - ", "*-", "^-", " - -"]);
    check(2000, prop::collection::vec((joint, atom), 1..7), |pieces| {
        let [plain, bracketed] = [["", ""], ["(", ")"]].map(|[open, close]| {
            let text: String =
                pieces.iter().map(|(joint, atom)| format!("{joint}{open}{atom}{close}")).collect();
            format!("w + x{text}").parse::<conica::Formula>().ok()
        });
        assert_eq!(plain, bracketed);
    });
}
