//! From the keywords of a call to the library's options.

use std::num::NonZeroU16;
use std::ops::RangeInclusive;

use conica::answer::{conic, form, search, weierstrass};
use conica::request::{ANGLES, Calculation, GivenPoint, METHODS, Question, Request, Shard, most};
use conica::{Fraction, Integer, IntegralSearch, Model, PointSearch, SolveOptions};
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyInt};

use crate::errors::refusal;
use crate::given;
use crate::integers::from_python;

const MODELS: &[(&str, Model)] = &[
    ("minimal", Model::Minimal),
    ("short", Model::Short),
    ("nagell", Model::Nagell),
    ("split", Model::Split),
];

/// The keywords that were given. Each one that is missing has its default.
pub struct Keywords<'py>(Vec<(String, Bound<'py, PyAny>)>);

fn invalid(keyword: &str, value: &Bound<'_, PyAny>, expected: &str) -> PyErr {
    let value = value.str().map_or_else(|_| "...".into(), |text| text.to_string());
    refusal(format!("invalid value '{value:.60}' for '{keyword}': expected {expected}"))
}

/// An `int`, or a string such as `10^30`.
fn integer(keyword: &str, value: &Bound<'_, PyAny>) -> PyResult<Integer> {
    if let Ok(number) = value.cast_exact::<PyInt>() {
        return from_python(number);
    }
    let number = value.extract::<String>().ok().and_then(|text| text.parse::<Fraction<Integer>>().ok());
    let whole = number.filter(|number| *number.denominator() == 1).map(|number| number.numerator().clone());
    whole.ok_or_else(|| invalid(keyword, value, "an integer"))
}

impl<'py> Keywords<'py> {
    pub fn new(keywords: &Bound<'py, PyDict>) -> PyResult<Self> {
        keywords.iter().map(|(key, value)| Ok((key.extract()?, value))).collect::<PyResult<_>>().map(Self)
    }

    fn get(&self, keyword: &str) -> Option<&Bound<'py, PyAny>> {
        self.0.iter().find(|(key, _)| key == keyword).map(|(_, value)| value)
    }

    fn is_set(&self, keyword: &str) -> PyResult<bool> {
        self.get(keyword).map_or(Ok(false), |value| value.is_truthy())
    }

    fn string(&self, keyword: &str) -> PyResult<Option<String>> {
        let text =
            |value: &Bound<'_, PyAny>| value.extract().map_err(|_| invalid(keyword, value, "a string"));
        self.get(keyword).map(text).transpose()
    }

    /// The known point.
    pub fn point(&self) -> PyResult<Option<GivenPoint>> {
        self.get("point").map(given::point).transpose()
    }

    fn points(&self, keyword: &str) -> PyResult<Vec<GivenPoint>> {
        let Some(values) = self.get(keyword) else { return Ok(Vec::new()) };
        values.try_iter()?.map(|value| given::point(&value?)).collect()
    }

    fn written_points(&self, keyword: &str) -> PyResult<Vec<String>> {
        self.points(keyword)?.iter().map(|point| point.written().map_err(refusal)).collect()
    }

    pub fn strings(&self, keyword: &str) -> PyResult<Vec<String>> {
        self.get(keyword).map_or(Ok(Vec::new()), |value| value.extract())
    }

    fn integers(&self, keyword: &str) -> PyResult<Vec<Integer>> {
        let Some(values) = self.get(keyword) else { return Ok(Vec::new()) };
        values.try_iter()?.map(|value| integer(keyword, &value?)).collect()
    }

    fn number<T: TryFrom<u64>>(&self, keyword: &str, range: RangeInclusive<u64>) -> PyResult<Option<T>> {
        let Some(value) = self.get(keyword) else { return Ok(None) };
        let number = u64::try_from(&integer(keyword, value)?).ok().filter(|number| range.contains(number));
        let expected =
            || invalid(keyword, value, &format!("a number from {} to {}", range.start(), range.end()));
        number.and_then(|number| number.try_into().ok()).map(Some).ok_or_else(expected)
    }

    fn one_of<T: Copy>(&self, keyword: &str, choices: &[(&str, T)]) -> PyResult<Option<T>> {
        let Some(value) = self.get(keyword) else { return Ok(None) };
        let given = value.str()?.to_string();
        let names = || choices.iter().map(|(name, _)| *name).collect::<Vec<_>>().join(", ");
        let choice = choices.iter().find(|(name, _)| *name == given);
        choice
            .map(|(_, choice)| Some(*choice))
            .ok_or_else(|| invalid(keyword, value, &format!("one of {}", names())))
    }

    pub fn threads(&self) -> PyResult<Option<NonZeroU16>> {
        Ok(self.number("threads", 1..=u16::MAX.into())?.and_then(NonZeroU16::new))
    }

    pub fn request(&self, command: &str) -> PyResult<Request> {
        let (question, parameters) = (self.question(command)?, self.strings("parameter")?);
        if parameters.len() > 1 && !question.takes_several_parameters() {
            let reason =
                "several parameters are taken by conic and weierstrass, without points, map or unmap";
            return Err(refusal(reason));
        }
        let named = Request::new(question).with_names(&self.strings("variables")?, &parameters);
        let mut request = named.map_err(refusal)?;
        if let Some(value) = self.get("time_limit") {
            let seconds = value.extract().ok().or_else(|| value.extract::<String>().ok()?.parse().ok());
            let fault = || invalid("time_limit", value, "a number of seconds, or 0 for no limit");
            request.time_limit = seconds.and_then(Request::time_limit).ok_or_else(fault)?;
        }
        if let Some(value) = self.get("shard") {
            let shard = |[k, n]: [Integer; 2]| Shard::new((&k).try_into().ok()?, (&n).try_into().ok()?);
            let shard = self.integers("shard")?.try_into().ok().and_then(shard);
            request.shard = Some(shard.ok_or_else(|| invalid("shard", value, "(K, N) with K from 1 to N"))?);
        }
        if let Some(value) = self.get("checkpoint") {
            request.checkpoint = Some(value.extract().map_err(|_| invalid("checkpoint", value, "a path"))?);
        }
        request.threads = self.threads()?;
        request.primes = self.integers("primes")?;
        request.timings = self.is_set("timings")?;
        Ok(request)
    }

    fn question(&self, command: &str) -> PyResult<Question> {
        Ok(match command {
            "solve" => {
                let mut options = SolveOptions::default();
                options.count = self.number("points", 1..=most::SOLUTIONS)?;
                options.positive = self.is_set("positive")?;
                Question::Solve(options)
            }
            "conic" => {
                let mut options = conic::Options::default();
                options.descent =
                    self.one_of("method", &[("lattice", false), ("descent", true)])? == Some(true);
                options.trace = self.is_set("trace")?;
                options.points = self.number("points", 1..=most::CONIC_POINTS)?;
                Question::Conic(options)
            }
            "quadric" => Question::Quadric,
            "surface" => Question::Surface,
            "form" => Question::Form(self.on_form()?),
            "curve" => Question::Curve,
            "weierstrass" => {
                let mut options = weierstrass::Options::default();
                options.model = self.one_of("model", MODELS)?.unwrap_or(options.model);
                options.trace = self.is_set("trace")?;
                options.invariants = self.is_set("invariants")?;
                (options.map, options.unmap) = (self.written_points("map")?, self.written_points("unmap")?);
                Question::Weierstrass(options)
            }
            "search" => {
                let mut options = search::Options::default();
                options.bound = self.number("bound", 1..=most::SEARCH_BOUND)?.unwrap_or(options.bound);
                Question::Search(options)
            }
            "points" => Question::Points(self.point_search()?, self.written_points("known")?),
            "integral" => Question::Integral(self.integral_search()?),
            "problem" => Question::Problem(self.one_of("angle", ANGLES)?),
            "verify" => Question::Verify,
            "equations" => Question::Calculate(Calculation::Equations),
            "lowest_terms" => Question::Calculate(Calculation::LowestTerms),
            "combination" => {
                let terms = self.integers("factors")?.into_iter().zip(self.points("points")?);
                Question::Calculate(Calculation::Combination(terms.collect()))
            }
            _ => return Err(refusal(format!("there is no command {command}"))),
        })
    }

    fn on_form(&self) -> PyResult<form::Question<String, String>> {
        let other = self.get("equivalent").map(|form| given::equations(form)?.written().map_err(refusal));
        let questions = [
            ("represent", self.string("represent")?.map(form::Question::Represent)),
            ("nowhere_zero", self.is_set("nowhere_zero")?.then_some(form::Question::NowhereZero)),
            ("split", self.is_set("split")?.then_some(form::Question::Split)),
            ("equivalent", other.transpose()?.map(form::Question::Equivalent)),
        ];
        let mut asked = questions.into_iter().filter_map(|(keyword, question)| Some((keyword, question?)));
        match (asked.next(), asked.next()) {
            (Some((one, _)), Some((other, _))) => {
                Err(refusal(format!("the argument '{one}' cannot be used with '{other}'")))
            }
            (first, _) => Ok(first.map(|(_, question)| question).unwrap_or_default()),
        }
    }

    fn point_search(&self) -> PyResult<PointSearch> {
        let mut search = PointSearch::default();
        search.method = self.one_of("method", METHODS)?.unwrap_or(search.method);
        search.saturate = self.number("saturate", 2..=most::SATURATION)?.unwrap_or(search.saturate);
        search.digits = self.number("digits", 1..=most::HEIGHT_DIGITS)?.unwrap_or(search.digits);
        search.bound = self.number("bound", 1..=most::SIEVE_BOUND)?.unwrap_or(search.bound);
        search.prove_basis = self.is_set("prove_basis")?;
        search.unconditional = self.is_set("unconditional")?;
        search.trace = self.is_set("trace")?;
        search.coverings = self.is_set("coverings")?;
        Ok(search)
    }

    fn integral_search(&self) -> PyResult<IntegralSearch> {
        let mut search = IntegralSearch::default();
        search.bound = self.get("bound").map(|bound| integer("bound", bound)).transpose()?;
        search.max_points =
            self.number("max_points", 1..=most::INTEGRAL_POINTS)?.unwrap_or(search.max_points);
        search.max_digits =
            self.number("max_digits", 1..=most::RECURRENCE_DIGITS)?.unwrap_or(search.max_digits);
        search.unconditional = self.is_set("unconditional")?;
        Ok(search)
    }
}
