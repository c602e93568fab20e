//! Lays the pictures out.

use itertools::Itertools;
use plotters::coord::Shift;
use plotters::coord::types::RangedCoordf64;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::contour;
use super::panel::Panel;
use super::window::{self, Drawn, Window};
use crate::budget::Budget;

/// Plotters rounds to whole units, so a pixel is made of several.
const UNIT: u32 = 8;
const PANEL: [u32; 2] = [500, 510];
/// The most panels in a row: whichever of these leaves fewer gaps.
const COLUMNS: [usize; 2] = [3, 4];
const TITLE_LENGTH: usize = 66;
/// From Okabe and Ito's palette, which the colour-blind can tell apart.
const COLOURS: [RGBColor; 3] = [RGBColor(0, 114, 178), RGBColor(213, 94, 0), RGBColor(0, 158, 115)];

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Chart<'a, 'b> = ChartContext<'a, SVGBackend<'b>, Cartesian2d<RangedCoordf64, RangedCoordf64>>;

fn font(pixels: u32) -> TextStyle<'static> {
    ("sans-serif", pixels * UNIT).into()
}

fn picture([width, height]: [u32; 2], draw: impl FnOnce(&Area) -> Drawn<()>) -> Drawn<String> {
    let mut svg = String::new();
    let area = SVGBackend::with_string(&mut svg, (width * UNIT, height * UNIT)).into_drawing_area();
    area.fill(&WHITE)?;
    draw(&area)?;
    area.present()?;
    drop(area);
    let size = |unit| format!("width=\"{}\" height=\"{}\"", width * unit, height * unit);
    Ok(svg.replacen(&size(UNIT), &size(1), 1))
}

/// A number on an axis, with just the digits that tell it from its neighbours.
fn tick(x: f64, range: &std::ops::Range<f64>) -> String {
    let (step, size) = ((range.end - range.start) / 20.0, range.start.abs().max(range.end.abs()));
    let digits = |of: f64| (of / step).log10().ceil().max(0.0) as usize;
    let is_plain = (1e-3..1e6).contains(&size);
    let rounded = if is_plain { format!("{x:.*}", digits(1.0)) } else { format!("{x:.*e}", digits(x.abs())) };
    match rounded.parse::<f64>() {
        Ok(x) if x.abs() >= step / 2.0 => {
            if is_plain {
                x.to_string()
            } else {
                format!("{x:e}")
            }
        }
        _ => "0".into(),
    }
}

fn chart<'a, 'b>(area: &'a Area<'b>, title: &str, axes: [&str; 2], window: &Window) -> Drawn<Chart<'a, 'b>> {
    let title = title.replace(char::is_control, " ");
    let title = if title.chars().count() > TITLE_LENGTH {
        format!("{title:.0$}...", TITLE_LENGTH - 3)
    } else {
        title
    };
    let centred = font(16).pos(Pos::new(HPos::Center, VPos::Top));
    area.draw_text(&title, &centred, (area.dim_in_pixel().0 as i32 / 2, 10 * UNIT as i32))?;
    let mut chart = ChartBuilder::on(area)
        .margin(14 * UNIT)
        .margin_top(34 * UNIT)
        .margin_bottom(30 * UNIT)
        .x_label_area_size(42 * UNIT)
        .y_label_area_size(68 * UNIT)
        .build_cartesian_2d(window[0].clone(), window[1].clone())?;
    chart
        .configure_mesh()
        .x_labels(7)
        .y_labels(9)
        .max_light_lines(0)
        .bold_line_style(BLACK.mix(0.1).stroke_width(UNIT))
        .axis_style(BLACK.stroke_width(UNIT))
        .set_all_tick_mark_size(4 * UNIT)
        .label_style(font(14))
        .x_label_formatter(&|x| tick(*x, &window[0]))
        .y_label_formatter(&|y| tick(*y, &window[1]))
        .x_desc(axes[0])
        .y_desc(axes[1])
        .draw()?;
    Ok(chart)
}

/// One of the two entries of the key, which is under the chart so that it hides nothing.
fn key(area: &Area, index: usize, words: &str, style: ShapeStyle) -> Drawn<()> {
    let ((width, height), unit) = (area.dim_in_pixel(), UNIT as i32);
    let (x, y) = (20 * unit + (index as u32 * width / 2) as i32, height as i32 - 16 * unit);
    area.draw(&Circle::new((x, y), 4 * UNIT, style))?;
    Ok(area.draw_text(words, &font(14), (x + 9 * unit, y - 5 * unit))?)
}

fn curve(area: &Area, panel: &Panel, budget: &Budget) -> Drawn<()> {
    let points = panel.marks.iter().flat_map(|marks| marks.finite.iter().copied()).collect_vec();
    let window = window::choose(&panel.equation, &points, budget)?;
    let lines = contour::lines(&panel.equation, &window)?;
    let mut chart = chart(area, &panel.title, panel.axes.each_ref().map(String::as_str), &window)?;
    if lines.is_empty() && panel.marks.is_empty() {
        key(area, 0, "no real point in view", TRANSPARENT.into())?;
    }
    chart.draw_series(
        lines.into_iter().map(|line| PathElement::new(line, COLOURS[0].stroke_width(2 * UNIT))),
    )?;
    for (index, marks) in panel.marks.iter().enumerate().rev() {
        let style = COLOURS[1 + index].filled();
        let visible =
            marks.finite.iter().filter(|[x, y]| window[0].contains(x) && window[1].contains(y)).collect_vec();
        chart.draw_series(
            visible.iter().map(|[x, y]| Circle::new((*x, *y), (5 - index as u32) * UNIT, style)),
        )?;
        let hidden =
            [(marks.at_infinity, "at infinity"), (marks.finite.len() - visible.len(), "out of view")];
        let is_alone = marks.at_infinity + marks.finite.len() == 1;
        let mut hidden = hidden
            .iter()
            .filter(|(count, _)| *count > 0)
            .map(|(count, place)| if is_alone { format!(" {place}") } else { format!("; {count} {place}") });
        key(area, index, &format!("{}{}", marks.name, hidden.join("")), style)?;
    }
    Ok(())
}

pub(crate) fn curves(panels: &[Panel]) -> Drawn<String> {
    let grid = |most: usize| {
        let rows = panels.len().div_ceil(most);
        (rows, panels.len().div_ceil(rows))
    };
    let [narrow, wide] = COLUMNS.map(grid);
    let (rows, columns) = std::cmp::min_by_key(narrow, wide, |(rows, columns)| rows * columns);
    let budget = Budget::default();
    picture([PANEL[0] * columns as u32, PANEL[1] * rows as u32], |area| {
        area.split_evenly((rows, columns))
            .iter()
            .zip(panels)
            .try_for_each(|(area, panel)| curve(area, panel, &budget))
    })
}

/// One problem of a family.
pub(crate) struct Member {
    pub value: i64,
    pub heights: Vec<f64>,
    pub is_unknown: bool,
}

/// Each height against its member. A member that ended as unknown with none is marked on the axis.
pub(crate) fn heights(title: &str, axes: [&str; 2], members: &[Member]) -> Drawn<String> {
    let across = |member: &Member| member.value as f64;
    let found =
        members.iter().flat_map(|member| member.heights.iter().map(|height| (across(member), *height)));
    let open = members.iter().filter(|member| member.is_unknown && member.heights.is_empty());
    let (found, open) = (found.collect_vec(), open.map(|member| (across(member), 0.0)).collect_vec());
    let values = members.iter().map(across).collect_vec();
    let top = found.iter().fold(1.0, |top: f64, (_, height)| top.max(*height));
    picture([720, 460], |area| {
        let mut chart = chart(area, title, axes, &[window::around(&values, 0.04), 0.0..1.06 * top])?;
        let series =
            [(found, "found", COLOURS[0].filled()), (open, "unknown", COLOURS[1].stroke_width(2 * UNIT))];
        for (index, (points, words, style)) in
            series.into_iter().enumerate().filter(|(_, (points, ..))| !points.is_empty())
        {
            key(area, index, &format!("{} {words}", points.len()), style)?;
            chart.draw_series(points.into_iter().map(|point| Circle::new(point, 4 * UNIT, style)))?;
        }
        Ok(())
    })
}
