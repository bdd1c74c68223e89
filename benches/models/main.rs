//! Times flexion and three general rank-revealing factorisations on the same models, and checks every answer.
//!
//! `make bench` runs it. Arguments narrow it to some families or sizes. Eigen takes a minute on each family at 1,000
//! entities, so there it gets only the first: `eigen` gives it all, and `quick` none. `questions` leaves out the
//! sizes, and a name that ends in `.svg` gets a plot.

mod changes;
#[path = "../../tests/support/families.rs"]
mod families;
mod matrix;
mod plot;
mod questions;
mod runs;

use families::FAMILIES;
use runs::{Peer, Row};

const SIZES: [usize; 4] = [100, 1000, 10_000, 100_000];

const HEADER: &str = "| family | entities | floor, ms | verdict, ms | / floor | report, ms | growth | MB \
    | SuiteSparseQR, ms | verdict / it | report / it |\n|---|--:|--:|--:|--:|--:|--:|--:|--:|--:|--:|";
const EIGEN_HEADER: &str =
    "| family | entities | Eigen dense, ms | / report | Eigen sparse, ms | / report |\n|---|--:|--:|--:|--:|--:|";

fn figure(value: f64) -> String {
    format!("{value:.*}", if value < 1.0 { 2 } else { usize::from(value < 100.0) })
}

fn time(peer: Option<Peer>) -> Option<String> {
    peer.map(|peer| figure(1e3 * peer.seconds) + if peer.is_right { "" } else { " (wrong rank)" })
}

fn print_line<const N: usize>(row: &Row, cells: [Option<String>; N]) {
    println!("| {} | {} | {} |", row.family, row.size, cells.map(Option::unwrap_or_default).join(" | "));
}

/// `smaller` is the same family at a tenth of the size.
fn print_times(row: &Row, smaller: Option<&Row>) {
    let share = |seconds: f64| row.suite_sparse.map(|peer| format!("{:.2}", seconds / peer.seconds));
    let cells = [
        Some(figure(1e3 * row.floor)),
        Some(figure(1e3 * row.verdict)),
        Some(figure(row.verdict / row.floor)),
        Some(figure(1e3 * row.total)),
        smaller.map(|smaller| figure(row.total / smaller.total)),
        Some(format!("{:.0}", row.megabytes)),
        time(row.suite_sparse),
        share(row.verdict),
        share(row.total),
    ];
    print_line(row, cells);
}

fn print_eigen(row: &Row) {
    let times = |peer: Option<Peer>| peer.map(|peer| format!("{:.0}", peer.seconds / row.total));
    print_line(row, [time(row.eigen_dense), times(row.eigen_dense), time(row.eigen_sparse), times(row.eigen_sparse)]);
}

/// Those of `all` that the arguments name; all if they name none.
fn chosen<T: ToString + Copy>(all: &[T], arguments: &[String]) -> Vec<T> {
    let named: Vec<T> = all.iter().copied().filter(|item| arguments.contains(&item.to_string())).collect();
    if named.is_empty() { all.to_vec() } else { named }
}

fn main() {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    match &arguments[..] {
        [flag, path] if flag == "--analyze" => return runs::analyze_file(path),
        [flag, path] if flag == "--floor" => return runs::evaluate_file(path),
        _ => {}
    }
    let has = |word: &str| arguments.iter().any(|argument| argument == word);
    let (families, sizes) = (chosen(&FAMILIES, &arguments), chosen(&SIZES, &arguments));
    if !has("questions") {
        println!("{HEADER}");
        // The smallest size is only for the plot.
        let (mut rows, is_listed) = (Vec::<Row>::new(), |row: &Row| row.size > SIZES[0] || sizes != SIZES);
        for (&family, &size) in families.iter().flat_map(|family| sizes.iter().map(move |size| (family, size))) {
            let is_for_eigen = size == SIZES[0] || size == SIZES[1] && (has("eigen") || family == families[0]);
            let row = runs::measure(family, size, is_for_eigen && !has("quick"));
            if is_listed(&row) {
                print_times(&row, rows.last().filter(|last| last.family == family && 10 * last.size == size));
            }
            rows.push(row);
        }
        if !has("quick") {
            println!("\n{EIGEN_HEADER}");
            rows.iter().filter(|row| is_listed(row) && row.eigen_dense.is_some()).for_each(print_eigen);
        }
        if let Some(path) = arguments.iter().find(|argument| argument.ends_with(".svg")) {
            plot::draw(&rows, path.as_ref()).unwrap();
        }
    }
    if sizes == SIZES {
        println!("\n{}\n", questions::bracket());
        changes::print();
        println!("\n{}", questions::HEADER);
        families.iter().filter(|&&family| family != "grid").for_each(|family| println!("{}", questions::row(family)));
    }
}
