//! Translates a STEP file and, depth first, each file that it refers to. A file is read once however often it is used.

use super::super::{MAX_CAD_BYTES, archive};
use super::appearance::is_body;
use super::damage::{self, Damage};
use super::external::{self, Attachment};
use super::file::StepFile;
use super::loops;
use super::products::{is_component, title};
use crate::base::error::{Error, ErrorKind, Result};
use crate::base::progress::Progress;
use crate::io::text::{MEGABYTE, decode_prose, read_bytes};
use crate::occt::files::StepShapes;
use std::cell::OnceCell;
use std::collections::HashMap;
use std::path::{Path, PathBuf};

/// How many files may lie between the top assembly and a part.
const DEEPEST_REFERENCE: usize = 32;

/// Keeps the text of each external file while its records are in use.
#[derive(Default)]
pub(super) struct Texts(OnceCell<Box<(String, Texts)>>);

impl Drop for Texts {
    /// In a loop, since a recursion would be as deep as there are files.
    fn drop(&mut self) {
        let mut next = self.0.take();
        while let Some(mut link) = next {
            next = link.1.0.take();
        }
    }
}

pub(super) struct Translated<'a> {
    pub file: StepFile<'a>,
    pub shapes: StepShapes,
}

pub(super) struct Files<'a> {
    /// Each after those that it refers to.
    pub translated: Vec<Translated<'a>>,
    pub warnings: Vec<String>,
    places: HashMap<PathBuf, usize>,
    /// The files that are being read, the top one first.
    open: Vec<PathBuf>,
    bytes_left: u64,
    texts: &'a Texts,
}

impl<'a> Files<'a> {
    pub fn read(text: &'a str, path: Option<&Path>, texts: &'a Texts, progress: Progress) -> Result<Self> {
        let in_real_folder = |path: &Path| {
            let folder = std::path::absolute(path).ok()?.parent()?.canonicalize().ok()?;
            Some(folder.join(path.file_name()?))
        };
        let mut files = Self {
            translated: Vec::new(),
            warnings: Vec::new(),
            places: HashMap::new(),
            open: path.and_then(in_real_folder).into_iter().collect(),
            bytes_left: MAX_CAD_BYTES.saturating_sub(text.len() as u64),
            texts,
        };
        files.translate(text, progress).map(|()| files)
    }

    pub fn top(&self) -> &Translated<'a> {
        &self.translated[self.translated.len() - 1]
    }

    fn warn(&mut self, warning: String) {
        let external = self.open.iter().skip(1).next_back().and_then(|path| path.file_name());
        self.warnings.push(external.map_or_else(|| warning.clone(), |name| format!("{}: {warning}", name.display())));
    }

    fn translate(&mut self, text: &'a str, progress: Progress) -> Result<()> {
        progress.report(0.0)?;
        let file = StepFile::new(text)?;
        let attachments = external::attachments(&file);
        let own_share = 1.0 / (1 + attachments.len()) as f64;
        let mut found = damage::find(&file);
        damage::judge(&file, &found)?;
        loops::refuse(&file)?;
        let mut shapes = StepShapes::parse(&damage::cleaned(&file))?;
        found.extend(shapes.faults()?.iter().filter_map(|(label, message)| Damage::reported(*label, message)));
        damage::judge(&file, &found)?.into_iter().for_each(|warning| self.warn(warning));
        // Parsing, which reports nothing, takes about half of the time.
        shapes.transfer(progress.stage(own_share / 2.0, own_share))?;

        let lost_bodies = file
            .records()
            .filter(|&own| is_body(own) && !own.is("SHELL_BASED_SURFACE_MODEL") && !shapes.has(own.label()));
        for (count, what) in [(shapes.lost_face_count(), "faces"), (lost_bodies.count(), "solids")] {
            if count > 0 {
                self.warn(format!("OpenCASCADE could not translate {count} of the file's {what}"));
            }
        }
        for (attachment, done) in attachments.iter().zip(1..) {
            let stage = progress.stage(own_share * f64::from(done), own_share * f64::from(done + 1));
            self.attach(attachment, &attachments, &mut shapes, stage)?;
        }
        self.translated.push(Translated { file, shapes });
        Ok(())
    }

    fn attach(
        &mut self,
        own: &Attachment,
        all: &[Attachment],
        shapes: &mut StepShapes,
        progress: Progress,
    ) -> Result<()> {
        let (label, name) = (own.product.label(), title(own.product));
        if !shapes.has(label) && own.is_step() && is_component(own.product) {
            self.warn(format!("the part `{name}` in `{}` is left out: the assembly does not place it", own.names[0]));
            return Ok(());
        } else if !shapes.is_empty_product(label) {
            return Ok(());
        } else if !own.is_step() {
            if !all.iter().any(|other| other.product == own.product && other.is_step()) {
                self.warn(format!("the part `{name}` is left out: its file `{}` is not STEP", own.names[0]));
            }
            return Ok(());
        }
        let path = self.locate(own).map_err(|error| error.about(format_args!("the part `{name}`")))?;
        if !self.places.contains_key(&path) {
            self.open.push(path.clone());
            self.translate_file(&path, progress).map_err(|error| error.in_file(&path))?;
            self.open.pop();
            self.places.insert(path.clone(), self.translated.len() - 1);
        }
        match self.translated[self.places[&path]].shapes.whole()? {
            Some(content) => shapes.fill_product(label, &content)?,
            None => self.warn(format!("the part `{name}` is left out: its file `{}` has no exact shape", own.names[0])),
        }
        Ok(())
    }

    fn locate(&self, attachment: &Attachment) -> Result<PathBuf> {
        let folders = [self.open.last(), self.open.first()].map(|path| path.and_then(|path| path.parent()));
        let [Some(beside), Some(top)] = folders else {
            return Err(Error::invalid(format!("there is no folder in which to find `{}`", attachment.names[0])));
        };
        let path = external::locate(&attachment.names, beside, top)?;
        if self.open.contains(&path) {
            return Err(Error::invalid(format!("its file `{}` contains itself", attachment.names[0])));
        } else if self.open.len() > DEEPEST_REFERENCE {
            let cause = format!("files may refer to each other at most {DEEPEST_REFERENCE} deep");
            return Err(Error::new(ErrorKind::TooLarge, cause));
        }
        Ok(path)
    }

    fn translate_file(&mut self, path: &Path, progress: Progress) -> Result<()> {
        let bytes = archive::unpacked(read_bytes(path, MAX_CAD_BYTES)?, progress.paused_at(0.0))?;
        self.bytes_left = self.bytes_left.checked_sub(bytes.len() as u64).ok_or_else(|| {
            let limit = MAX_CAD_BYTES / MEGABYTE;
            Error::new(ErrorKind::TooLarge, format!("an assembly's files may have at most {limit} MB in all"))
        })?;
        let text = decode_prose(&bytes)?;
        let (text, rest) = &**self.texts.0.get_or_init(|| Box::new((text, Texts::default())));
        self.texts = rest;
        self.translate(text, progress)
    }
}
