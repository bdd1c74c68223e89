//! Times flexion and three general rank-revealing factorisations on the same models, and checks every answer.
//!
//! `make bench` runs it. Arguments narrow it to some families or sizes; `quick` leaves out Eigen, `questions`
//! leaves out the sizes, and a name that ends in `.svg` gets a plot.

#[path = "../../tests/support/families.rs"]
mod families;
mod matrix;
mod plot;
mod questions;
mod runs;

use families::FAMILIES;
use runs::{Peer, Row};

const SIZES: [usize; 4] = [100, 1000, 10_000, 100_000];

const HEADER: &str = "| family | entities | verdict, ms | report, ms | MB | SuiteSparseQR, ms | verdict / it | report / it \
    | Eigen dense, ms | it / report | Eigen sparse, ms |\n|---|--:|--:|--:|--:|--:|--:|--:|--:|--:|--:|";

fn figure(value: f64) -> String {
    format!("{value:.*}", if value < 1.0 { 2 } else { usize::from(value < 100.0) })
}

fn line(row: &Row) -> String {
    let time =
        |peer: Option<Peer>| peer.map(|peer| figure(1e3 * peer.seconds) + if peer.is_right { "" } else { " †" });
    let share = |seconds: f64| row.suite_sparse.map(|peer| format!("{:.2}", seconds / peer.seconds));
    let cells = [
        Some(row.family.to_owned()),
        Some(row.size.to_string()),
        Some(figure(1e3 * row.verdict)),
        Some(figure(1e3 * row.total)),
        Some(format!("{:.0}", row.megabytes)),
        time(row.suite_sparse),
        share(row.verdict),
        share(row.total),
        time(row.eigen_dense),
        row.eigen_dense.map(|peer| format!("{:.0}", peer.seconds / row.total)),
        time(row.eigen_sparse),
    ];
    format!("| {} |", cells.map(Option::unwrap_or_default).join(" | "))
}

/// Those of `all` that the arguments name; all if they name none.
fn chosen<T: ToString + Copy>(all: &[T], arguments: &[String]) -> Vec<T> {
    let named: Vec<T> = all.iter().copied().filter(|item| arguments.contains(&item.to_string())).collect();
    if named.is_empty() { all.to_vec() } else { named }
}

fn main() {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    if let [flag, path] = &arguments[..]
        && flag == "--analyze"
    {
        return runs::analyze_file(path);
    }
    let has = |word: &str| arguments.iter().any(|argument| argument == word);
    let (families, sizes) = (chosen(&FAMILIES, &arguments), chosen(&SIZES, &arguments));
    if !has("questions") {
        println!("{HEADER}");
        let cases = families.iter().flat_map(|&family| sizes.iter().map(move |&size| (family, size)));
        let rows: Vec<Row> = cases
            .map(|(family, size)| runs::measure(family, size, !has("quick")))
            .inspect(|row| println!("{}", line(row)))
            .collect();
        println!(
            "\n† marks a wrong rank; an empty cell, a peer that was not run, was too slow or ran out of memory.\n"
        );
        if let Some(path) = arguments.iter().find(|argument| argument.ends_with(".svg")) {
            plot::draw(&rows, path.as_ref()).unwrap();
        }
    }
    if sizes == SIZES {
        println!("{}\n\n{}", questions::bracket(), questions::HEADER);
        families.iter().filter(|&&family| family != "grid").for_each(|family| println!("{}", questions::row(family)));
    }
}
