//! Reports and tables as text, JSON and HTML.

mod faces;
mod html;
mod report_json;
mod report_text;

pub use report_text::TextOptions;
