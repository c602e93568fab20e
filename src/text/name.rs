//! The names of variables, and the words that stand for them in a text.

use std::fmt::{self, Debug, Display, Formatter};

use itertools::Itertools;

use super::limits::MAX_NAME;

/// The Greek letters that TeX has commands for.
#[rustfmt::skip]
const GREEK: [(&str, char); 34] = [
    ("alpha", 'α'), ("beta", 'β'), ("gamma", 'γ'), ("delta", 'δ'), ("epsilon", 'ε'), ("zeta", 'ζ'), ("eta", 'η'),
    ("theta", 'θ'), ("iota", 'ι'), ("kappa", 'κ'), ("lambda", 'λ'), ("mu", 'μ'), ("nu", 'ν'), ("xi", 'ξ'),
    ("pi", 'π'), ("rho", 'ρ'), ("sigma", 'σ'), ("tau", 'τ'), ("upsilon", 'υ'), ("phi", 'φ'), ("chi", 'χ'),
    ("psi", 'ψ'), ("omega", 'ω'), ("Gamma", 'Γ'), ("Delta", 'Δ'), ("Theta", 'Θ'), ("Lambda", 'Λ'), ("Xi", 'Ξ'),
    ("Pi", 'Π'), ("Sigma", 'Σ'), ("Upsilon", 'Υ'), ("Phi", 'Φ'), ("Psi", 'Ψ'), ("Omega", 'Ω'),
];

/// Second shapes of some of them: TeX's command, the character, and the letter.
const VARIANTS: [(&str, char, char); 5] = [
    ("varepsilon", 'ϵ', 'ε'),
    ("vartheta", 'ϑ', 'θ'),
    ("varrho", 'ϱ', 'ρ'),
    ("varphi", 'ϕ', 'φ'),
    // The micro sign of a keyboard.
    ("mu", '\u{b5}', 'μ'),
];

/// So many letters in a row are a word, and not a product of names.
pub(super) const WORD: usize = 5;

/// Whether a short run of letters is a product whatever it spells, since each of them is declared.
pub(super) fn is_declared_product(letters: &str, declared: &[Name]) -> bool {
    letters.len() < WORD && letters.chars().all(|letter| declared.contains(&Name::letter(letter)))
}

/// The Greek letter that is spelled so.
pub(super) fn greek_of_word(word: &str) -> Option<char> {
    GREEK.iter().find(|(spelling, _)| *spelling == word).map(|&(_, letter)| letter)
}

/// The Greek letter of a TeX command, without its backslash.
pub(super) fn greek_of_command(command: &str) -> Option<char> {
    greek_of_word(command)
        .or_else(|| VARIANTS.iter().find(|variant| variant.0 == command).map(|variant| variant.2))
}

/// The Greek letter that a character shows.
pub(super) fn greek_of_char(c: char) -> Option<char> {
    spelling(c).map(|_| c).or_else(|| VARIANTS.iter().find(|variant| variant.1 == c).map(|variant| variant.2))
}

fn spelling(greek: char) -> Option<&'static str> {
    GREEK.iter().find(|(_, letter)| *letter == greek).map(|&(spelling, _)| spelling)
}

/// A letter or a word, with an optional index. The derived order is the natural one: x, x1, x2, x10, y, and then
/// the Greek letters by their own alphabet.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Name {
    /// UTF-8, filled up with zeros. A Greek letter is held as itself and printed as its word.
    stem: [u8; MAX_NAME],
    pub index: Option<u32>,
}

impl Name {
    /// The default parameter.
    pub(crate) const T: Self = Self::letter('t');

    pub(crate) const fn letter(letter: char) -> Self {
        let mut stem = [0; MAX_NAME];
        letter.encode_utf8(&mut stem);
        Self { stem, index: None }
    }

    pub(crate) const fn with_index(self, index: Option<u32>) -> Self {
        Self { index, ..self }
    }

    /// The name that a programming language would see in `text`, if it is not too long. Digits after its last
    /// letter, with or without an underscore, are the index.
    pub(super) fn of_identifier(text: &str) -> Option<Self> {
        let is_identifier = text.starts_with(|c: char| c.is_ascii_alphabetic())
            && text.ends_with(|c: char| c.is_ascii_alphanumeric())
            && text.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
        let (front, digits) = text.split_at(text.trim_end_matches(|c: char| c.is_ascii_digit()).len());
        let front = front.strip_suffix('_').unwrap_or(front);
        let has_index = !digits.is_empty() && front.ends_with(|c: char| c.is_ascii_alphabetic());
        let (word, index) = if has_index { (front, Some(digits.parse().ok()?)) } else { (text, None) };
        let mut stem = [0; MAX_NAME];
        stem.get_mut(..word.len()).filter(|_| is_identifier)?.copy_from_slice(word.as_bytes());
        Some(greek_of_word(word).map_or(Self { stem, index }, Self::letter).with_index(index))
    }

    /// The letter, if the name is one Latin letter and no more.
    pub(crate) fn as_letter(&self) -> Option<char> {
        (self.stem[1] == 0 && self.index.is_none()).then(|| self.stem[0].into())
    }

    /// The name without its index, as it is printed.
    fn word(&self) -> &str {
        let length = self.stem.iter().position(|&byte| byte == 0).unwrap_or(MAX_NAME);
        let stem = str::from_utf8(&self.stem[..length]).expect("a stem is made from a string");
        stem.chars().next().filter(|c| !c.is_ascii()).and_then(spelling).unwrap_or(stem)
    }
}

impl Display for Name {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_str(self.word())?;
        self.index.map_or(Ok(()), |index| write!(f, "{index}"))
    }
}

impl Debug for Name {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        Display::fmt(self, f)
    }
}

/// The words that are names in one text, and not products of letters. They have no index, and the longest is first.
#[derive(Default)]
pub(super) struct Vocabulary(Vec<Name>);

impl Vocabulary {
    /// The words of the declared names, and of the Greek letters that `text` has.
    ///
    /// A short word whose letters are all declared is a product. So are mu, nu and xi, unless the text has some
    /// Greek letter for certain. Pi is a number unless it is declared.
    pub(super) fn new(text: &str, declared: &[Name]) -> Self {
        let (mut certain, mut doubtful) = (Vec::new(), Vec::new());
        let is_of_word = |byte: &u8| byte.is_ascii_alphabetic() || *byte == b'\\';
        let has_word = || text.as_bytes().windows(2).any(|pair| pair.iter().all(is_of_word));
        let text = if text.is_ascii() && !has_word() { "" } else { text.split('#').next().unwrap_or(text) };
        for piece in
            text.split(|c: char| !c.is_ascii_alphabetic() && c != '\\').filter(|piece| piece.len() > 1)
        {
            let mut words = piece.split('\\');
            let bare = words.next().unwrap_or(piece);
            let letter = greek_of_word(bare).filter(|_| !is_declared_product(bare, declared));
            if bare.len() > 2 {
                certain.extend(letter);
            } else {
                doubtful.extend(letter);
            }
            certain.extend(words.filter_map(greek_of_command));
        }
        certain.extend(text.chars().filter(|c| !c.is_ascii()).filter_map(greek_of_char));
        doubtful.retain(|_| !certain.is_empty());
        let greek =
            certain.into_iter().chain(doubtful).filter(|&letter| !is_pi(letter)).unique().map(Name::letter);
        let words =
            declared.iter().map(|name| name.with_index(None)).filter(|name| name.as_letter().is_none());
        Self(words.chain(greek).sorted_by_key(|name| std::cmp::Reverse(name.word().len())).collect())
    }

    /// The longest word that `text` begins with, and its length.
    pub(super) fn longest(&self, text: &[char]) -> Option<(Name, usize)> {
        let begins = |word: &str| word.chars().eq(text.iter().copied().take(word.len()));
        self.0.iter().find(|name| begins(name.word())).map(|name| (*name, name.word().len()))
    }

    /// Whether a Greek letter is a name here.
    pub(super) fn has(&self, greek: char) -> bool {
        !is_pi(greek) || self.0.contains(&Name::letter(greek))
    }
}

fn is_pi(letter: char) -> bool {
    matches!(letter, 'π' | 'Π')
}
