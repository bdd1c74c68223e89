//! Time against size, a panel for each family.

use crate::runs::Row;
use plotters::prelude::*;
use std::error::Error;
use std::path::Path;

type Seconds = fn(&Row) -> Option<f64>;

const LINES: [(&str, RGBColor, Seconds); 5] = [
    ("Eigen dense QR", RGBColor(120, 120, 120), |row| Some(row.eigen_dense?.seconds)),
    ("Eigen SparseQR", RGBColor(204, 121, 167), |row| Some(row.eigen_sparse?.seconds)),
    ("SuiteSparseQR", RGBColor(213, 94, 0), |row| Some(row.suite_sparse?.seconds)),
    ("flexion: report", RGBColor(0, 114, 178), |row| Some(row.total)),
    ("flexion: verdict", RGBColor(86, 180, 233), |row| Some(row.verdict)),
];

pub fn draw(rows: &[Row], path: &Path) -> Result<(), Box<dyn Error>> {
    let root = SVGBackend::new(path, (1200, 660)).into_drawing_area();
    root.fill(&WHITE)?;
    let (legend, panels) = root.split_vertically(36);
    for ((name, colour, _), left) in LINES.into_iter().zip((150..).step_by(190)) {
        legend.draw(&PathElement::new([(left, 20), (left + 24, 20)], colour.stroke_width(3)))?;
        legend.draw(&Text::new(name, (left + 30, 13), ("sans-serif", 18)))?;
    }
    for (own, panel) in rows.chunk_by(|a, b| a.family == b.family).zip(panels.split_evenly((2, 4))) {
        let mut chart = ChartBuilder::on(&panel)
            .caption(own[0].family, ("sans-serif", 20))
            .margin(8)
            .margin_right(24)
            .x_label_area_size(38)
            .y_label_area_size(52)
            .build_cartesian_2d((100.0..1e5).log_scale(), (1e-5..100.0).log_scale())?;
        let time = |seconds: &f64| {
            if *seconds < 0.99 {
                format!("{:.2}", 1e3 * seconds).trim_end_matches('0').trim_end_matches('.').to_owned() + " ms"
            } else {
                format!("{seconds:.0} s")
            }
        };
        chart
            .configure_mesh()
            .max_light_lines(0)
            .label_style(("sans-serif", 14))
            .x_desc("entities")
            .x_label_formatter(&|size| format!("{size:.0}"))
            .y_label_formatter(&time)
            .draw()?;
        for (_, colour, seconds) in LINES {
            let points = own.iter().filter_map(|row| Some((row.size as f64, seconds(row)?)));
            chart.draw_series(LineSeries::new(points, colour.filled().stroke_width(2)).point_size(2))?;
        }
    }
    Ok(root.present()?)
}
