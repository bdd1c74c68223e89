//! One model, timed by flexion and by its peers. Every run is a new process, so none starts warm.

use crate::families::{Generated, generate};
use crate::matrix;
use flexion::Model;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

const REPEATS: usize = 15;
/// Beyond this many entities a run is long enough to be steady, and reading the model takes a second.
const REPEATED_IN_FULL: usize = 10_000;
/// Seconds, for a run of flexion or Eigen, and for one of SuiteSparseQR.
const PATIENCE: [f64; 2] = [90.0, 25.0];
/// Seconds, for all runs of one peer on one model.
const PEER_BUDGET: f64 = 3.0;

#[derive(Clone, Copy)]
pub struct Peer {
    pub seconds: f64,
    pub is_right: bool,
}

pub struct Row {
    pub family: &'static str,
    pub size: usize,
    /// Evaluating each row once.
    pub floor: f64,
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

/// The same for the floor.
pub fn evaluate_file(path: &str) {
    let (model, start) = (Model::from_file(path).unwrap(), Instant::now());
    let rows = model.evaluate_rows().unwrap();
    println!("{rows} {}", start.elapsed().as_secs_f64());
}

/// The numbers that a command prints; `None` if it fails or takes too long.
fn numbers(command: &mut Command, seconds: f64) -> Option<Vec<f64>> {
    let (start, mut child) = (Instant::now(), command.stdout(Stdio::piped()).spawn().unwrap());
    while child.try_wait().unwrap().is_none() {
        if start.elapsed().as_secs_f64() > seconds {
            child.kill().unwrap();
        }
        std::thread::sleep(Duration::from_millis(10));
    }
    let output = child.wait_with_output().unwrap();
    let words = String::from_utf8(output.stdout).unwrap();
    output.status.success().then(|| words.split_whitespace().map(|word| word.parse().unwrap()).collect())
}

/// One run of a peer, on the matrix in a file.
fn peer(method: &str, matrix: &Path, rank: usize, patience: f64) -> Option<Peer> {
    let mut command = Command::new(std::env::var_os("FLEXION_PEERS")?);
    command.arg(method).arg(matrix).env("OPENBLAS_NUM_THREADS", "1").env("OMP_NUM_THREADS", "1");
    numbers(&mut command, patience).map(|run| Peer { seconds: run[1], is_right: run[0] == rank as f64 })
}

/// A peer that is run again while its runs fit in [`PEER_BUDGET`].
struct Contestant {
    method: &'static str,
    runs: Vec<Peer>,
}

impl Contestant {
    fn has_time_left(&self) -> bool {
        self.runs.first().is_some_and(|first| first.seconds * (self.runs.len() + 1) as f64 <= PEER_BUDGET)
    }

    fn median(&self) -> Option<Peer> {
        let is_right = self.runs.first()?.is_right;
        Some(Peer { seconds: median(self.runs.iter().map(|run| run.seconds)), is_right })
    }
}

pub fn measure(family: &'static str, size: usize, with_eigen: bool) -> Row {
    let (Generated { model, flexion, redundancy }, folder) = (generate(family, size, 1), tempfile::tempdir().unwrap());
    let (model_path, matrix_path) = (folder.path().join("model.json"), folder.path().join("matrix.txt"));
    let (text, rows) = matrix::text(&model);
    std::fs::write(&model_path, model.to_json()).unwrap();
    std::fs::write(&matrix_path, text).unwrap();

    let run = |flag: &str| {
        let mut command = Command::new(std::env::current_exe().unwrap());
        numbers(command.arg(flag).arg(&model_path), PATIENCE[0]).expect("the run ends")
    };
    let peer = |method: &str, patience: f64| peer(method, &matrix_path, rows - redundancy, patience);
    let plain = peer("spqr", PATIENCE[1]);
    // The transpose is stopped once it has had time to be read and has proved slower.
    let patience = plain.map_or(PATIENCE[1], |plain| 2e-5 * size as f64 + 0.2 + plain.seconds);
    let transposed = peer("spqr-transposed", patience);
    let [dense, sparse] = ["dense", "sparse"].map(|method| with_eigen.then(|| peer(method, PATIENCE[0])).flatten());
    let mut peers = [("spqr", plain), ("spqr-transposed", transposed), ("dense", dense), ("sparse", sparse)]
        .map(|(method, first)| Contestant { method, runs: first.into_iter().collect() });

    // In turns, so that a drift in the machine's speed reaches all.
    let turn = |_| {
        for own in peers.iter_mut().filter(|own| own.has_time_left()) {
            own.runs.extend(peer(own.method, PATIENCE[1]));
        }
        (run("--floor"), run("--analyze"))
    };
    let repeats = if size <= REPEATED_IN_FULL { REPEATS } else { 3 };
    let (floors, runs): (Vec<_>, Vec<_>) = (0..repeats).map(turn).unzip();
    assert!(floors.iter().all(|run| run[0] == rows as f64), "{family} at {size} has other rows");
    assert!(runs.iter().all(|run| run[..2] == [flexion as f64, redundancy as f64]), "{family} at {size} is wrong");
    let [verdict, total, kilobytes] = [2, 3, 4].map(|column| median(runs.iter().map(|run| run[column])));

    let [plain, transposed, eigen_dense, eigen_sparse] = peers.each_ref().map(Contestant::median);
    Row {
        family,
        size,
        floor: median(floors.iter().map(|run| run[1])),
        verdict,
        total,
        megabytes: kilobytes / 1024.0,
        suite_sparse: plain.into_iter().chain(transposed).min_by(|a, b| a.seconds.total_cmp(&b.seconds)),
        eigen_dense,
        eigen_sparse,
    }
}
