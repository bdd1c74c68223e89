//! Files: CAD files, model files and constraint files, in whatever encoding they were saved.

mod cad;
mod input;
pub(crate) mod json;
mod model_file;
mod save;
mod text;

pub use input::ReadOptions;
pub(crate) use model_file::entities_json;
pub use save::save_all;
pub(crate) use text::decode;
