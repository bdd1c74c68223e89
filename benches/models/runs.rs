//! One model, timed by flexion and by its peers. Every run is a new process, so none starts warm.

use crate::families::{Generated, generate};
use crate::matrix;
use flexion::Model;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

const REPEATS: usize = 7;
/// The Eigen methods take minutes beyond this.
const EIGEN_ENTITIES: usize = 1000;
const PATIENCE: f64 = 90.0;

#[derive(Clone, Copy)]
pub struct Peer {
    pub seconds: f64,
    pub is_right: bool,
}

pub struct Row {
    pub family: &'static str,
    pub size: usize,
    pub verdict: f64,
    pub total: f64,
    pub megabytes: f64,
    /// The better of G and its transpose.
    pub suite_sparse: Option<Peer>,
    pub eigen_dense: Option<Peer>,
    pub eigen_sparse: Option<Peer>,
}

pub fn median(values: impl IntoIterator<Item = f64>) -> f64 {
    let mut values: Vec<f64> = values.into_iter().collect();
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// The body of a child process: prints what [`measure`] reads.
pub fn analyze_file(path: &str) {
    let report = Model::from_file(path).unwrap().analyze().unwrap();
    assert!(report.warnings().is_empty() && report.is_consistent() && !report.is_singular());
    let status = std::fs::read_to_string("/proc/self/status").unwrap();
    let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:")).unwrap().trim_end_matches("kB");
    let [verdict, total] = [report.timings().verdict, report.timings().total].map(|time| time.as_secs_f64());
    println!("{} {} {verdict} {total} {peak}", report.flexion(), report.redundancy());
}

/// The numbers that a command prints; `None` if it fails or takes too long.
fn numbers(command: &mut Command, seconds: f64) -> Option<Vec<f64>> {
    let (start, mut child) = (Instant::now(), command.stdout(Stdio::piped()).spawn().unwrap());
    while child.try_wait().unwrap().is_none() {
        if start.elapsed().as_secs_f64() > seconds {
            child.kill().unwrap();
        }
        std::thread::sleep(Duration::from_millis(20));
    }
    let output = child.wait_with_output().unwrap();
    let words = String::from_utf8(output.stdout).unwrap();
    output.status.success().then(|| words.split_whitespace().map(|word| word.parse().unwrap()).collect())
}

fn peer(method: &str, matrix: &Path, rank: usize, patience: f64) -> Option<Peer> {
    let mut command = Command::new(std::env::var_os("FLEXION_PEERS")?);
    command.arg(method).arg(matrix).env("OPENBLAS_NUM_THREADS", "1").env("OMP_NUM_THREADS", "1");
    let first = numbers(&mut command, patience)?;
    let more = (1..if first[1] < 1.0 { REPEATS } else { 1 }).filter_map(|_| numbers(&mut command, patience));
    Some(Peer { seconds: median(more.map(|run| run[1]).chain([first[1]])), is_right: first[0] == rank as f64 })
}

pub fn measure(family: &'static str, size: usize, with_eigen: bool) -> Row {
    let (Generated { model, flexion, redundancy }, folder) = (generate(family, size, 1), tempfile::tempdir().unwrap());
    let (model_path, matrix_path) = (folder.path().join("model.json"), folder.path().join("matrix.txt"));
    let (text, rows) = matrix::text(&model);
    std::fs::write(&model_path, model.to_json()).unwrap();
    std::fs::write(&matrix_path, text).unwrap();

    let mut command = Command::new(std::env::current_exe().unwrap());
    command.arg("--analyze").arg(&model_path);
    let runs: Vec<_> = (0..REPEATS).map(|_| numbers(&mut command, PATIENCE).expect("the analysis ends")).collect();
    assert!(runs.iter().all(|run| run[..2] == [flexion as f64, redundancy as f64]), "{family} at {size} is wrong");
    let [verdict, total, kilobytes] = [2, 3, 4].map(|column| median(runs.iter().map(|run| run[column])));

    let peer = |method: &str, patience: f64| peer(method, &matrix_path, rows - redundancy, patience);
    let plain = peer("spqr", PATIENCE / 3.0);
    let transposed = peer("spqr-transposed", plain.map_or(PATIENCE / 3.0, |plain| 2.0 + plain.seconds));
    let eigen = |method: &str| (with_eigen && size <= EIGEN_ENTITIES).then(|| peer(method, PATIENCE)).flatten();
    Row {
        family,
        size,
        verdict,
        total,
        megabytes: kilobytes / 1024.0,
        suite_sparse: plain.into_iter().chain(transposed).min_by(|a, b| a.seconds.total_cmp(&b.seconds)),
        eigen_dense: eigen("dense"),
        eigen_sparse: eigen("sparse"),
    }
}
