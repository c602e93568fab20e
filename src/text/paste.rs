//! The problem within a line that was pasted from a table or from another system.

use itertools::Itertools;

use super::lexer::tokenize;
use super::limits::MAX_LENGTH;
use super::name::Name;
use super::token::{Located, error_at};
use crate::error::Error;

const QUOTES: [char; 6] = ['"', '\'', '“', '”', '‘', '’'];
const PROMPTS: [&str; 5] = ["sage:", "gp >", ">>>", ">", "?"];
const CONSTRUCTORS: [&str; 7] =
    ["EllipticCurve", "ellinit", "HyperellipticCurve", "Conic", "Curve", "Matrix", "matrix"];
const RATIONALS: [&str; 4] = ["QQ", "Q", "Rationals()", "RationalField()"];

fn is_separator(c: char) -> bool {
    c.is_whitespace() || matches!(c, ',' | ';') || QUOTES.contains(&c)
}

fn cells(text: &str) -> impl Iterator<Item = &str> {
    text.split(is_separator).filter(|cell| !cell.is_empty())
}

/// Whether a line is empty, an empty row of a spreadsheet, or a comment in one of the systems.
pub(crate) fn is_blank(line: &str) -> bool {
    let line = line.trim_matches(is_separator);
    let is_enclosed = |(open, close)| {
        line.starts_with(open) && line.split_once(close).is_some_and(|(_, rest)| rest.is_empty())
    };
    line.is_empty()
        || ["#", "//", "\\\\"].iter().any(|mark| line.starts_with(mark))
        || [("/*", "*/"), ("(*", "*)")].into_iter().any(is_enclosed)
}

/// Whether a line is a title or a header: words, with nothing of a formula or of a row of numbers.
pub(crate) fn is_title(line: &str) -> bool {
    let names = cells(line).map(|cell| cell.to_lowercase().replace('_', "")).collect_vec();
    if names.iter().any(|name| name == "a4" || name == "a6") {
        // Columns in another order, or among others, would be misread.
        let names = names.iter().skip_while(|name| *name == "label").join(" ");
        return names == "a1 a2 a3 a4 a6" || names == "a4 a6";
    }
    let words = line.split(|c: char| !c.is_alphabetic()).filter(|word| word.chars().count() >= 4).count();
    let is_formula = line.contains(['=', '^', '+', '*', '[', '{', '@', '\\', '²', '³'])
        || line.chars().tuple_windows().any(|(a, b)| a.is_alphanumeric() && b == '(')
        || words == 1 && line.contains(['-', '−']);
    words > 0 && !is_formula && cells(line).filter(|cell| is_number(cell)).count() < 2
}

fn is_number(cell: &str) -> bool {
    let digits = cell.strip_prefix(['-', '−', '+']).unwrap_or(cell);
    digits.starts_with(|c: char| c.is_ascii_digit())
        && digits.chars().all(|c| matches!(c, '0'..='9' | '/' | '.'))
}

fn is_identifier(text: &str) -> bool {
    text.starts_with(char::is_alphabetic) && text.chars().all(|c| c.is_alphanumeric() || c == '_')
}

fn inside(text: &str, open: char, close: char) -> Option<&str> {
    Some(text.strip_prefix(open)?.strip_suffix(close)?.trim())
}

/// The numbers of a row that holds nothing else.
fn numbers(text: &str) -> Option<Vec<&str>> {
    let text = inside(text, '(', ')').or_else(|| inside(text, '{', '}')).unwrap_or(text);
    (cells(text).all(is_number) && is_plain_row(text))
        .then(|| cells(text).collect_vec())
        .filter(|row| row.len() > 1)
}

/// Whether the separators of a row can be dropped. An empty cell would move the later ones, and a comma
/// beside semicolons is a decimal one.
fn is_plain_row(text: &str) -> bool {
    let text = text.trim_matches(is_separator);
    !(text.contains(',') && text.contains(';'))
        && text.split([',', ';']).all(|cell| cells(cell).next().is_some())
}

/// Whether the first argument of a constructor is Q, or a space that is not over another field.
fn is_over_rationals(argument: &str) -> bool {
    let field = argument.split_once('(').map(|(_, rest)| rest.strip_suffix(')').unwrap_or(rest));
    // Sage's AA is the field of real algebraic numbers.
    let is_space = argument.starts_with(['P', 'A']) && argument != "AA";
    RATIONALS.contains(&argument) || is_space && field.is_none_or(|field| RATIONALS.contains(&field))
}

/// What follows a curve's label, such as `37a1`, `37.a1` or `37 a 1`, at the start of a row.
fn after_label(text: &str) -> Option<&str> {
    fn skip(text: &str, is_part: fn(char) -> bool) -> Option<&str> {
        let text = text.trim_start_matches(|c| is_separator(c) || c == '.');
        text.starts_with(is_part).then(|| text.trim_start_matches(is_part))
    }
    let class = skip(text.strip_prefix('[').unwrap_or(text), |c| c.is_ascii_digit())?;
    let rest = skip(skip(class, |c| c.is_ascii_alphabetic())?, |c| c.is_ascii_digit())?;
    rest.chars().next().is_none_or(|c| is_separator(c) || c == ':').then_some(rest)
}

/// The coefficients in a row of Cremona's tables or of the LMFDB.
fn labelled_curve(text: &str) -> Option<Vec<&str>> {
    let rest = after_label(text)?;
    let lists = rest.split('[').skip(1).filter_map(|part| Some(part.split_once(']')?.0));
    lists.chain([rest]).filter_map(numbers).find(|row| row.len() == 5)
}

/// Without the quotes and empty cells that a spreadsheet adds.
fn unquoted(text: &str) -> &str {
    let text = text.trim().trim_end_matches(|c: char| c.is_whitespace() || matches!(c, ',' | ';'));
    let inner = text.strip_prefix(QUOTES).and_then(|text| text.strip_suffix(QUOTES));
    inner.filter(|inner| !inner.contains(QUOTES)).map_or(text, str::trim)
}

/// The value in a statement, without the prompt, the name that it is given and what ends it.
fn value(statement: &str) -> &str {
    let text = PROMPTS.iter().find_map(|prompt| statement.strip_prefix(prompt)).unwrap_or(statement);
    // Only after a semicolon is `//` sure not to be a division.
    let is_before_comment = |(_, rest): &(&str, &str)| is_blank(rest);
    let text = text.split_once(';').filter(is_before_comment).map_or(text, |(text, _)| text);
    let text = text.trim().trim_end_matches(':');
    let mut text = text.strip_suffix("(homogenize, simplify)").unwrap_or(text).trim_end();
    // Mathematica's `In[1]:= f = …` names twice.
    for _ in 0..2 {
        let Some((name, rest)) = text.split_once('=').filter(|(_, rest)| !rest.starts_with('=')) else {
            break;
        };
        let (name, rest) = (name.trim(), rest.trim());
        let is_object = rest.starts_with('[')
            || rest.split(';').next().is_some_and(|first| first.contains("=="))
            || CONSTRUCTORS.iter().any(|constructor| rest.starts_with(constructor));
        let is_name = name.ends_with(':') || name.starts_with('%') || name.starts_with("Out[");
        if is_name && !name.contains(['+', '-', '^', ';']) || is_object && is_identifier(name) {
            text = rest;
        }
    }
    text
}

type Tokens = Result<Vec<Located>, Error>;

/// The tokens of `text`, with other columns.
fn moved(text: &str, declared: &[Name], column: impl Fn(usize) -> usize) -> Tokens {
    match tokenize(text, declared) {
        Ok(tokens) => Ok(tokens.into_iter().map(|(token, old)| (token, column(old))).collect()),
        Err(Error::Parse { column: old, message }) => Err(error_at(column(old), message)),
        other => other,
    }
}

fn joined(mut first: Vec<Located>, second: Vec<Located>) -> Vec<Located> {
    first.splice(first.len() - 1.., second);
    first
}

/// A line. The arguments of its methods are parts of it.
struct Pasted<'a> {
    line: &'a str,
    declared: &'a [Name],
}

impl Pasted<'_> {
    /// The number of characters before a part.
    fn offset(&self, part: &str) -> usize {
        self.line[..part.as_ptr().addr() - self.line.as_ptr().addr()].chars().count()
    }

    fn refuse(&self, part: &str, message: &str) -> Tokens {
        Err(error_at(self.offset(part) + 1, message))
    }

    /// Reads `text`, which stands for `part` character by character.
    fn in_place(&self, part: &str, text: &str) -> Tokens {
        let offset = self.offset(part);
        if offset == 0 {
            tokenize(text, self.declared)
        } else {
            moved(text, self.declared, |column| column + offset)
        }
    }

    /// Reads `text`, which stands for `part` as a whole.
    fn rewritten(&self, part: &str, text: &str) -> Tokens {
        let offset = self.offset(part);
        moved(text, self.declared, |_| offset + 1)
    }

    fn equations(&self, list: &str) -> Tokens {
        self.in_place(list, &list.replace(',', ";"))
    }

    fn other_field(&self, field: &str) -> Tokens {
        self.refuse(field, "the field must be Q or Q(t)")
    }

    /// How Sage and Magma print a curve: `… defined by EQUATIONS`, with `over FIELD` on either side.
    fn description(&self, before: &str, after: &str) -> Tokens {
        let (equations, field) = after.split_once(" over ").unzip();
        let field = field.or_else(|| before.split_once(" over ").map(|(_, field)| field));
        match field.map(str::trim) {
            Some(field) if !field.ends_with("Rational Field") || field.contains("Number Field") => {
                self.other_field(field)
            }
            _ => self.equations(equations.unwrap_or(after)),
        }
    }

    /// The arguments of a constructor, which may begin with the field or the ambient space.
    fn call(&self, constructor: &str, mut arguments: &str) -> Tokens {
        if let Some((first, rest)) =
            arguments.split_once(',').map(|(first, rest)| (first.trim(), rest.trim()))
            && first.starts_with(char::is_uppercase)
            && is_identifier(first.split('(').next().unwrap_or(first))
        {
            if !is_over_rationals(first) {
                return self.other_field(first);
            }
            arguments = rest;
        }
        let mut list = inside(arguments, '[', ']');
        if let Some((field, rest)) = list.and_then(|list| list.split_once('|')) {
            if !RATIONALS.contains(&field.trim()) {
                return self.other_field(field);
            }
            list = Some(rest);
        }
        match (constructor, list) {
            ("Conic", Some(list)) => match numbers(list).as_deref() {
                Some([a, b, c]) => self.rewritten(list, &format!("({a})x^2 + ({b})y^2 + ({c})z^2")),
                _ => self.refuse(
                    list,
                    "only a list of three numbers means the same everywhere; give the equation",
                ),
            },
            ("Curve", Some(list)) => self.equations(list),
            ("HyperellipticCurve", None) if !arguments.contains(['y', ',']) => {
                Ok(joined(self.rewritten(arguments, "y^2 =")?, self.in_place(arguments, arguments)?))
            }
            ("HyperellipticCurve", _) => self.refuse(arguments, "give the equation y^2 + h(x)*y = f(x)"),
            (_, Some(list)) => {
                let rest = &arguments[list.as_ptr().addr() - arguments.as_ptr().addr()..];
                Ok(joined(self.rewritten(arguments, "[")?, self.in_place(rest, rest)?))
            }
            _ => self.bare(unquoted(arguments)),
        }
    }

    fn bare(&self, text: &str) -> Tokens {
        let list = inside(text, '{', '}').filter(|list| list.contains(',') && !list.contains('\\'));
        if let Some(row) = numbers(text).or_else(|| labelled_curve(text)) {
            self.rewritten(text, &format!("[{}]", row.join(",")))
        } else if after_label(text).is_some_and(str::is_empty) {
            self.refuse(text, "conica has no table of curves; give the coefficients in place of the label")
        } else if list.is_some_and(|list| list.starts_with('{')) {
            self.in_place(text, &text.replace('{', "[").replace('}', "]"))
        } else if let Some(list) = list.or_else(|| inside(text, '[', ']').filter(|list| list.contains('='))) {
            self.equations(list)
        } else {
            self.in_place(text, text)
        }
    }

    fn problem(&self, text: &str) -> Tokens {
        let call = |constructor: &'static str| {
            Some((constructor, inside(text.strip_prefix(constructor)?, '(', ')')?))
        };
        if text.contains('d')
            && let Some((before, after)) = text.split_once("defined by")
        {
            self.description(before, after)
        } else if let Some((constructor, arguments)) = CONSTRUCTORS.into_iter().find_map(call) {
            self.call(constructor, arguments)
        } else {
            self.bare(text)
        }
    }
}

/// The tokens of the problem in conica's own notation, with their columns in the line.
pub(super) fn tokenize_pasted(line: &str, declared: &[Name]) -> Tokens {
    if line.len() > MAX_LENGTH {
        return tokenize(line, declared);
    }
    let (pasted, text) = (Pasted { line, declared }, unquoted(line.split('#').next().unwrap_or(line)));
    let mut dollars = text.match_indices('$').filter(|(at, _)| !text[at + 1..].starts_with('.'));
    if let (Some((at, _)), None) = (dollars.next(), dollars.next())
        && at + 1 < text.len()
    {
        return pasted.refuse(&text[at..], "ambiguous: this $ is not closed; is it a variable of the shell?");
    }
    let Some((problem, point)) = text.find('@').map(|at| text.split_at(at)) else {
        return pasted.problem(value(text));
    };
    Ok(joined(pasted.problem(value(problem))?, pasted.in_place(point, point)?))
}
