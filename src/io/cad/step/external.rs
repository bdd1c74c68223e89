//! Assemblies whose parts are in other files, as the CAx-IF's "Recommended Practices for External References"
//! describes them.
//!
//! A file names the others, so those names are not trusted: only files in or below the folder of the file that
//! the user opened are read, once links are resolved.

use super::file::StepFile;
use super::products::{is_product, product_of_link};
use super::record::Record;
use crate::base::error::{Error, Result};
use std::path::{Component, Path, PathBuf};

/// A product that has a file attached. That file is its shape if the product has none here.
pub(super) struct Attachment<'a> {
    pub product: Record<'a>,
    /// The ways in which the file is named, the fullest first.
    pub names: Vec<String>,
}

impl Attachment<'_> {
    pub fn is_step(&self) -> bool {
        let is_step = |name: &String| {
            let extension = Path::new(name).extension().unwrap_or_default().to_string_lossy().to_lowercase();
            ["stp", "step", "p21", "stpz"].contains(&extension.as_str())
        };
        self.names.iter().any(is_step)
    }
}

pub(super) fn attachments<'a>(file: &'a StepFile) -> Vec<Attachment<'a>> {
    let mut found = Vec::new();
    for document in file.records_of("DOCUMENT_FILE") {
        let names = names(document);
        if !names.is_empty() {
            found.extend(products(document).into_iter().map(|product| Attachment { product, names: names.clone() }));
        }
    }
    found
}

/// A product holds a file itself (AP203), refers to it, or refers to a managed document that holds it (AP214).
/// Or the file is said to define the product's shape.
fn products(file: Record) -> Vec<Record> {
    let holders = file.users().filter(|user| user.is("PRODUCT_DEFINITION_WITH_ASSOCIATED_DOCUMENTS"));
    let versions = holders.clone().filter_map(|holder| holder.value(2).record()).chain(holders.clone());
    let equivalences = versions.flat_map(Record::users).filter(|user| user.is("DOCUMENT_PRODUCT_EQUIVALENCE"));
    let documents: Vec<Record> = equivalences.filter_map(|link| link.value(2).record()).collect();
    let own = holders.filter(|_| documents.is_empty()).collect::<Vec<_>>();
    let links = documents.into_iter().chain([file]).flat_map(Record::users);
    let referring = links.filter(|link| link.is("APPLIED_DOCUMENT_REFERENCE")).flat_map(|link| link.value(2).records());
    let properties = file.users().filter(|user| user.is("PROPERTY_DEFINITION")).flat_map(Record::users);
    let shapes = properties.filter_map(|link| link.value(1).record()).flat_map(Record::users);
    let defined = shapes.filter(|link| link.is("SHAPE_DEFINITION_REPRESENTATION")).filter_map(product_of_link);
    let mut products: Vec<Record> =
        referring.chain(own).chain(defined).filter(|&product| is_product(product)).collect();
    products.dedup();
    products
}

fn names(file: Record) -> Vec<String> {
    let mut names = Vec::new();
    for assignment in file.users().filter(|user| user.is("APPLIED_EXTERNAL_IDENTIFICATION_ASSIGNMENT")) {
        let name = assignment.value(0).text();
        let source = assignment.value(2).record().map(|source| source.value(0).text()).unwrap_or_default();
        let is_folder = !source.is_empty() && !name.is_empty() && !source.ends_with(&name);
        names.extend([if is_folder { format!("{source}/{name}") } else { source }, name]);
    }
    names.extend([file.value(0).text(), file.value(1).text()]);
    names.into_iter().filter(|name| !name.trim().is_empty()).map(|name| name.trim().replace('\\', "/")).collect()
}

/// The file that one of `names` means to a file in the folder `beside`. Both folders are canonical.
///
/// An assembly that was copied from elsewhere keeps that machine's paths and letter case, so the bare name is
/// tried too.
pub(super) fn locate(names: &[String], beside: &Path, top: &Path) -> Result<PathBuf> {
    let bare_names = names.iter().filter_map(|name| name.rsplit('/').next());
    let within = |name: &str| {
        let (from, relative) = Path::new(name).strip_prefix(top).map_or((beside, Path::new(name)), |rest| (top, rest));
        walk(from, relative, top).filter(|path| path.is_file())
    };
    names.iter().map(String::as_str).chain(bare_names).find_map(within).ok_or_else(|| {
        Error::invalid(format!("its file `{}` is not in or below the assembly's folder", names[0]))
            .with_hint("copy the file there, or export the assembly as one file")
    })
}

/// Follows a relative path, resolving links, for as long as it stays within `top`.
fn walk(from: &Path, relative: &Path, top: &Path) -> Option<PathBuf> {
    relative.components().try_fold(from.to_owned(), |folder, component| match component {
        Component::CurDir => Some(folder),
        Component::ParentDir => folder.parent().filter(|parent| parent.starts_with(top)).map(Path::to_owned),
        Component::Normal(name) => {
            let in_another_case = || {
                let entries = folder.read_dir().ok()?.flatten();
                entries.filter(|entry| entry.file_name().eq_ignore_ascii_case(name)).map(|entry| entry.path()).min()
            };
            let next = Some(folder.join(name)).filter(|next| next.exists()).or_else(in_another_case)?;
            next.canonicalize().ok().filter(|next| next.starts_with(top))
        }
        Component::RootDir | Component::Prefix(_) => None,
    })
}
