//! Tables of problems, as spreadsheets save them. The header says what each column holds.

use csv_core::{ReadRecordResult, ReaderBuilder};
use itertools::Itertools;
use malachite::Integer;

use crate::elliptic::EllipticCurve;
use crate::text::classical::words;

const DELIMITERS: [u8; 4] = *b",;\t|";
const COEFFICIENTS: [&str; 5] = ["a1", "a2", "a3", "a4", "a6"];
/// The names of a column of whole problems. Those that might head a column of labels come last.
const PROBLEMS: [&str; 14] = [
    "input",
    "ainvs",
    "a-invariants",
    "ainvariants",
    "equation",
    "equations",
    "polynomial",
    "coefficients",
    "problem",
    "conic",
    "quadric",
    "form",
    "surface",
    "curve",
];
/// The name of each classical problem, and the letters for its numbers.
const FAMILIES: [(&str, &[&str]); 5] = [
    ("congruent", &["n"]),
    ("concordant", &["M", "N"]),
    ("progression", &["k", "l", "m"]),
    ("reciprocals", &["n"]),
    ("altitude", &["n"]),
];
/// What a spreadsheet shows in place of a value that it lacks.
const ERRORS: [&str; 9] =
    ["#N/A", "#REF!", "#VALUE!", "#DIV/0!", "#NAME?", "#NUM!", "#NULL!", "#SPILL!", "#CALC!"];

/// Whether a line is more likely a classical problem with a fault in it than a title.
pub(super) fn resembles_classical(text: &str) -> bool {
    let is_name = |word: &str| FAMILIES.iter().any(|(name, _)| name.eq_ignore_ascii_case(word));
    words(text).next().is_some_and(is_name)
        || words(text).nth(1).is_some_and(|word| word.contains(char::is_numeric))
}

/// The spreadsheet's error value that would be taken for the start of a comment, if there is one.
pub(super) fn error_value(text: &str) -> Option<&'static str> {
    let comment = &text[text.find('#')?..];
    ERRORS.into_iter().find(|error| comment.starts_with(error))
}

/// Whether a spreadsheet would work the cell out, or would if the marks of text before it were taken off.
pub(super) fn is_formula(cell: &str) -> bool {
    let cell = cell.trim_start_matches('\'');
    cell.starts_with(['\t', '\r']) || cell.trim_start().starts_with(['=', '+', '-', '@'])
}

/// A cell without the apostrophe that keeps it from being a formula.
fn unmarked(cell: &str) -> &str {
    cell.strip_prefix('\'').filter(|rest| is_formula(rest)).unwrap_or(cell)
}

/// Cuts rows into cells: at a delimiter outside quotes, or else at spaces.
struct Splitter(Option<(u8, Box<csv_core::Reader>)>);

impl Splitter {
    fn at(delimiter: u8) -> Self {
        Self(Some((delimiter, Box::new(ReaderBuilder::new().delimiter(delimiter).build()))))
    }

    /// The cells up to the last that is filled. `None` if a quote is still open at the end.
    fn cells(&mut self, row: &str) -> Option<Vec<String>> {
        let Some((_, reader)) = &mut self.0 else {
            return Some(row.split_whitespace().map(|cell| cell.trim_matches('"').into()).collect());
        };
        let row = format!("{row}\n");
        let (mut bytes, mut ends) = (vec![0; row.len()], vec![0; row.len() + 1]);
        reader.reset();
        let (result, _, _, count) = reader.read_record(row.as_bytes(), &mut bytes, &mut ends[1..]);
        let cell =
            |(&start, &end): (&usize, &usize)| String::from_utf8_lossy(&bytes[start..end]).into_owned();
        let mut cells = ends[..=count].iter().tuple_windows().map(cell).collect_vec();
        while cells.pop_if(|cell| cell.trim().is_empty()).is_some() {}
        (result == ReadRecordResult::Record).then_some(cells)
    }

    /// Mends the cells of a list or a point that was typed without quotes around it.
    fn rejoined(&self, cells: Vec<String>) -> Vec<String> {
        let is_open =
            |cell: &str| cell.matches(['(', '[', '{']).count() > cell.matches([')', ']', '}']).count();
        let delimiter = self.0.as_ref().map_or(' ', |(delimiter, _)| char::from(*delimiter));
        let mut joined: Vec<String> = Vec::new();
        // The longest list is a Gram matrix of 64 rows.
        for cell in cells.iter().take(64 * 64 + 64) {
            match joined.last_mut().filter(|last| is_open(last)) {
                Some(last) => *last += &format!("{delimiter}{cell}"),
                None => joined.push(cell.clone()),
            }
        }
        if joined.last().is_some_and(|last| is_open(last)) { cells } else { joined }
    }
}

/// Where a row has its problem.
#[derive(Clone, Copy)]
enum Layout {
    /// In the columns a4 and a6, and a1, a2 and a3 as far as there are such.
    Coefficients,
    /// In one column.
    Whole(usize),
    /// A classical problem's name is in this column. Its numbers follow there, or have columns of their own.
    Classical(usize),
}

/// A table whose header has been read.
pub(super) struct Sheet {
    splitter: Splitter,
    names: Vec<String>,
    layout: Layout,
}

/// A column's name, without the spaces and marks that people write around its letters.
fn plain(name: &str) -> String {
    let letters = name.chars().filter(|c| !c.is_whitespace() && !"_\"'${}".contains(*c));
    let digit =
        |c: char| "₀₁₂₃₄₅₆₇₈₉".chars().zip('0'..).find(|(low, _)| *low == c).map_or(c, |(_, digit)| digit);
    letters.map(digit).collect()
}

fn is_coefficient(name: &str) -> bool {
    COEFFICIENTS.iter().any(|known| known.eq_ignore_ascii_case(name))
}

fn as_curve(text: &str) -> Option<EllipticCurve<Integer>> {
    text.parse().ok()
}

impl Sheet {
    /// The table that `line` is the header of, if it is one.
    ///
    /// # Errors
    /// If the header leaves the problems in doubt.
    pub(super) fn new(line: &str, is_classical: bool) -> Result<Option<Self>, String> {
        // NumPy writes the header as a comment, while a column of row numbers may be called "#".
        let (is_comment, line) = line.strip_prefix("# ").map_or((false, line), |rest| (true, rest));
        let delimiters = DELIMITERS.into_iter().filter(|delimiter| line.as_bytes().contains(delimiter));
        let sheets = [Splitter(None)].into_iter().chain(delimiters.map(Splitter::at));
        let sheets = sheets.filter_map(|splitter| Self::split(line, splitter, is_classical));
        let is_header = |sheet: &Self| match sheet.names[0].as_str() {
            // With the usual order nothing hangs on it, and the rows below may be of any kind.
            _ if is_comment => {
                sheet.names.iter().all(|name| is_coefficient(name)) && !sheet.has_usual_order()
            }
            first => first == "#" || !first.starts_with(['#', '/', '\\']),
        };
        let sheet =
            sheets.filter(is_header).max_by_key(|sheet| (sheet.splitter.0.is_some(), sheet.names.len()));
        sheet.map(Self::checked).transpose()
    }

    fn split(line: &str, mut splitter: Splitter, is_classical: bool) -> Option<Self> {
        let names = splitter.cells(line)?.iter().map(|name| plain(name)).collect_vec();
        let column = |wanted: &str| names.iter().position(|name| name.eq_ignore_ascii_case(wanted));
        let has_curve = column("a4").and(column("a6")).is_some();
        let layout = match splitter.0 {
            _ if names.len() < 2 => None,
            // Between spaces, names may also be a product or the words of a title.
            None => {
                let is_word = |name: &String| name == "#" || name.chars().all(char::is_alphanumeric);
                (has_curve && !is_classical && names.iter().all(is_word)).then_some(Layout::Coefficients)
            }
            Some(_) if is_classical => {
                ["input", "problem", "name"].into_iter().find_map(column).map(Layout::Classical)
            }
            Some(_) if has_curve && column("input").is_none() => Some(Layout::Coefficients),
            Some(_) => {
                let is_part_of_curve = names.iter().filter(|name| is_coefficient(name)).count() > 1
                    && !line.contains(['[', '(', ';']);
                let whole = PROBLEMS.into_iter().find_map(column).map(Layout::Whole);
                whole.or(is_part_of_curve.then_some(Layout::Coefficients))
            }
        };
        Some(Self { layout: layout?, splitter, names })
    }

    fn checked(self) -> Result<Self, String> {
        let count = |wanted: &str| self.names.iter().filter(|name| name.eq_ignore_ascii_case(wanted)).count();
        let used = match self.layout {
            Layout::Coefficients => COEFFICIENTS.to_vec(),
            Layout::Whole(column) | Layout::Classical(column) => vec![self.names[column].as_str()],
        };
        if let Some(name) = used.into_iter().find(|name| count(name) > 1) {
            return Err(format!("its header has two columns called {name}"));
        }
        match self.layout {
            Layout::Coefficients if count("a4") * count("a6") == 0 => {
                Err("its header needs both a4 and a6".into())
            }
            Layout::Coefficients if count("a5") > 0 => {
                Err("its header has a5, and a curve is a1, a2, a3, a4, a6".into())
            }
            Layout::Classical(_) if count("angle") > 0 => {
                Err("its header has an angle; give each angle its own file, and --angle".into())
            }
            _ => Ok(self),
        }
    }

    /// The number of cells in a row, unless it goes on in the next line.
    pub(super) fn count(&mut self, row: &str) -> Option<usize> {
        self.splitter.cells(row).map(|cells| cells.len())
    }

    /// Whether a row has as many cells as the header.
    pub(super) fn is_filled_by(&mut self, row: &str) -> bool {
        self.splitter.0.is_some() && self.count(row) == Some(self.names.len())
    }

    /// The problem in a row. Where the row says the same by itself it is kept whole, with its label.
    pub(super) fn problem(&mut self, row: &str) -> Result<String, String> {
        let cells = self.splitter.cells(row).ok_or("a quote is not closed")?;
        let cells = self.splitter.rejoined(cells);
        let found = match self.layout {
            _ if cells.len() > self.names.len() => Err(format!(
                "the row has {} cells, and the header {}; put quotes around a cell with a delimiter in it",
                cells.len(),
                self.names.len()
            )),
            Layout::Coefficients => self.coefficients(&cells),
            Layout::Whole(column) => self.cell(&cells, column).map(String::from),
            Layout::Classical(column) => {
                self.classical(&cells, column).map(|found| found.unwrap_or(row.into()))
            }
        };
        match found {
            _ if error_value(row).is_some() => found,
            Ok(found) if self.is_same_alone(row, &cells, &found) => Ok(row.into()),
            Ok(_) if self.may_be_title() && as_curve(row).is_some() => {
                Err("the row is a curve by itself, and another one by the header; delete a title, or divide the columns by commas".into())
            }
            Err(_) if self.needs_no_header(row, &cells) => Ok(row.into()),
            found => found,
        }
    }

    /// Whether the header lists just the coefficients, in their order, perhaps after a label.
    fn has_usual_order(&self) -> bool {
        let names = self.names.iter().map(|name| name.to_lowercase()).skip_while(|name| name == "label");
        matches!(&*names.collect::<String>(), "a1a2a3a4a6" | "a4a6")
    }

    /// Whether the header could as well be a sentence about coefficients.
    fn may_be_title(&self) -> bool {
        self.splitter.0.is_none() && !self.names.iter().all(|name| is_coefficient(name))
    }

    /// Whether a row that the header gives the problem `found` is to be read without the header.
    fn is_same_alone(&self, row: &str, cells: &[String], found: &str) -> bool {
        match self.layout {
            Layout::Classical(_) => words(found).eq(words(row)),
            Layout::Coefficients => as_curve(row).is_some_and(|alone| as_curve(found) == Some(alone)),
            Layout::Whole(_) if row.contains('[') => {
                as_curve(row).is_some_and(|alone| as_curve(found).is_none_or(|found| found == alone))
            }
            // Semicolons between equations join a system.
            Layout::Whole(_) => {
                matches!(self.splitter.0, Some((b';', _)))
                    && !row.contains('"')
                    && cells.iter().all(|cell| cell.contains(['=', '^']))
            }
        }
    }

    /// Whether a row that does not fit the header is a problem by itself.
    fn needs_no_header(&self, row: &str, cells: &[String]) -> bool {
        let is_long_curve = cells.len() > self.names.len() && cells.len() >= 5 && as_curve(row).is_some();
        match self.layout {
            Layout::Classical(_) => self.names.len() == 2,
            Layout::Whole(_) => is_long_curve || row.contains('[') && as_curve(row).is_some(),
            // A list, or a row with other delimiters than the header, has the coefficients in their usual order.
            Layout::Coefficients => {
                let has_label = is_long_curve && self.names.len() == 5;
                self.has_usual_order() && (cells.len() == 1 || row.contains('[') || has_label)
            }
        }
    }

    /// Whether the problems are curves, each coefficient in a column of its own.
    pub(super) fn lists_coefficients(&self) -> bool {
        matches!(self.layout, Layout::Coefficients)
    }

    fn cell<'a>(&self, cells: &'a [String], column: usize) -> Result<&'a str, String> {
        let (cell, name) = (cells.get(column).map_or("", |cell| unmarked(cell)), &self.names[column]);
        match error_value(cell) {
            Some(error) => Err(format!("the column {name} holds {error}")),
            None if cell.trim().is_empty() => Err(format!("the column {name} is empty")),
            None => Ok(cell),
        }
    }

    /// The one value in the column with this name, if the header has that.
    fn value<'a>(&self, cells: &'a [String], name: &str) -> Option<Result<&'a str, String>> {
        let column = self.names.iter().position(|other| other == name);
        let column =
            column.or_else(|| self.names.iter().position(|other| other.eq_ignore_ascii_case(name)))?;
        Some(self.cell(cells, column).and_then(|cell| match self.is_ambiguous(cell.trim()) {
            true => Err(format!("the column {name} holds \"{cell:.40}\"; write a number as -1234 or 3/2")),
            false => Ok(cell.trim().trim_matches('"')),
        }))
    }

    /// Whether a spreadsheet may mean another number than the parser would read. Accountants write −25 as (25),
    /// and where semicolons divide the cells, points divide the thousands.
    fn is_ambiguous(&self, cell: &str) -> bool {
        let is_digits = |text: &str| text.bytes().all(|c| c.is_ascii_digit() || c == b'.');
        let is_bracketed =
            cell.strip_prefix('(').and_then(|cell| cell.strip_suffix(')')).is_some_and(is_digits);
        let has_thousands = matches!(self.splitter.0, Some((b';', _)))
            && cell.rsplit_once('.').is_some_and(|(_, group)| group.len() == 3 && is_digits(group));
        is_bracketed || has_thousands || cell.contains([',', ';', '#', '@'])
    }

    fn coefficients(&self, cells: &[String]) -> Result<String, String> {
        let values = COEFFICIENTS.map(|name| self.value(cells, name));
        let skipped = if values[..3].iter().all(Option::is_none) { 3 } else { 0 };
        let values: Vec<_> =
            values.into_iter().skip(skipped).map(|value| value.unwrap_or(Ok("0"))).try_collect()?;
        Ok(format!("[{}]", values.join(", ")))
    }

    /// `None` if the header does not name the problem's numbers.
    fn classical(&self, cells: &[String], column: usize) -> Result<Option<String>, String> {
        let name = self.cell(cells, column)?.trim();
        let Some((_, letters)) = FAMILIES.iter().find(|(family, _)| family.eq_ignore_ascii_case(name)) else {
            return Ok(Some(name.into()));
        };
        let numbers: Option<Vec<_>> = letters.iter().map(|letter| self.value(cells, letter)).collect();
        numbers
            .map(|numbers| [Ok(name)].into_iter().chain(numbers).process_results(|mut words| words.join(" ")))
            .transpose()
    }
}
