//! Finds the name that a script's author probably meant.

use alloc::{string::String, vec::Vec};

/// Longer names get no suggestion, which bounds the quadratic comparison.
const LONGEST_NAME: usize = 64;

/// ``did you mean `x`?`` for the candidate closest to `name`, if one is close enough to be a slip.
pub fn did_you_mean<T: AsRef<str>>(name: &str, candidates: impl IntoIterator<Item = T>) -> Option<String> {
    let allowed = (name.len() / 3).clamp(1, 3);
    let close = candidates.into_iter().filter_map(|candidate| {
        let text = candidate.as_ref();
        let is_comparable = name.len() <= LONGEST_NAME && text.len().abs_diff(name.len()) <= allowed && text != name;
        let edits = is_comparable.then(|| distance(name.as_bytes(), text.as_bytes()))?;
        (edits <= allowed && edits < name.len().max(text.len())).then_some((edits, candidate))
    });
    close.min_by_key(|(edits, _)| *edits).map(|(_, candidate)| ["did you mean `", candidate.as_ref(), "`?"].concat())
}

/// Insertions, deletions, replacements and swaps of neighbours, ignoring ASCII case.
fn distance(left: &[u8], right: &[u8]) -> usize {
    let mut rows: [Vec<usize>; 3] = core::array::from_fn(|_| (0..=right.len()).collect());
    for (row, &letter) in left.iter().enumerate() {
        rows.rotate_left(1);
        let [before, previous, current] = &mut rows;
        current[0] = row + 1;
        for (column, other) in right.iter().enumerate() {
            let replaced = previous[column] + usize::from(!letter.eq_ignore_ascii_case(other));
            let mut best = replaced.min(previous[column + 1] + 1).min(current[column] + 1);
            if row > 0 && column > 0 && letter == right[column - 1] && left[row - 1] == *other {
                best = best.min(before[column - 1] + 1);
            }
            current[column + 1] = best;
        }
    }
    rows[2][right.len()]
}

#[cfg(test)]
mod tests {
    use super::did_you_mean;

    #[test]
    fn suggests_only_near_misses() {
        let names = ["pressure", "print", "x"];
        assert_eq!(did_you_mean("presure", names).unwrap(), "did you mean `pressure`?");
        assert_eq!(did_you_mean("pirnt", names).unwrap(), "did you mean `print`?");
        assert_eq!(did_you_mean("PRINT", names).unwrap(), "did you mean `print`?");
        assert_eq!(did_you_mean("y", names), None);
        assert_eq!(did_you_mean("humidity", names), None);
    }
}
