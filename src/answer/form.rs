//! Questions on a quadratic form over Q or Q(t).

use malachite::Integer;

use super::fields;
use super::given::{Text, in_flag};
use super::record::{Record, Value};
use super::report::{Answer, Over, Report, Work, fill_in, over_either, settle};
use crate::base::Base;
use crate::budget::Budget;
use crate::error::Error;
use crate::field::fraction::Fraction;
use crate::integer::symbol::Place;
use crate::outcome::{Obstruction, Outcome};
use crate::poly::Poly;
use crate::quadric::forms::QuadraticForm;
use crate::quadric::witt::Splitting;
use crate::text::print::Printer;
use crate::text::problem::Source;
use crate::variety::Space;

type Vector<R> = Vec<Fraction<R>>;

/// What is asked of a form. The value `V` and the other form `F` are objects, or both strings.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Question<V, F> {
    /// A diagonal form, the rank and determinant, and over Q the signature and Hasse invariants.
    #[default]
    Diagonal,
    /// A nonzero vector on which the form takes this value.
    Represent(V),
    /// A zero none of whose coordinates is 0.
    NowhereZero,
    /// As many hyperbolic planes as split off.
    Split,
    /// A change of variables that turns the form into this one.
    Equivalent(F),
}

impl Question<String, String> {
    pub(crate) fn as_text(&self) -> Question<&str, &str> {
        match self {
            Self::Diagonal => Question::Diagonal,
            Self::Represent(value) => Question::Represent(value),
            Self::NowhereZero => Question::NowhereZero,
            Self::Split => Question::Split,
            Self::Equivalent(other) => Question::Equivalent(other),
        }
    }
}

/// What is known of a form. Each question fills in its own fields.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Findings<R> {
    /// The form.
    pub form: QuadraticForm<R>,
    /// The names of its variables and parameter.
    pub space: Space,
    /// What was asked.
    pub question: Question<Fraction<R>, QuadraticForm<R>>,
    /// The diagonal form.
    pub diagonal: Option<Diagonal<R>>,
    /// Over Q, how many entries of the diagonal are positive, and how many negative.
    pub signature: Option<(usize, usize)>,
    /// Over Q, the places where the Hasse invariant is −1.
    pub hasse: Option<Vec<Place>>,
    /// The vector that represents the value, or the zero.
    pub vector: Option<Vector<R>>,
    /// The rows of the [equivalence](QuadraticForm::equivalence).
    pub matrix: Option<Vec<Vector<R>>>,
    /// The hyperbolic planes, and what is left.
    pub splitting: Option<Splitting<R>>,
    /// Why there is no such vector or matrix.
    pub obstruction: Option<Obstruction>,
}

/// A form in a basis in which it is diagonal.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Diagonal<R> {
    /// The form's values on the basis.
    pub entries: Vector<R>,
    /// The basis.
    pub basis: Vec<Vector<R>>,
    /// A basis of the vectors that are orthogonal to all.
    pub radical: Vec<Vector<R>>,
    /// The determinant of the form's own Gram matrix.
    pub determinant: Fraction<R>,
}

/// Answers a question on a form, whose variables are called x1, x2, ….
pub fn ask<R: Base>(
    form: &QuadraticForm<R>,
    question: Question<Fraction<R>, QuadraticForm<R>>,
    budget: &Budget,
) -> Answer<Findings<R>> {
    let variables = (1..=form.gram().len()).map(|index| format!("x{index}")).collect();
    let space = Space { variables, parameter: R::parameter().map(|_| "t".into()), projective: true };
    Answer::new(form.to_string(), work(form.clone(), space, question, budget))
}

/// Answers a question on a form that is given as a polynomial or a Gram matrix. It is over Q(t) if the form
/// or the question has the parameter.
pub fn ask_text<'a>(
    text: impl Into<Text<'a>>,
    question: Question<&str, &str>,
    budget: &Budget,
) -> Answer<Over<Findings<Integer>, Findings<Poly>>> {
    let text = text.into();
    let work = text.source(budget).and_then(|source| {
        let question = question.try_map(
            |value| Ok(Source::of_scalars(value, text.naming.parameter)?.within(budget)),
            |other| Ok(Source::new(other, &text.naming)?.within(budget)),
        )?;
        let has_parameter = source.parameter_column().is_some()
            || matches!(&question, Question::Represent(part) | Question::Equivalent(part) if part.parameter_column().is_some());
        over_either(has_parameter, || read(&source, &question, budget), || read(&source, &question, budget))
    });
    text.answer(work, budget)
}

fn read<R: Base>(source: &Source, question: &Question<Source, Source>, budget: &Budget) -> Work<Findings<R>> {
    let (form, space) = source.form()?;
    work(form, space, question.try_map(Source::value, |other| Ok(other.form()?.0))?, budget)
}

fn work<R: Base>(
    form: QuadraticForm<R>,
    space: Space,
    question: Question<Fraction<R>, QuadraticForm<R>>,
    budget: &Budget,
) -> Work<Findings<R>> {
    let findings = Findings {
        form,
        space,
        question,
        diagonal: None,
        signature: None,
        hasse: None,
        vector: None,
        matrix: None,
        splitting: None,
        obstruction: None,
    };
    fill_in(findings, |findings| findings.solve(budget))
}

impl<V, F> Question<V, F> {
    /// The same question, with its value or form read one step further.
    fn try_map<W, G>(
        &self,
        value: impl FnOnce(&V) -> Result<W, Error>,
        form: impl FnOnce(&F) -> Result<G, Error>,
    ) -> Result<Question<W, G>, Error> {
        Ok(match self {
            Self::Diagonal => Question::Diagonal,
            Self::Represent(given) => Question::Represent(value(given).map_err(in_flag("--represent"))?),
            Self::NowhereZero => Question::NowhereZero,
            Self::Split => Question::Split,
            Self::Equivalent(given) => Question::Equivalent(form(given).map_err(in_flag("--equivalent"))?),
        })
    }

    fn name(&self) -> &'static str {
        match self {
            Self::Diagonal => "diagonal",
            Self::Represent(_) => "represent",
            Self::NowhereZero => "nowhere_zero",
            Self::Split => "split",
            Self::Equivalent(_) => "equivalent",
        }
    }
}

impl<R: Base> Findings<R> {
    fn solve(&mut self, budget: &Budget) -> Result<(), Error> {
        let (form, obstruction) = (&self.form, &mut self.obstruction);
        match &self.question {
            Question::Represent(value) => self.vector = settle(form.represent(value, budget), obstruction)?,
            Question::NowhereZero => self.vector = settle(form.nowhere_zero(budget), obstruction)?,
            Question::Equivalent(other) => {
                self.matrix = settle(form.equivalence(other, budget)?, obstruction)?
            }
            Question::Split => {
                if let Outcome::Unknown(limit) = &self.splitting.insert(form.split(budget)?).end {
                    return Err(limit.clone().into());
                }
            }
            Question::Diagonal => {
                let (entries, basis) = form.diagonalize(budget)?;
                let (radical, determinant) = (form.radical(budget)?, form.determinant(budget)?);
                self.diagonal = Some(Diagonal { entries, basis, radical, determinant });
                if let Some(rational) = fields::over_q::<QuadraticForm<Integer>>(form) {
                    self.signature = Some(rational.signature(budget)?);
                    self.hasse = Some(rational.hasse_invariants(budget)?);
                }
            }
        }
        Ok(())
    }
}

fn hasse(places: &[Place]) -> Value {
    let names: Vec<String> = places.iter().map(ToString::to_string).collect();
    let words = if places.is_empty() { "1 everywhere".into() } else { format!("-1 at {}", names.join(", ")) };
    Value::list(places.iter().map(|place| fields::place(place, Value::Text))).in_words(words)
}

impl<R: Base> Report for Findings<R> {
    const COMMAND: &'static str = "form";

    fn obstruction(&self) -> Option<&Obstruction> {
        self.obstruction.as_ref()
    }

    fn write(&self, record: &mut Record) {
        let printer = Printer::new(&self.space, record.is_latex);
        record.space(&self.space);
        record.push("question", Value::Text(self.question.name().into()).hidden());
        if let Question::Represent(value) = &self.question {
            record.push("value", fields::fraction(value, printer).hidden());
        }
        if let Question::Equivalent(other) = &self.question {
            record.push("other", fields::matrix(other.gram(), printer).hidden());
            record.obstruction(&self.obstruction, "equivalence", printer);
        } else {
            record.obstruction(&self.obstruction, "solution", printer);
        }
        record.push_some("vector", &self.vector, |vector| fields::vector(vector, printer));
        record.push_some("matrix", &self.matrix, |matrix| fields::matrix(matrix, printer));
        if let Some(Splitting { planes, rest, radical, end }) = &self.splitting {
            record.push("planes", Value::list(planes.iter().map(|plane| fields::matrix(plane, printer))));
            record.push("rest", fields::matrix(rest, printer));
            record.push("radical", fields::matrix(radical, printer));
            if let Outcome::None(reason) = end {
                record.push("obstruction", fields::obstruction(reason, "zero of the rest", printer));
            }
        }
        if let Some(Diagonal { entries, basis, radical, determinant }) = &self.diagonal {
            record.push("rank", Value::number(basis.len() - radical.len()));
            record.push("determinant", fields::fraction(determinant, printer));
            record.push("diagonal", fields::vector(entries, printer));
            record.push("basis", fields::matrix(basis, printer));
            record.push("radical", fields::matrix(radical, printer));
        }
        record.push_some("signature", &self.signature, |&(positive, negative)| Value::Tuple {
            items: [positive, negative].map(Value::number).into(),
            projective: false,
        });
        record.push_some("hasse", &self.hasse, |places| hasse(places));
    }
}
