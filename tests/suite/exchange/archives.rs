//! Files packed with gzip or zip.

use super::{Folder, face_count, fault_bytes, read};
use crate::support::{assert_mentions, fault};
use flate2::{Compression, write::GzEncoder};
use std::io::{Cursor, Write};
use std::process::Command;

fn zipped(entries: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in entries {
        archive.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(bytes).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

#[test]
fn a_packed_file_reads_as_the_plain_one() {
    assert_eq!(face_count(&fault("files/gzip.stpZ")), 8);
    let (plate, expected) = (fault_bytes("pmi/control.stp"), fault("pmi/control.stp").face_table());
    let beside_others = zipped(&[("read me.txt", b"hello"), ("__MACOSX/._a.stp", b"x"), ("parts/a.STP", &plate)]);
    for archive in [zipped(&[("part", &plate)]), beside_others] {
        assert_eq!(read("a.stpZ", archive).unwrap().face_table(), expected);
    }
}

#[test]
fn a_damaged_or_ambiguous_archive_is_refused() {
    let (plate, gzip) = (fault_bytes("pmi/control.stp"), fault_bytes("files/gzip.stpZ"));
    for archive in [&gzip[..gzip.len() - 3], &zipped(&[("a.stp", &plate)])[..500]] {
        assert_mentions(read("a.stpZ", archive).unwrap_err(), &["a.stpZ", "cannot be unpacked"]);
    }
    assert_mentions(read("a.zip", zipped(&[("a.stp", &plate), ("b.igs", b"")])).unwrap_err(), &["`a.stp` and `b.igs`"]);
    assert_mentions(read("a.zip", zipped(&[("a.txt", b""), ("b.txt", b"")])).unwrap_err(), &["holds no STEP"]);
}

#[test]
fn a_file_that_unpacks_past_the_limit_is_refused_in_little_memory() {
    let mut packer = GzEncoder::new(Vec::new(), Compression::default());
    packer.write_all(&vec![b' '; 1 << 20]).unwrap();
    let folder = Folder::new();
    let twenty_gigabytes = folder.save("a.stpZ", packer.finish().unwrap().repeat(20_000));
    let within_200_megabytes = "ulimit -d 200000; exec \"$0\" faces \"$1\"";
    let mut shell = Command::new("sh");
    let run =
        shell.args(["-c", within_200_megabytes, env!("CARGO_BIN_EXE_flexion")]).arg(twenty_gigabytes).output().unwrap();
    assert_mentions(String::from_utf8_lossy(&run.stderr), &["unpacks beyond the limit of 1024 MB"]);
    assert_eq!(run.status.code(), Some(2));
}
