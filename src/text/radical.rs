//! Expressions with one square root, which is read as one more variable.

use super::name::Name;
use crate::error::Error;

/// The name that stands for the root.
pub(crate) const ROOT: Name = Name::letter('r').with_index(Some(999_999_999));

/// What is under the first `sqrt(…)`.
pub(crate) fn radicand(text: &str) -> Option<&str> {
    let (rest, mut depth) = (text.split_once("sqrt(")?.1, 0usize);
    let closes = |c| {
        depth += usize::from(c == '(');
        c == ')' && depth.checked_sub(1).map(|outer| depth = outer).is_none()
    };
    rest.split_once(closes).map(|(radicand, _)| radicand)
}

/// The text with [`ROOT`] for each `sqrt(radicand)`.
pub(crate) fn with_named_root(text: &str, radicand: &str) -> Result<String, Error> {
    if text.contains(&ROOT.to_string()) {
        return Err(Error::invalid(format!("the name {ROOT} is kept for the square root")));
    }
    Ok(text.replace(&format!("sqrt({radicand})"), &format!("({ROOT})")))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_radicand_ends_at_its_own_bracket() {
        assert_eq!(radicand("(1 + 2*sqrt((t + 1)/2))/3"), Some("(t + 1)/2"));
        assert_eq!([radicand("sqrt((2)"), radicand("(2)")], [None, None]);
    }
}
