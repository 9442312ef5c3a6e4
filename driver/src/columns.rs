//! Text in aligned columns.

#[derive(Clone, Copy)]
pub enum Align {
    Left,
    Right,
}

/// One line for each row, with two spaces between columns and none at its end.
pub fn align(rows: &[Vec<String>], alignments: &[Align]) -> String {
    let width = |column: usize| rows.iter().filter_map(|row| Some(row.get(column)?.chars().count())).max();
    let widths: Vec<usize> = (0..alignments.len()).map(|column| width(column).unwrap_or(0)).collect();
    let line = |row: &Vec<String>| {
        let cells = row.iter().zip(&widths).zip(alignments).map(|((cell, width), alignment)| {
            let padding = " ".repeat(width - cell.chars().count());
            match alignment {
                Align::Left => format!("{cell}{padding}"),
                Align::Right => format!("{padding}{cell}"),
            }
        });
        format!("{}\n", cells.collect::<Vec<_>>().join("  ").trim_end())
    };
    rows.iter().map(line).collect()
}
