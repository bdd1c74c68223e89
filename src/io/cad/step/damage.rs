//! Tells damage that touches a STEP file's geometry from damage that does not.
//!
//! OpenCASCADE reports success on both, and then loses faces or crashes. The geometry is whatever the shape
//! representations and the assembly links refer to, directly or not. Damage there is refused; any other gets a
//! warning, and OpenCASCADE is given a text without it.

use super::file::StepFile;
use super::lexer::Token;
use super::mesh::{holds_mesh, is_mesh, is_mesh_data};
use super::record::{Record, reachable};
use super::{END, header};
use crate::base::error::{Error, Result};
use std::borrow::Cow;
use std::collections::HashSet;
use std::fmt::Write;

/// Something wrong with one record.
pub(super) struct Damage {
    label: u64,
    cause: String,
}

impl Damage {
    /// What OpenCASCADE says of a record, unless it only misses a name.
    pub fn reported(label: u64, message: &str) -> Option<Self> {
        (!message.contains("(name)")).then(|| Self { label, cause: format!("#{label}: {message}") })
    }
}

/// Records that break the syntax, share a label or refer to one that the file lacks.
pub(super) fn find(file: &StepFile) -> Vec<Damage> {
    let of_record = |record: Record| {
        let label = record.label();
        let missing = record.referenced_labels().iter().find(|&&label| file.record(label).is_none());
        let cause = match missing {
            _ if label == 0 => "there is text between its records".to_owned(),
            _ if !record.is_readable() => format!("#{label} has a syntax error"),
            missing => format!("#{label} refers to #{}, which is missing", missing?),
        };
        Some(Damage { label, cause })
    };
    let repeated =
        file.repeated_labels.iter().map(|&label| Damage { label, cause: format!("#{label} is defined twice") });
    file.records().filter_map(of_record).chain(repeated).collect()
}

/// Fails if any of the damage touches the geometry, and otherwise gives the warning for it.
pub(super) fn judge(file: &StepFile, damage: &[Damage]) -> Result<Option<String>> {
    let Some(first) = damage.first() else { return Ok(None) };
    let roots = file.records().filter(|&record| defines_shape(record));
    let geometry = reachable(roots, |record| record.references().filter(|&next| !is_beside_geometry(next)));
    let labels: HashSet<u64> = geometry.iter().map(|record| record.label()).collect();
    // With no shape representation to start from, nothing is known to be harmless.
    if let Some(fatal) = damage.iter().find(|own| labels.contains(&own.label) || labels.is_empty()) {
        return Err(Error::invalid(format!("the STEP file is damaged: {}", fatal.cause)));
    }
    let others = if damage.len() > 1 { format!(" (and {} more)", damage.len() - 1) } else { String::new() };
    Ok(Some(format!("the STEP file is damaged outside its geometry: {}{others}", first.cause)))
}

pub(super) fn defines_shape(record: Record) -> bool {
    if record.is("SHAPE_DEFINITION_REPRESENTATION") {
        return !record.value(0).record().is_some_and(|definition| definition.is("PROPERTY_DEFINITION"));
    }
    let links = ["NEXT_ASSEMBLY_USAGE_OCCURRENCE", "SHAPE_REPRESENTATION_RELATIONSHIP"];
    record.is_any(&links)
        || record.has_type(|kind| kind.ends_with("SHAPE_REPRESENTATION")) && !is_beside_geometry(record)
}

/// What the geometry may refer to without depending on it.
pub(super) fn is_beside_geometry(record: Record) -> bool {
    let words = ["STYLED_ITEM", "DRAUGHTING", "ANNOTATION", "PRODUCT_DEFINITION_FORMATION", "DOCUMENT"];
    is_mesh(record) || record.has_type(|kind| words.iter().any(|word| kind.contains(word)))
}

/// The readable records in one section under a plain header, which every version of OpenCASCADE reads alike.
pub(super) fn cleaned(file: &StepFile) -> String {
    let mut text = header("");
    text.reserve(file.text.len());
    for record in file.records().filter(|record| record.is_readable()) {
        _ = writeln!(text, "#{}={};", record.label(), cleaned_body(file, record));
    }
    text + END
}

/// Meshes leave the representations, since only newer versions read them, as faces with no surface. They are emptied
/// too: the drawn PMI of an AP242 file is meshes, and can take as long to parse as the part. Quotes leave the strings,
/// since older versions misread them; names are taken from the file itself.
fn cleaned_body<'a>(file: &StepFile, record: Record<'a>) -> Cow<'a, str> {
    if is_mesh_data(record) {
        return "TESSELLATED_ITEM('')".into();
    }
    let body = record.body();
    let holds_mesh = holds_mesh(record);
    let may_hold_quote = body.matches('\'').count() > 2;
    let Some(mut lexer) = record.lexer().filter(|_| holds_mesh || may_hold_quote) else { return body.into() };
    let mut cleaned = String::with_capacity(body.len());
    while let (Some(_), start, Some(token)) = (lexer.skip_space(), lexer.position, lexer.next()) {
        match token {
            Token::Text(text) => _ = write!(cleaned, "'{}'", text.replace('\'', "`")),
            Token::Label(label) if holds_mesh && file.record(label).is_some_and(is_mesh) => {}
            Token::Comma if holds_mesh && cleaned.ends_with(['(', ',']) => {}
            Token::Close if holds_mesh && cleaned.ends_with(',') => cleaned.replace_range(cleaned.len() - 1.., ")"),
            _ => cleaned.push_str(&body[start..lexer.position]),
        }
    }
    cleaned.into()
}
