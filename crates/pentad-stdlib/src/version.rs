//! Software versions as text, for templates and for hosts.

/// Reads two to four numbers joined by dots. Missing parts are 0.
pub fn parse(text: &str) -> Option<[u32; 4]> {
    let mut version = [0; 4];
    for (index, part) in text.split('.').enumerate() {
        *version.get_mut(index)? = part.parse().ok().filter(|_| !part.starts_with('+'))?;
    }
    text.contains('.').then_some(version)
}

#[cfg(test)]
mod tests {
    use super::parse;

    #[test]
    fn a_version_has_two_to_four_parts() {
        assert_eq!(parse("5.09"), Some([5, 9, 0, 0]));
        assert_eq!(parse("5.12.6.1102099"), Some([5, 12, 6, 1102099]));
        for text in ["", "5", "5.", "v5.9", "5.+9", "5..9", "1.2.3.4.5", "1.4294967296"] {
            assert_eq!(parse(text), None, "{text}");
        }
    }
}
