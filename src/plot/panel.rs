//! What one picture shows: a plane curve over Q in an affine chart, and some of its points.

use itertools::Itertools;
use malachite::Integer;

use super::window::approximate;
use crate::elliptic::EllipticCurve;
use crate::field::fraction::Fraction;
use crate::genus_one::stage::{Stage, Step};
use crate::poly::multi::MultiPoly;
use crate::ring::Ring;
use crate::text::print::Printer;
use crate::text::problem::Problem;
use crate::text::prose::purpose;
use crate::variety::point::Point;

pub(crate) struct Panel {
    pub(super) title: String,
    pub(super) axes: [String; 2],
    /// In the two coordinates of the chart.
    pub(super) equation: MultiPoly<Integer>,
    /// The homogeneous coordinate that is 1 in the chart.
    chart: usize,
    pub(super) marks: Vec<Marks>,
}

/// Points of one kind.
pub(super) struct Marks {
    pub name: &'static str,
    pub finite: Vec<[f64; 2]>,
    pub at_infinity: usize,
}

impl Panel {
    /// The curve of an equation in two `names`, or a homogeneous one in three.
    fn new(title: String, equation: &MultiPoly<Integer>, names: &[String], chart: usize) -> Option<Self> {
        let others: [usize; 2] = (0..3).filter(|&i| i != chart).collect_array()?;
        let axes = others.map(|i| {
            names.get(chart).map_or_else(|| names[i].clone(), |last| format!("{}/{last}", names[i]))
        });
        let mut values = vec![MultiPoly::variable(0), MultiPoly::variable(1)];
        values.insert(chart, MultiPoly::one());
        Some(Self { title, axes, equation: equation.compose(&values), chart, marks: Vec::new() })
    }

    /// The curve as it was given, if it lies in a plane.
    pub(crate) fn of_problem(problem: &Problem<Integer>, text: &str) -> Option<Self> {
        let ([equation], 3) = (&problem.equations[..], problem.space.size()) else { return None };
        Self::new(text.trim().into(), equation, &problem.space.variables, 2)
    }

    pub(crate) fn of_curve(curve: &EllipticCurve<Integer>, names: &[String]) -> Option<Self> {
        Self::new(Printer::PLAIN.weierstrass(curve, names), &curve.equation(), &names[..2], 2)
    }

    /// A step of the transformation. Until the curve has its final shape, the chart keeps the base point in view.
    pub(crate) fn of_stage(stage: &Stage<Integer>, names: &[String]) -> Option<Self> {
        let chart = match stage.step {
            Step::Projection | Step::Nagell(..=4) => stage.point.iter().rposition(|x| !x.is_zero())?,
            _ => 2,
        };
        let mut panel = Self::new(purpose(stage.step, names), &stage.equation, names, chart)?;
        let mut point = stage.point.clone();
        if stage.step == Step::CentreQuartic {
            panel.axes[1] += "\u{b2}";
            point = vec![point[0].times(&point[2]), point[1].clone(), point[2].squared()];
        }
        Some(panel.marking("base point", &[Point::of_vector(point, true)?]))
    }

    pub(crate) fn marking(mut self, name: &'static str, points: &[Point<Integer>]) -> Self {
        let in_chart = |point: &Point<Integer>| {
            let mut v = point.homogeneous.clone();
            let last = v.remove(self.chart);
            let coordinate = |x: Integer| Fraction::new(x, last.clone()).as_ref().map(approximate);
            v.into_iter().filter_map(coordinate).collect_array()
        };
        let finite = points.iter().filter_map(in_chart).collect_vec();
        if !points.is_empty() {
            self.marks.push(Marks { name, at_infinity: points.len() - finite.len(), finite });
        }
        self
    }
}
