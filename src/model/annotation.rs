//! What became of a file's own dimensions and tolerances.

/// One AP242 annotation, and the constraints made of it.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Annotation {
    /// `PMI1`, `PMI2` and so on. The ids of its constraints start with it.
    pub id: String,
    /// Its type, value and faces.
    pub description: String,
    /// The ids of its constraints; empty if it was not used.
    pub constraints: Vec<String>,
    /// Why it was not used.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
}
