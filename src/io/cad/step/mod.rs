//! STEP files. OpenCASCADE translates the geometry; all else is read from the records here, so that it is the same
//! on every version of OpenCASCADE.

mod appearance;
mod assembly;
mod damage;
mod external;
mod file;
mod lexer;
mod loops;
mod measure;
mod mesh;
mod pmi;
mod products;
mod record;
mod strings;
mod write;

pub(super) use write::write;

use crate::base::error::{Error, Result};
use crate::base::progress::Progress;
use crate::brep::Brep;
use crate::occt::brep_of;
use crate::occt::files::ShapeTree;
use assembly::{Files, Texts};
use record::Record;
use std::path::Path;

const END: &str = "ENDSEC;\nEND-ISO-10303-21;\n";

/// Up to the first record. The date is fixed, so that the same shape gives the same bytes.
fn header(name: &str) -> String {
    format!(
        "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\n\
         FILE_NAME({},'1970-01-01T00:00:00',(''),(''),'Open CASCADE STEP processor','flexion','');\n\
         FILE_SCHEMA(('AUTOMOTIVE_DESIGN {{ 1 0 10303 214 1 1 1 1 }}'));\nENDSEC;\nDATA;\n",
        strings::quoted(name)
    )
}

/// `path` is where the text came from, beside which its external parts are looked for.
pub(super) fn read(text: &str, path: Option<&Path>, with_pmi: bool, progress: Progress) -> Result<Brep> {
    let texts = Texts::default();
    let files = Files::read(text, path, &texts, progress.stage(0.0, 0.95))?;
    let has_mesh = files.translated.iter().any(|own| mesh::has_mesh(&own.file));
    let nothing = || match has_mesh {
        true => Error::invalid("the STEP file holds only a mesh, with no surfaces to constrain")
            .with_hint("export the part as exact geometry (B-rep)"),
        false => Error::invalid("the STEP file holds no shape"),
    };
    let shape = files.top().shapes.whole()?.ok_or_else(nothing)?;
    let mut brep = brep_of(shape)?;
    if brep.faces.is_empty() && (has_mesh || brep.vertices.is_empty()) {
        return Err(files.warnings.iter().fold(nothing(), Error::with_hint));
    }
    let tree = ShapeTree::of_brep(&brep)?;
    brep.appearance = tree.blank_appearance();
    brep.file_unit = measure::file_unit(&files.top().file);
    brep.warnings.clone_from(&files.warnings);
    // The top file is the last to be finished, and its annotations are numbered first.
    for (place, own) in files.translated.iter().rev().enumerate() {
        appearance::read(&own.file, place > 0, &own.shapes, &tree, &mut brep.appearance);
        let members =
            |record: Record| own.shapes.has(record.label()).then(|| tree.members_of(&own.shapes, record.label()));
        let has_faces = |product: Record| members(product).is_some_and(|members| !members.faces.is_empty());
        brep.warnings.extend(mesh::warnings(&own.file, has_faces));
        if with_pmi {
            pmi::read(&own.file, &members, &mut brep.annotations);
        }
    }
    Ok(brep)
}
