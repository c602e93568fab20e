//! Splits a problem into tokens, folding the many spellings of each into one.

use malachite::Integer;

use super::expand::MAX_DIGITS;
use super::{MAX_LENGTH, error_at};
use crate::error::Error;

/// A letter with an optional index. The derived order is the natural one: x, x1, x2, x10, y.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Name(pub char, pub Option<u32>);

impl std::fmt::Display for Name {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}", self.0)?;
        self.1.map_or(Ok(()), |index| write!(f, "{index}"))
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Token {
    /// Digits, and how many of them follow the decimal point.
    Number(Integer, u64),
    Name(Name),
    /// One of `+ - * / ^ = ( ) [ ] { } , : ; @`.
    Symbol(char),
    /// LaTeX's `\frac`.
    Fraction,
    End,
}

/// A token and its column.
pub(super) type Located = (Token, usize);

const FUNCTIONS: [&str; 13] =
    ["sqrt", "sin", "cos", "tan", "sinh", "cosh", "tanh", "exp", "log", "ln", "abs", "mod", "pi"];

/// So many letters in a row are a word, and not a product of names.
const WORD: usize = 5;

struct Lexer {
    chars: Vec<char>,
    next: usize,
    tokens: Vec<Located>,
}

fn digit_in(digits: &str, c: char) -> Option<char> {
    digits.chars().position(|digit| digit == c).map(|value| char::from(b'0' + value as u8))
}

fn plain_digit(c: char) -> Option<char> {
    c.is_ascii_digit().then_some(c)
}

fn raised_digit(c: char) -> Option<char> {
    digit_in("⁰¹²³⁴⁵⁶⁷⁸⁹", c)
}

fn lowered_digit(c: char) -> Option<char> {
    if c.is_ascii() { None } else { digit_in("₀₁₂₃₄₅₆₇₈₉", c) }
}

fn letter(c: char) -> Option<char> {
    c.is_ascii_alphabetic().then_some(c)
}

pub(super) fn tokenize(text: &str) -> Result<Vec<Located>, Error> {
    if text.len() > MAX_LENGTH {
        return Err(error_at(1, format!("the problem is longer than the limit of {MAX_LENGTH} bytes")));
    }
    let mut lexer = Lexer { chars: text.chars().collect(), next: 0, tokens: Vec::with_capacity(64) };
    let mut end = 1;
    while let Some(c) = lexer.peek(0).filter(|&c| c != '#') {
        lexer.token(c)?;
        if !c.is_whitespace() {
            end = lexer.next + 1;
        }
    }
    lexer.tokens.push((Token::End, end));
    Ok(lexer.tokens)
}

impl Lexer {
    fn peek(&self, ahead: usize) -> Option<char> {
        self.chars.get(self.next + ahead).copied()
    }

    fn eat(&mut self, c: char) -> bool {
        let found = self.peek(0) == Some(c);
        self.next += usize::from(found);
        found
    }

    fn take(&mut self, read: fn(char) -> Option<char>) -> String {
        let run: String = self.chars[self.next..].iter().map_while(|&c| read(c)).collect();
        self.next += run.len();
        run
    }

    fn token(&mut self, c: char) -> Result<(), Error> {
        let column = self.next + 1;
        if c.is_ascii_digit() || c == '.' {
            return self.number(column);
        }
        if c.is_ascii_alphabetic() {
            return self.names(column);
        }
        if !c.is_ascii() && (c == '⁻' || raised_digit(c).is_some()) {
            self.tokens.push((Token::Symbol('^'), column));
            if self.eat('⁻') {
                self.tokens.push((Token::Symbol('-'), column));
            }
            let digits = self.take(raised_digit);
            return self.push_number(&digits, 0, column);
        }
        self.next += 1;
        let symbol = match c {
            '*' if self.eat('*') => '^',
            '=' => {
                self.eat('=');
                '='
            }
            '&' if self.eat('&') => ';',
            '+' | '-' | '*' | '/' | '^' | '(' | ')' | '[' | ']' | '{' | '}' | ',' | ':' | ';' | '@' => c,
            '−' | '–' | '—' | '‐' | '‑' => '-',
            '·' | '×' | '⋅' | '∙' | '∗' => '*',
            '÷' | '∕' | '⁄' => '/',
            '\\' => return self.command(column),
            // Magma prints a variable that has no name as $.1, while LaTeX would end in another $.
            '$' if self.chars.last() != Some(&'$') && self.eat('.') => {
                let index =
                    self.take(plain_digit).parse().map_err(|_| error_at(column, "expected an index"))?;
                self.tokens.push((Token::Name(Name('x', Some(index))), column));
                return Ok(());
            }
            '$' | '\u{200b}' | '\u{2062}' | '\u{feff}' => return Ok(()),
            _ if c.is_whitespace() => return Ok(()),
            '\u{fffd}' => return Err(error_at(column, "the text is not valid UTF-8; save it as UTF-8")),
            _ if c.is_alphabetic() => {
                return Err(error_at(
                    column,
                    format!("unexpected {c:?}: a name is a Latin letter with optional digits"),
                ));
            }
            _ => return Err(error_at(column, format!("unexpected {c:?}"))),
        };
        self.tokens.push((Token::Symbol(symbol), column));
        Ok(())
    }

    fn number(&mut self, column: usize) -> Result<(), Error> {
        let mut digits = self.take(plain_digit);
        let whole = digits.len();
        if self.eat('.') {
            digits += &self.take(plain_digit);
        }
        let is_digit = |ahead| self.peek(ahead).is_some_and(|c| c.is_ascii_digit());
        if matches!(self.peek(0), Some('e' | 'E'))
            && (is_digit(1) || matches!(self.peek(1), Some('+' | '-')) && is_digit(2))
        {
            return Err(error_at(
                self.next + 1,
                "ambiguous: write 2*10^5 for a power of ten, or 2*e5 for a variable",
            ));
        }
        self.push_number(&digits, (digits.len() - whole) as u64, column)
    }

    fn push_number(&mut self, digits: &str, decimals: u64, column: usize) -> Result<(), Error> {
        if digits.len() > MAX_DIGITS {
            return Err(error_at(
                column,
                format!("the number is longer than the limit of {MAX_DIGITS} digits"),
            ));
        }
        let number = digits.parse::<u64>().map(Integer::from).or_else(|_| digits.parse());
        self.tokens.push((
            Token::Number(number.map_err(|()| error_at(column, "expected digits"))?, decimals),
            column,
        ));
        Ok(())
    }

    /// A run of letters is a product of names, the last of which may have an index.
    fn names(&mut self, column: usize) -> Result<(), Error> {
        let letters = self.take(letter);
        if let Some(function) = FUNCTIONS.iter().find(|function| letters.eq_ignore_ascii_case(function)) {
            return Err(error_at(
                column,
                format!(
                    "'{function}' is not supported: an equation is a polynomial with rational coefficients"
                ),
            ));
        }
        if letters.len() >= WORD {
            return Err(error_at(
                column,
                format!(
                    "unexpected word '{letters:.20}': a name is one letter with optional digits, and a comment begins with #"
                ),
            ));
        }
        // Magma's sign of equality.
        if letters == "eq" && self.peek(0) == Some(' ') && self.chars[..column - 1].ends_with(&[' ']) {
            self.tokens.push((Token::Symbol('='), column));
            return Ok(());
        }
        let marked = self.eat('_');
        let (open, close) = if marked { ('{', '}') } else { ('[', ']') };
        let braced = self.eat(open);
        let digits = self.take(plain_digit) + &self.take(lowered_digit);
        let mut index = digits.parse().ok();
        if (marked || braced || !digits.is_empty()) && index.is_none() || braced && !self.eat(close) {
            return Err(error_at(column, "expected an index of at most 9 digits, as in x1, x_1 or x[1]"));
        }
        for (offset, letter) in letters.char_indices() {
            let index = index.take_if(|_| offset + 1 == letters.len());
            self.tokens.push((Token::Name(Name(letter, index)), column + offset));
        }
        Ok(())
    }

    /// What follows a backslash.
    fn command(&mut self, column: usize) -> Result<(), Error> {
        let token = match self.take(letter).as_str() {
            "frac" | "dfrac" | "tfrac" => Token::Fraction,
            "cdot" | "times" => Token::Symbol('*'),
            "left" | "right" | "quad" => return Ok(()),
            "" if ",;:! ()[]".chars().any(|mark| self.eat(mark)) => return Ok(()),
            name => return Err(error_at(column, format!("'\\{name:.20}' is not supported"))),
        };
        self.tokens.push((token, column));
        Ok(())
    }
}
