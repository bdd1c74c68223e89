//! The bridge to `cpp/products.cpp`.

#[cxx::bridge(namespace = "flexion::bridge")]
pub(super) mod ffi {
    /// A node of a shape's tree of compounds that a document lists as a part or an assembly.
    struct DocumentProduct {
        node: u32,
        name: String,
        instance_name: String,
        /// Red, green, blue and opacity, or nothing.
        colour: Vec<f64>,
    }

    unsafe extern "C++" {
        include!("flexion/cpp/products.h");

        type Shape = crate::occt::bridge::ffi::Shape;
        type Document = crate::occt::bridge::ffi::Document;

        fn document_products(document: &Document, shape: &Shape) -> Result<Vec<DocumentProduct>>;
    }
}
