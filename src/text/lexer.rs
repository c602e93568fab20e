//! Splits a problem into tokens, folding the many spellings of each into one.

use malachite::Integer;

use super::ambiguity::{Mark, Spelling, word_fault};
use super::limits::{MAX_DIGITS, MAX_LENGTH};
use super::token::{Located, Name, Token, error_at};
use crate::error::Error;

#[derive(Default)]
struct Lexer {
    chars: Vec<char>,
    next: usize,
    tokens: Vec<Located>,
    marks: Vec<(Mark, usize)>,
    is_tex: bool,
    /// How many arguments `\frac` still awaits inside the innermost bracket.
    awaited: usize,
    /// The same for each bracket around that one.
    awaited_outside: Vec<usize>,
}

fn digit_in(digits: &str, c: char) -> Option<char> {
    digits.chars().zip('0'..='9').find(|(digit, _)| *digit == c).map(|(_, plain)| plain)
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
    let mut lexer = Lexer { chars: text.chars().collect(), ..Lexer::default() };
    let mut end = 1;
    while let Some(c) = lexer.peek(0).filter(|&c| c != '#') {
        lexer.token(c)?;
        if !c.is_whitespace() {
            end = lexer.next + 1;
        }
    }
    lexer.tokens.push((Token::End, end));
    Spelling { chars: &lexer.chars, tokens: &lexer.tokens, marks: &lexer.marks, is_tex: lexer.is_tex }
        .check()?;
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
        if self.awaited > 0 && c.is_ascii_alphanumeric() {
            return self.argument(c, column);
        }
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
            '$' => {
                self.eat('$');
                return self.mark_tex(Mark::Dollar, column);
            }
            '\t' | '\n' | '\r' => {
                self.marks.push((Mark::Gap, column));
                return Ok(());
            }
            '\u{200b}' | '\u{2062}' | '\u{feff}' => return Ok(()),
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
        match symbol {
            '(' | '{' => self.awaited_outside.push(std::mem::take(&mut self.awaited).saturating_sub(1)),
            ')' | '}' => self.awaited = self.awaited_outside.pop().unwrap_or(0),
            _ => {}
        }
        self.tokens.push((Token::Symbol(symbol), column));
        Ok(())
    }

    /// Without braces, TeX takes one digit or letter for an argument: `\frac12` is 1/2.
    fn argument(&mut self, c: char, column: usize) -> Result<(), Error> {
        let token = c.to_digit(10).map_or(Token::Name(Name(c, None)), |digit| Token::Number(digit.into(), 0));
        self.tokens.push((token, column));
        (self.next, self.awaited) = (self.next + 1, self.awaited - 1);
        // `\frac 26{13}` looks like two arguments, and is three.
        let is_second_digit = c.is_ascii_digit() && self.chars[self.next - 2].is_ascii_digit();
        let has_group =
            is_second_digit && self.chars[self.next..].iter().find(|c| !c.is_whitespace()) == Some(&'{');
        let goes_on = self.peek(0).is_some_and(|c| c.is_ascii_digit() || c == '.' || c == '_');
        if self.awaited == 0 && (goes_on || has_group) {
            return Err(error_at(
                column,
                "ambiguous: TeX takes one character for each argument of \\frac; put both in braces",
            ));
        }
        Ok(())
    }

    fn mark_tex(&mut self, mark: Mark, column: usize) -> Result<(), Error> {
        self.is_tex = true;
        self.marks.push((mark, column));
        Ok(())
    }

    fn number(&mut self, column: usize) -> Result<(), Error> {
        let mut digits = self.take(plain_digit);
        let whole = digits.len();
        let has_point = self.eat('.');
        if has_point {
            digits += &self.take(plain_digit);
        }
        // gp prints 1.5 E-7.
        let space = usize::from(has_point && self.peek(0) == Some(' '));
        if let ['e' | 'E', '0'..='9', ..] | ['e' | 'E', '+' | '-' | '−', '0'..='9', ..] =
            self.chars[self.next + space..]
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
        if let Some(fault) = word_fault(&letters) {
            return Err(error_at(column, fault));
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
        self.is_tex = true;
        let token = match self.take(letter).as_str() {
            "frac" | "dfrac" | "tfrac" => {
                // It may itself be an argument.
                self.awaited = self.awaited.saturating_sub(1) + 2;
                Token::Fraction
            }
            "cdot" | "times" => Token::Symbol('*'),
            "left" | "right" => return Ok(()),
            "quad" => return self.mark_tex(Mark::Gap, column),
            "" if ",;:! ".chars().any(|space| self.eat(space)) => return Ok(()),
            "" if "()[]".chars().any(|bracket| self.eat(bracket)) => {
                return self.mark_tex(Mark::Delimiter, column);
            }
            name => return Err(error_at(column, format!("'\\{name:.20}' is not supported"))),
        };
        self.tokens.push((token, column));
        Ok(())
    }
}
