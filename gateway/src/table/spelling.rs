//! Words as people vary and mistype them.

/// A word without its case, and without whatever parts it from the next.
pub(super) fn squashed(text: &str) -> String {
    let is_parting = |it: &char| it.is_whitespace() || "-_\u{200b}\u{feff}".contains(*it);
    text.chars().filter(|it| !is_parting(it)).flat_map(char::to_lowercase).collect()
}

/// The one of `known` that was most likely meant, if any is close.
pub(crate) fn nearest<'a>(word: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let word = squashed(&word[..word.floor_char_boundary(64)]);
    let distances = known.into_iter().map(|it| (strsim::osa_distance(&word, &squashed(it)), it));
    let (distance, nearest) = distances.min_by_key(|&(distance, _)| distance)?;
    (3 * distance <= word.len().max(3)).then_some(nearest)
}

/// A complaint of serde's, with a suggestion if it is of a key or value that is nearly a known one.
pub(crate) fn with_suggestion(problem: impl ToString) -> String {
    let problem = problem.to_string();
    let suggest = || {
        let at = problem.find("unknown field `").or_else(|| problem.find("unknown variant `"))?;
        let mut quoted = problem[at..].lines().next()?.split('`').skip(1).step_by(2);
        let meant = nearest(quoted.next()?, quoted)?;
        Some(format!("{}; did you mean `{meant}`?", problem.trim_end()))
    };
    suggest().unwrap_or(problem)
}
