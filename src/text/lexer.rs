//! Splits a problem into tokens, folding the many spellings of each into one.

use malachite::Integer;

use super::ambiguity::{Mark, Spelling, function_fault, word_fault};
use super::limits::{MAX_DIGITS, MAX_LENGTH};
use super::name::{Name, Vocabulary, greek_of_char, greek_of_command, is_declared_product};
use super::token::{Located, Token, error_at};
use crate::error::Error;

#[derive(Default)]
struct Lexer {
    chars: Vec<char>,
    declared: Vec<Name>,
    vocabulary: Vocabulary,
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

/// The tokens of a text in which the `declared` names may be words.
pub(super) fn tokenize(text: &str, declared: &[Name]) -> Result<Vec<Located>, Error> {
    if text.len() > MAX_LENGTH {
        return Err(error_at(1, format!("the problem is longer than the limit of {MAX_LENGTH} bytes")));
    }
    let vocabulary = Vocabulary::new(text, declared);
    let chars = if text.is_ascii() { text.bytes().map(char::from).collect() } else { text.chars().collect() };
    let tokens = Vec::with_capacity(text.len().min(64) + 1);
    let mut lexer = Lexer { chars, declared: declared.to_vec(), vocabulary, tokens, ..Lexer::default() };
    let mut end = 1;
    while let Some(c) = lexer.peek(0).filter(|&c| c != '#') {
        if c == ' ' {
            lexer.next += 1;
            continue;
        }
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
                self.tokens.push((Token::Name(Name::letter('x').with_index(Some(index))), column));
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
                let fault =
                    || format!("unexpected {c:?}: a name is a Latin or Greek letter with optional digits");
                return self.greek(greek_of_char(c).ok_or_else(|| error_at(column, fault()))?, column);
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
        let token =
            c.to_digit(10).map_or(Token::Name(Name::letter(c)), |digit| Token::Number(digit.into(), 0));
        self.next += 1;
        self.push_argument(token, column)
    }

    fn push_argument(&mut self, token: Token, column: usize) -> Result<(), Error> {
        self.tokens.push((token, column));
        self.awaited -= 1;
        // `\frac 26{13}` looks like two arguments, and is three.
        let is_second_digit = matches!(self.chars[..self.next], [.., '0'..='9', '0'..='9']);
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
        let rest = &self.chars[self.next..];
        let whole = rest.iter().take_while(|c| c.is_ascii_digit()).count();
        if whole < 20 && !matches!(rest.get(whole), Some('.' | 'e' | 'E')) {
            let word = rest[..whole].iter().fold(0, |n, &c| 10 * n + (u64::from(c) - u64::from('0')));
            self.tokens.push((Token::Number(word.into(), 0), column));
            self.next += whole;
            return Ok(());
        }
        let mut digits = self.take(plain_digit);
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

    /// A run of letters is a product of words of the vocabulary and of single letters. The last may have an index.
    fn names(&mut self, column: usize) -> Result<(), Error> {
        let rest = &self.chars[self.next..];
        if let Some((word, length)) = self.vocabulary.longest(rest) {
            let run: String = rest.iter().take(length + 4).map_while(|&c| letter(c)).collect();
            if let Some(fault) = function_fault(&run).filter(|_| run.len() > length) {
                return Err(error_at(column, fault));
            }
            self.next += length;
            return self.push_name(word, column, column);
        }
        if !rest.get(1).is_some_and(char::is_ascii_alphabetic) {
            self.next += 1;
            return self.push_name(Name::letter(rest[0]), column, column);
        }
        let is_single = |&(i, _): &(usize, char)| self.vocabulary.longest(&rest[i..]).is_none();
        let run = rest.iter().map_while(|&c| letter(c)).enumerate();
        let letters: String = run.take_while(is_single).map(|(_, c)| c).collect();
        self.next += letters.len();
        let is_product = is_declared_product(&letters, &self.declared);
        let fault = if is_product { function_fault(&letters) } else { word_fault(&letters) };
        if let Some(fault) = fault {
            return Err(error_at(column, fault));
        }
        // Magma's sign of equality.
        if letters == "eq" && self.peek(0) == Some(' ') && self.chars[..column - 1].ends_with(&[' ']) {
            self.tokens.push((Token::Symbol('='), column));
            return Ok(());
        }
        let mut names = letters.chars().map(Name::letter);
        let last = names.next_back().expect("the run begins with a letter that begins no word");
        self.tokens.extend(names.map(Token::Name).zip(column..));
        self.push_name(last, column + letters.len() - 1, column)
    }

    /// A Greek letter that was written as itself or as TeX's command.
    fn greek(&mut self, letter: char, column: usize) -> Result<(), Error> {
        match function_fault("pi").filter(|_| !self.vocabulary.has(letter)) {
            Some(fault) => Err(error_at(column, fault)),
            None if self.awaited > 0 => self.push_argument(Token::Name(Name::letter(letter)), column),
            None => self.push_name(Name::letter(letter), column, column),
        }
    }

    /// Adds a name, with the index that comes next if one does. A fault is put down to the `start` of the run.
    fn push_name(&mut self, name: Name, column: usize, start: usize) -> Result<(), Error> {
        if self.peek(0).is_none_or(|c| c.is_ascii() && !matches!(c, '_' | '[' | '0'..='9')) {
            self.tokens.push((Token::Name(name), column));
            return Ok(());
        }
        let marked = self.eat('_');
        let (open, close) = if marked { ('{', '}') } else { ('[', ']') };
        let braced = self.eat(open);
        let digits = self.take(plain_digit) + &self.take(lowered_digit);
        let index = digits.parse().ok();
        if (marked || braced || !digits.is_empty()) && index.is_none() || braced && !self.eat(close) {
            return Err(error_at(start, "expected an index of at most 9 digits, as in x1, x_1 or x[1]"));
        }
        self.tokens.push((Token::Name(name.with_index(index)), column));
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
            name => {
                let fault = || error_at(column, format!("'\\{name:.20}' is not supported"));
                return self.greek(greek_of_command(name).ok_or_else(fault)?, column);
            }
        };
        self.tokens.push((token, column));
        Ok(())
    }
}
