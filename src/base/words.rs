//! Small pieces of English and of notation.

use crate::base::units::decimal;

/// `1 face`, `2 faces`.
pub(crate) fn counted(count: usize, noun: &str) -> String {
    match (count, noun.strip_suffix('y')) {
        (1, _) => format!("1 {noun}"),
        (_, Some(stem)) if !stem.ends_with('a') => format!("{count} {stem}ies"),
        _ => format!("{count} {noun}s"),
    }
}

/// `a`, `a and b`, `a, b and c`.
pub(crate) fn listed(items: &[impl AsRef<str>]) -> String {
    let items: Vec<&str> = items.iter().map(AsRef::as_ref).collect();
    match items.split_last() {
        Some((last, rest @ [_, ..])) => format!("{} and {last}", rest.join(", ")),
        _ => items.concat(),
    }
}

/// `F1-F5, F8`: at most `limit` items, then how many ids were left out.
pub(crate) fn ranges(ids: &[&str], limit: usize) -> String {
    let split = |id: &str| {
        let stem = id.trim_end_matches(|c: char| c.is_ascii_digit());
        (stem.to_owned(), id[stem.len()..].parse::<u32>().ok().filter(|_| !id[stem.len()..].starts_with('0')))
    };
    let mut sorted: Vec<_> = ids.iter().map(|&id| (split(id), id)).collect();
    sorted.sort_unstable();
    let runs = sorted
        .chunk_by(|(a, _), (b, _)| a.0 == b.0 && a.1.is_some() && a.1.map(|number| number.wrapping_add(1)) == b.1);
    let (mut items, mut shown) = (Vec::new(), 0);
    for run in runs.take(limit) {
        shown += run.len();
        match run {
            [first, _, .., last] => items.push(format!("{}-{}", first.1, last.1)),
            _ => items.extend(run.iter().map(|item| item.1.to_owned())),
        }
    }
    if shown < ids.len() { format!("{} and {} more", items.join(", "), ids.len() - shown) } else { items.join(", ") }
}

pub(crate) fn triple(vector: &nalgebra::Vector3<f64>) -> String {
    format!("({}, {}, {})", decimal(vector.x, 4), decimal(vector.y, 4), decimal(vector.z, 4))
}
