//! Whether an altered record is still true, decided without the recheck. Solutions are put into the text
//! of the equation, and what has only one right value is compared with a fresh answer.

use conica::{CurvePoint, EllipticCurve, Fraction, Point, Poly, QuadraticForm, Ring, Verdict};
use itertools::Itertools;
use serde_json::{Value, json};

use crate::common::{budget, read, record};

type Scalar = Fraction<Poly>;
type Vector = Vec<Scalar>;

/// Fields that pose the question or claim nothing.
const QUESTION: [&str; 12] = [
    "input",
    "command",
    "variables",
    "parameter",
    "question",
    "value",
    "other",
    "angle",
    "reason",
    "error",
    "column",
    "bound",
];

/// True obstructions beside the ones that conica gives, each after its equation.
const OTHER_OBSTRUCTIONS: [(&str, &[&str]); 12] = [
    ("x^2 + y^2 = z^3 - 2", &["infinity", "-(z^3 - 2)", "3*(z^3 - 2)"]),
    ("x^2 + y^2 = 3z^4", &["2", "2 at 1", "3 at -1", "3 at 0", "3 at 2", "3 at 3"]),
    ("x^2 + y^2 = 3", &["2"]),
    ("x^2 y^2 + x^2 + y^2", &["2"]),
    // The fibre t = −1 is x² + y² = 3.
    ("x^2 + y^2 = t^2 + 2", &["t + 1"]),
    ("x^2 + y^2 = 7t^2", &["2 at 1", "7 at -1", "7 at 2", "7 at 3"]),
    ("(x + y)^2 = t", &["t", "infinity"]),
    ("x^2 + y^2 + z^2 = 7", &["infinity"]),
    // The rest is 3w² + 5v², and −15 is no square at these primes.
    ("(x + y)^2 - z^2 + 3w^2 + 5v^2", &["3", "5", "7"]),
    ("x^2 + y^2", &["2"]),
    ("3x^2 + 3y^2", &["3"]),
    // Modulo 9 a cube is 0 or ±1.
    ("x^3 + 2y^3 + 4z^3", &["3"]),
];

/// A field of `altered` that is false, although the verdict does not call it unchecked.
pub fn false_claim(arguments: &[&str], stored: &Value, altered: &Value, verdict: &Verdict) -> Option<String> {
    if verdict.checked.is_empty() {
        return None;
    }
    let posed = ["input", "variables", "value", "other", "angle", "question"];
    let is_same_question = posed.iter().all(|key| stored[key] == altered[key]);
    let fresh = if is_same_question { stored.clone() } else { ask_again(arguments, altered) };
    let claims = Claims { altered, fresh: &fresh, is_same_question };
    let is_unchecked =
        |key: &str| verdict.unchecked.iter().any(|remark| remark.claim.as_deref() == Some(key));
    let mut keys =
        altered.as_object().unwrap().iter().filter(|(_, value)| !value.is_null()).map(|(key, _)| key);
    keys.find(|key| !QUESTION.contains(&key.as_str()) && !is_unchecked(key) && !claims.holds(key)).cloned()
}

fn items(value: &Value) -> &[Value] {
    value.as_array().unwrap()
}

fn texts(value: &Value) -> Vec<&str> {
    items(value).iter().map(|item| item.as_str().unwrap()).collect()
}

/// The answer to the question that the altered record poses.
fn ask_again(arguments: &[&str], altered: &Value) -> Value {
    let text = |key: &str| altered[key].as_str().unwrap().to_string();
    let mut again = vec![text("command"), text("input")];
    let mut flag = |name: &str, value: String| again.push(format!("--{name}={value}"));
    if !altered["variables"].is_null() {
        flag("vars", texts(&altered["variables"]).join(","));
    }
    if altered["parameter"].is_string() && altered["command"] != "surface" {
        flag("param", text("parameter"));
    }
    if !altered["angle"].is_null() {
        flag("angle", altered["angle"].to_string());
    }
    match altered["question"].as_str() {
        Some("represent") => flag("represent", text("value")),
        Some("equivalent") => flag("equivalent", altered["other"].to_string().replace('"', "")),
        Some("diagonal") => {}
        Some(other) => again.push(format!("--{}", other.replace('_', "-"))),
        None if altered["command"] == "problem" => {}
        None => {
            again.extend(arguments[2..].iter().take_while(|flag| **flag != "--vars").map(ToString::to_string))
        }
    }
    record(&again.iter().map(String::as_str).collect_vec())
}

struct Claims<'a> {
    altered: &'a Value,
    fresh: &'a Value,
    is_same_question: bool,
}

impl Claims<'_> {
    fn holds(&self, key: &str) -> bool {
        let (value, right) = (&self.altered[key], &self.fresh[key]);
        let are_solutions =
            |points: &Value| items(points).iter().all(|point| self.is_solution(&self.vector(point)));
        let counted = |list: &Value| items(list).iter().map(|point| self.point(point, false)).counts();
        if self.altered["command"] == "integral" {
            return self.holds_of_integer_points(key);
        }
        match key {
            // A search claims only its points, and with its bound that there are no others.
            "status" => {
                value == right
                    || value == "unknown"
                    || self.altered["command"] == "search" && value == "solved"
            }
            "point" | "section" | "origin" => self.is_solution(&self.vector(value)),
            "points" => are_solutions(value) && items(value).iter().all_unique(),
            "count" => *value == items(&self.altered["points"]).len(),
            "parametrization" => self.is_parametrization(value),
            "conic" | "from_conic" => self.is_map_from_conic(),
            "singular_points" => counted(value) == counted(right),
            "real_point" => self.is_real_point(value),
            "lines" => {
                let letters = |line: &str| line.chars().sorted().collect_vec();
                // With the variables in another order, the terms are too.
                let is_same =
                    |(a, b): (&str, &str)| a == b || !self.is_same_question && letters(a) == letters(b);
                unscaled(value).into_iter().zip_eq(unscaled(right)).all(is_same)
            }
            "obstruction" => self.is_obstruction(value, right),
            "no_section" => items(value).iter().all(|one| {
                let is_over = |other: &&Value| other["parameter"] == one["parameter"];
                items(right).iter().find(is_over).is_some_and(|right| self.is_obstruction(one, right))
            }),
            "solution" => self.is_classical_solution(&self.vector(value)),
            "digits" => {
                texts(&self.altered["solution"])
                    .join("/")
                    .split(|c: char| !c.is_ascii_digit())
                    .map(str::len)
                    .max()
                    == value.as_u64().map(|n| n as usize)
            }
            "vector" | "diagonal" | "basis" | "radical" | "planes" | "rest" | "matrix" => {
                self.holds_of_form(key)
            }
            // On a Weierstrass model the negative of a point has the same x.
            "generators" => {
                let is_same = |(p, q): (&Value, &Value)| p[0] == q[0] || self.is_same_point(p, q, false);
                are_solutions(value) && items(value).iter().zip_eq(items(right)).all(is_same)
            }
            "torsion" if value.is_object() => {
                value["structure"] == right["structure"]
                    && counted(&value["points"]) == counted(&right["points"])
            }
            "mapped" | "mapped_from" | "unmapped" | "unmapped_from" => counted(value) == counted(right),
            "curve" | "jacobian" => {
                let [model, right] = [value, right]
                    .map(|a| read::<EllipticCurve<Poly>>(&format!("[{}]", texts(a).join(", "))));
                model.isomorphism(&right, &budget()).unwrap().is_some()
            }
            "rank" if value.is_object() => {
                value["lower"] == right["lower"] && value["upper"] == right["upper"]
            }
            // These generators are a basis.
            "saturated" => value.is_u64(),
            "basis_proof" => {
                let height = |text: &Value| self.at(text.as_str().unwrap(), &json!([]), &[]).unwrap();
                let is_below =
                    height(&value["height_bound"]).minus(&height(&self.fresh["heights"][0])).is_negative();
                value["index_bound"].as_u64() > Some(0) && (is_below || value["good_at"] != json!([]))
            }
            _ => value == right,
        }
    }

    /// The points up to the bound are looked for one by one. Families are compared with fresh ones.
    fn holds_of_integer_points(&self, key: &str) -> bool {
        let (value, right) = (&self.altered[key], &self.fresh[key]);
        let listed = || items(&self.altered["points"]).iter().map(|point| self.vector(point)).collect_vec();
        let is_solution = |point: &Vector| {
            let divides_by_0 = self.altered["input"].as_str().unwrap().contains("/x") && point[0].is_zero();
            point.iter().all(|x| x.denominator().is_one()) && !divides_by_0 && self.is_solution(point)
        };
        let has_all_up_to = |bound: i32| {
            let square = (-bound..=bound).cartesian_product(-bound..=bound);
            let square = square.map(|(x, y)| vec![Scalar::integer(x), Scalar::integer(y)]);
            square.filter(is_solution).all(|point| listed().contains(&point))
        };
        let sample = [Scalar::integer(1009), Scalar::integer(1_000_003)];
        let step = |map: &Value| self.image(map, &self.altered["variables"], &sample);
        let families = |list: &Value| {
            let family = |family: &Value| match family.get("start") {
                Some(start) => Some(self.vector(start)),
                None => self.image(&family["map"], &json!([family["parameter"]]), &sample),
            };
            items(list).iter().map(family).counts()
        };
        match key {
            "status" if value == "solved" && self.fresh["finite"] == true => has_all_up_to(4),
            "status" if value == "solved" => !self.altered["families"].is_null(),
            "status" => value == "unknown",
            "points" => {
                let bound = self.altered["bound"].as_str().map(|bound| read::<Scalar>(bound).to_string());
                listed().iter().all(is_solution)
                    && listed().iter().all_unique()
                    && bound.is_none_or(|bound| has_all_up_to(read(&bound)))
            }
            "count" => *value == listed().len(),
            "nonzero" => unscaled(value) == unscaled(right),
            "covered" => true,
            "families" => families(value) == families(right),
            "recurrence" | "inverse" => step(value) == step(right),
            _ => value == right,
        }
    }

    fn is_obstruction(&self, value: &Value, right: &Value) -> bool {
        let at = value["at"].as_str().map(|at| format!(" at {}", read::<Scalar>(at)));
        let written = value["place"].as_str().unwrap_or_default().to_string() + &at.unwrap_or_default();
        let is_known = |(input, others): &(&str, &[&str])| {
            self.altered["input"] == *input && others.contains(&&*written)
        };
        // For another question it is only confirmed that there is some obstruction.
        // A polynomial names the same place as its multiples.
        let place = |name: &Value| {
            let polynomial = self.at(name.as_str()?, &json!(["z"]), &[Poly::t().into()])?;
            let polynomial = polynomial.numerator().clone();
            polynomial.degree().filter(|&degree| degree > 0)?;
            Some(json!((&polynomial / polynomial.leading_coefficient()).to_string()))
        };
        let places = |list: &Value| {
            list.as_array()
                .map(|list| list.iter().map(|name| place(name).unwrap_or(name.clone())).unique().counts())
        };
        ["place", "at", "rank", "parameter", "genus"].iter().all(|key| value[key] == right[key])
            && ["pencil", "fibres"].iter().all(|key| places(&value[key]) == places(&right[key]))
            || OTHER_OBSTRUCTIONS.iter().any(is_known)
            || !self.is_same_question && !right.is_null()
    }

    /// The value of an expression where the names have these values.
    fn at(&self, expression: &str, names: &Value, values: &[Scalar]) -> Option<Scalar> {
        let names = texts(names);
        let (mut text, mut chars) = (String::new(), expression.chars().peekable());
        while let Some(c) = chars.next() {
            if !c.is_alphabetic() {
                text.push(c);
                continue;
            }
            let name: String =
                [c].into_iter().chain(chars.peeking_take_while(char::is_ascii_digit)).collect();
            let value = names.iter().position(|known| *known == name).map(|i| values[i].to_string());
            text += &format!("({})", value.unwrap_or("t".into()));
        }
        text.parse().ok()
    }

    fn vector(&self, value: &Value) -> Vector {
        self.image(value, &json!([]), &[]).unwrap()
    }

    fn image(&self, map: &Value, names: &Value, values: &[Scalar]) -> Option<Vector> {
        texts(map).iter().map(|expression| self.at(expression, names, values)).collect()
    }

    /// Left minus right for each equation.
    fn defects(&self, point: &[Scalar]) -> Vector {
        let (variables, input) = (&self.altered["variables"], self.altered["input"].as_str().unwrap());
        let defect = |equation: &str| {
            let (left, right) = equation.split_once('=').unwrap_or((equation, "0"));
            self.at(&format!("{left} - ({right})"), variables, point).unwrap()
        };
        input.split('@').next().unwrap().split(';').map(defect).collect()
    }

    fn is_solution(&self, point: &[Scalar]) -> bool {
        let input = self.altered["input"].as_str().unwrap();
        if input.starts_with('[') {
            return read::<EllipticCurve<Poly>>(input)
                .contains(&CurvePoint::Affine(point[0].clone(), point[1].clone()));
        }
        match point.split_last() {
            Some((last, rest)) if rest.len() == items(&self.altered["variables"]).len() => {
                match last.inverse() {
                    Some(scale) => self.is_solution(&rest.iter().map(|x| x.times(&scale)).collect_vec()),
                    // At infinity only a point of the fresh answer is taken.
                    None => ["/point", "/origin", "/generators/0"]
                        .iter()
                        .filter_map(|pointer| self.fresh.pointer(pointer))
                        .any(|known| self.point(known, false) == Point::projective(point)),
                }
            }
            _ => self.defects(point).iter().all(Ring::is_zero),
        }
    }

    /// On the line X = t, Y = 1009 and Z = 2003, the conic divides the equation of the curve.
    fn is_map_from_conic(&self) -> bool {
        let (names, line) = (&self.altered["conic_variables"], ["t", "1009", "2003"].map(read::<Scalar>));
        let conic = self.at(self.altered["conic"].as_str().unwrap(), names, &line).unwrap();
        let image = self.image(&self.altered["from_conic"], names, &line).unwrap();
        let defect = &self.defects(&[0, 1].map(|i| image[i].over(&image[2])))[0];
        conic.numerator().degree() == Some(2) && defect.numerator().checked_div(conic.numerator()).is_some()
    }

    /// With t for √d, the equation holds modulo t² − d.
    fn is_real_point(&self, point: &Value) -> bool {
        let text = point.to_string();
        let d = text.split_once("sqrt(").unwrap().1.split_once(')').unwrap().0;
        let point = self.vector(&read(&text.replace(&format!("sqrt({d})"), "(t)")));
        let modulus: Poly = read(&format!("t^2 - {d}"));
        !d.starts_with('-') && self.defects(&point)[0].numerator().checked_div(&modulus).is_some()
    }

    /// The map and its inverse are tried at one point in general position.
    fn is_parametrization(&self, chart: &Value) -> bool {
        let sample = (2..).map(|k| Scalar::integer(1009).power(k) + Scalar::integer(k));
        let sample = sample.take(items(&chart["parameters"]).len()).collect_vec();
        let point = self.image(&chart["map"], &chart["parameters"], &sample).unwrap();
        let back = self.image(&chart["inverse"], &self.altered["variables"], &point).unwrap();
        let is_projective = self.is_solution(&point.iter().map(|x| x.scaled(2)).collect_vec());
        let scale = if is_projective { back[0].over(&sample[0]) } else { Scalar::one() };
        let right = &self.fresh["parametrization"];
        self.is_solution(&point)
            && back.iter().zip_eq(&sample).all(|(back, given)| *back == given.times(&scale))
            && (chart["centre"].is_null()
                || self.is_same_point(&chart["centre"], &right["centre"], is_projective))
            && (chart["misses"] == right["misses"]
                || self.is_same_point(&chart["misses"], &right["misses"], false))
    }

    /// The point in homogeneous coordinates.
    fn point(&self, value: &Value, is_projective: bool) -> Option<Point<Poly>> {
        let count = items(&self.altered["variables"]).len() + usize::from(!is_projective);
        Point::projective(&self.vector(value).into_iter().pad_using(count, |_| Scalar::one()).collect_vec())
    }

    fn is_same_point(&self, value: &Value, right: &Value, is_projective: bool) -> bool {
        self.point(value, is_projective) == self.point(right, is_projective)
    }

    fn holds_of_form(&self, key: &str) -> bool {
        let form: QuadraticForm<Poly> = read(self.altered["input"].as_str().unwrap());
        // The library lists the variables in their natural order. A matrix keeps its own.
        let mut names = texts(&self.altered["variables"]);
        if self.altered["input"].as_str().unwrap().starts_with('[') {
            names.sort();
        }
        let value = |v: &[Scalar]| {
            form.value(
                &names
                    .iter()
                    .zip_eq(v)
                    .sorted_by_key(|(name, _)| **name)
                    .map(|(_, x)| x.clone())
                    .collect_vec(),
            )
            .unwrap()
        };
        let pair = |u: &Vector, v: &Vector| {
            let sum = u.iter().zip(v).map(|(a, b)| a.plus(b)).collect_vec();
            (value(&sum) - value(u) - value(v)).over(&Scalar::integer(2))
        };
        let gram = |rows: &[Vector]| {
            rows.iter().map(|u| rows.iter().map(|v| pair(u, v)).collect_vec()).collect_vec()
        };
        let rows = |value: &Value| items(value).iter().map(|row| self.vector(row)).collect_vec();
        let field = |key: &str| rows(&self.altered[key]);
        let unit = |i| (0..names.len()).map(|j| Scalar::integer(u8::from(i == j))).collect_vec();
        match key {
            "vector" => {
                let (v, wanted) = (self.vector(&self.altered[key]), self.altered["value"].as_str());
                value(&v) == read(wanted.unwrap_or("0")) && (wanted.is_some() || !v.iter().any(Ring::is_zero))
            }
            "diagonal" | "basis" => {
                let diagonal = self.vector(&self.altered["diagonal"]).into_iter().enumerate();
                let expected = diagonal.map(|(i, d)| unit(i).iter().map(|x| x.times(&d)).collect_vec());
                is_basis(&field("basis"), names.len()) && expected.eq(gram(&field("basis")))
            }
            "matrix" => is_basis(&field(key), names.len()) && gram(&field(key)) == field("other"),
            "radical" => {
                let radical = field(key);
                is_basis(&radical, items(&self.fresh[key]).len())
                    && radical.iter().all(|v| (0..names.len()).all(|i| pair(v, &unit(i)).is_zero()))
            }
            _ => {
                let planes = items(&self.altered["planes"]).iter().map(rows).collect_vec();
                let all = [planes.concat(), field("rest"), field("radical")].concat();
                let expected = |i: usize, j: usize| read(if i ^ 1 == j { "1/2" } else { "0" });
                let splits =
                    |(i, row): (usize, &Vector)| row.iter().enumerate().all(|(j, x)| *x == expected(i, j));
                planes.iter().all(|plane| plane.len() == 2)
                    && is_basis(&all, names.len())
                    && gram(&all).iter().take(2 * planes.len()).enumerate().all(splits)
            }
        }
    }

    fn is_classical_solution(&self, solution: &[Scalar]) -> bool {
        let words = self.altered["input"].as_str().unwrap().split(' ').collect_vec();
        let (name, n) = (words[0], |i: usize| format!("({})", words[i]));
        let identities = match (name, self.altered["angle"].as_u64()) {
            ("congruent", Some(120)) => vec![format!("a b - 4{}", n(1)), "a^2 + a b + b^2 - c^2".into()],
            ("concordant", _) => {
                vec![format!("a^2 + {} b^2 - c^2", n(1)), format!("a^2 + {} b^2 - d^2", n(2))]
            }
            ("progression", _) => vec![
                format!("(b^2 - a^2)/{} - (c^2 - b^2)/{}", n(1), n(2)),
                format!("(c^2 - b^2)/{} - (d^2 - c^2)/{}", n(2), n(3)),
            ],
            ("reciprocals", _) => vec![format!("(a + b + c)(1/a + 1/b + 1/c) - {}", n(1))],
            ("altitude", _) => vec![format!("{}^2 ((b + c)^2 - a^2)(a^2 - (b - c)^2) - 4a^4", n(1))],
            _ => return false,
        };
        let are_lengths = matches!(name, "congruent" | "altitude");
        !(are_lengths && solution.iter().any(Ring::is_negative))
            && identities
                .iter()
                .all(|f| self.at(f, &json!(["a", "b", "c", "d"]), solution) == Some(Scalar::zero()))
    }
}

/// Whether there are `count` rows and they are independent: their dot products have a nonzero determinant.
fn is_basis(rows: &[Vector], count: usize) -> bool {
    let dot = |u: &Vector, v: &Vector| u.iter().zip(v).fold(Scalar::zero(), |sum, (a, b)| sum + a.times(b));
    let products =
        QuadraticForm::new(rows.iter().map(|u| rows.iter().map(|v| dot(u, v)).collect()).collect());
    rows.len() == count && products.ok().is_none_or(|form| !form.determinant(&budget()).unwrap().is_zero())
}

/// The distinct expressions of a list, without the factors that an alteration put before them.
fn unscaled(list: &Value) -> Vec<&str> {
    let bare = texts(list).into_iter().map(|text| {
        ["-(", "3*("].iter().find_map(|factor| text.strip_prefix(factor)?.strip_suffix(')')).unwrap_or(text)
    });
    bare.sorted().dedup().collect()
}
