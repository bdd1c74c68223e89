//! What users read and write: constraint files, model files and reports.

mod faces;
mod gcs;
mod html;
mod input;
mod json;
mod model_file;
mod report_json;
mod report_text;
mod text;

pub(crate) use gcs::check_writable;
#[cfg(feature = "occt")]
pub(crate) use input::CadFormat;
pub use input::ReadOptions;
pub(crate) use model_file::entities_json;
pub use report_text::TextOptions;
pub(crate) use text::decode;
