//! `conica weierstrass`.

use itertools::Itertools;
use malachite::Integer;

use super::arguments::{ModelName, WeierstrassOptions};
use super::plot::Panel;
use super::record::{Record, Value};
use super::{Task, fields, in_flag};
use crate::base::Base;
use crate::budget::Budget;
use crate::elliptic::EllipticCurve;
use crate::elliptic::tate::Reduction;
use crate::error::Error;
use crate::genus_one::GenusOneCurve;
use crate::genus_one::map::{Model, WeierstrassMap};
use crate::outcome::Outcome;
use crate::poly::Poly;
use crate::text::from_str::{curve_point, curve_point_source};
use crate::text::print::Printer;
use crate::text::problem::Source;
use crate::variety::Space;

pub(super) fn answer(options: &WeierstrassOptions, task: &Task, record: &mut Record) -> Result<(), Error> {
    let naming = task.common.naming();
    let source = Source::new(task.text, &naming)?.within(&task.budget);
    let question = Question {
        options,
        map: options
            .map
            .iter()
            .map(|text| Source::of_scalars(text, naming.parameter))
            .try_collect()
            .map_err(in_flag("--map"))?,
        unmap: options
            .unmap
            .iter()
            .map(|text| curve_point_source(text, naming.parameter))
            .try_collect()
            .map_err(in_flag("--unmap"))?,
    };
    match source.parameter_column() {
        Some(_) => question.answer::<Poly>(&source, task, record, |_, _, _| Ok(())),
        None => question.answer::<Integer>(&source, task, record, rational_invariants),
    }
}

struct Question<'a> {
    options: &'a WeierstrassOptions,
    map: Vec<Source>,
    unmap: Vec<Source>,
}

type Invariants<R> = fn(&EllipticCurve<R>, &Budget, &mut Record) -> Result<(), Error>;

fn rational_invariants(
    curve: &EllipticCurve<Integer>,
    budget: &Budget,
    record: &mut Record,
) -> Result<(), Error> {
    let (orders, words) = fields::structure(&curve.torsion(budget)?);
    record.push("torsion", Value::Data(Box::new(orders), Some(words)));
    let reductions = curve.bad_reductions(budget)?;
    record.push(
        "conductor",
        Value::Exact(reductions.iter().map(Reduction::conductor).product::<Integer>().to_string()),
    );
    let describe = |Reduction { prime, kodaira, conductor_exponent, tamagawa_number }: &Reduction| {
        let data = vec![
            ("prime", Value::Exact(prime.to_string())),
            ("kodaira", Value::Text(kodaira.to_string())),
            ("conductor_exponent", Value::Number(conductor_exponent.to_string())),
            ("tamagawa_number", Value::Number(tamagawa_number.to_string())),
        ];
        Value::Data(
            Box::new(Value::Object(data)),
            Some(format!("{kodaira} at {prime}, Tamagawa number {tamagawa_number}")),
        )
    };
    record.push("reduction", Value::List(reductions.iter().map(describe).collect()));
    Ok(())
}

/// Names the coordinates of the Weierstrass model, if they are not X and Y.
fn curve_variables(plane: &Space, record: &mut Record) {
    if plane.variables != ["X", "Y"] {
        record.push("curve_variables", fields::names(plane));
    }
}

impl Question<'_> {
    fn answer<R: Base>(
        &self,
        source: &Source,
        task: &Task,
        record: &mut Record,
        invariants: Invariants<R>,
    ) -> Result<(), Error> {
        let (problem, budget) = (source.problem::<R>()?, &task.budget);
        let curve = GenusOneCurve::new(&problem.equations, problem.space.clone(), budget)?;
        let given = problem.point.as_ref().map(|point| curve.accept(point)).transpose()?;
        let printer = Printer::new(&problem.space, task.is_latex());
        record.space(&problem.space);
        record.panels.extend(task.is_drawn().then(|| Panel::of_problem(&problem, task.text)).flatten());
        // The Jacobian is given even if there is no time to make it minimal.
        let mut shown = curve.jacobian(budget)?;
        let standard =
            (self.options.model != ModelName::Nagell).then(|| R::standard_model(&shown, budget)).transpose();
        shown = standard.clone().ok().flatten().unwrap_or(shown);
        record.push("jacobian", fields::curve(&shown, &problem.space, printer));
        let standard = standard?;
        if let Some(point) =
            record.outcome(given.map_or_else(|| curve.solve(budget), Outcome::Solved), "point", printer)?
        {
            record.push("point", fields::point(&point, printer));
            let model = match self.options.model {
                ModelName::Minimal => Model::Minimal,
                ModelName::Short => Model::Short,
                ModelName::Nagell => Model::Nagell,
                ModelName::Split => Model::Split,
            };
            let map = curve.to_model(&point, model, standard, budget)?;
            self.describe(&map, printer, record)?;
            if task.is_drawn() {
                let given = record.panels.pop().map(|panel| panel.marking("base point", &[point]));
                let names = problem.space.capitals();
                let stages = map.stages.iter().filter_map(|stage| Panel::of_stage(stage, &names));
                record.panels.extend(given.into_iter().chain(stages));
            }
            shown = map.curve().clone();
        }
        if self.options.invariants {
            record.push("discriminant", Value::Exact(printer.fraction(&shown.discriminant())));
            record.push("j", Value::Exact(printer.fraction(&shown.j_invariant())));
            invariants(&shown, budget, record)?;
        }
        Ok(())
    }

    fn describe<R: Base>(
        &self,
        map: &WeierstrassMap<R>,
        printer: Printer,
        record: &mut Record,
    ) -> Result<(), Error> {
        let (space, plane) = (map.source().space(), map.plane());
        record.names.extend(plane.variables.iter().cloned());
        if self.options.trace {
            record.push("trace", Value::List(printer.stages(map).into_iter().map(Value::Prose).collect()));
        }
        record.push("curve", fields::curve(map.curve(), space, printer));
        curve_variables(&plane, record);
        let formulas = |plane: &Space| {
            [
                fields::map(plane, &map.to_curve, space, printer),
                fields::map(space, &map.from_curve, plane, printer),
            ]
        };
        // A program knows which space each formula is in, and people need other names to tell.
        let apart = Space { variables: space.capitals()[..2].to_vec(), ..plane.clone() };
        let mut shown = (apart != plane).then(|| formulas(&apart)).into_iter().flatten();
        for (key, data) in ["to_curve", "from_curve"].into_iter().zip(formulas(&plane)) {
            record.push(
                key,
                match shown.next() {
                    Some(shown) => Value::Shown(Box::new([data, shown])),
                    None => data,
                },
            );
        }
        let forward = |source: &Source| {
            let point = source.lone_point(Some(space))?;
            Ok((map.source().accept(&point)?, map.map(&point)?.in_plane()))
        };
        let backward = |source: &Source| {
            let point = curve_point(source)?;
            Ok((point.in_plane(), map.unmap(&point)?))
        };
        let mapped: Vec<_> = self.map.iter().map(forward).try_collect().map_err(in_flag("--map"))?;
        let unmapped: Vec<_> = self.unmap.iter().map(backward).try_collect().map_err(in_flag("--unmap"))?;
        for (key, from, pairs) in [("mapped", "mapped_from", mapped), ("unmapped", "unmapped_from", unmapped)]
        {
            if !pairs.is_empty() {
                let (given, images) =
                    pairs.iter().map(|(a, b)| (fields::point(a, printer), fields::point(b, printer))).unzip();
                record.push(key, Value::List(images));
                record.push(from, Value::List(given).hidden());
            }
        }
        Ok(())
    }
}
