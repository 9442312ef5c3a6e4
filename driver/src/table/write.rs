//! A table's bytes in each format, written batch by batch.

use std::io::Write;

use clap::ValueEnum;
use toll_jit::Batch;

use crate::failure::Result;

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum TableFormat {
    Text,
    Csv,
    Json,
    /// NumPy's array of uint64, in which the largest number stands for inf
    Npy,
}

pub struct TableWriter<W> {
    out: W,
    format: TableFormat,
    columns: Vec<String>,
    row_count: u64,
    /// Of text columns. They fit the first batch, and grow if a later one needs it.
    widths: Vec<usize>,
    has_begun: bool,
    buffer: Vec<u8>,
}

/// A longer number pushes the rest of its row aside, instead of widening every row.
const WIDEST_COLUMN: usize = 40;

impl<W: Write> TableWriter<W> {
    /// Nothing is written before the first batch, so a table that is refused leaves no header behind.
    pub fn new(out: W, format: TableFormat, columns: Vec<String>, row_count: u64) -> TableWriter<W> {
        let widths = columns.iter().map(String::len).collect();
        TableWriter { out, format, columns, row_count, widths, has_begun: false, buffer: vec![] }
    }

    pub fn write(&mut self, batch: &Batch) -> Result<()> {
        self.buffer.clear();
        match self.format {
            TableFormat::Text => self.lay_out(batch),
            TableFormat::Csv => batch.write_csv(&mut self.buffer),
            TableFormat::Json => batch.write_delimited([",\n    [", ", ", "]"], "\"inf\"", &mut self.buffer),
            TableFormat::Npy => batch.write_npy(&mut self.buffer)?,
        }
        if !self.buffer.is_empty() {
            let needs_no_comma = !self.has_begun && self.format == TableFormat::Json;
            self.begin()?;
            self.out.write_all(&self.buffer[usize::from(needs_no_comma)..])?;
        }
        Ok(self.out.flush()?)
    }

    pub fn finish(mut self) -> Result<()> {
        self.begin()?;
        if self.format == TableFormat::Json {
            self.out.write_all(b"\n  ]\n}\n")?;
        }
        Ok(())
    }

    fn begin(&mut self) -> Result<()> {
        if std::mem::replace(&mut self.has_begun, true) {
            return Ok(());
        }
        let mut header = vec![];
        match self.format {
            TableFormat::Text => {
                text_line(self.columns.iter().map(String::as_bytes), &self.widths, &mut header)
            }
            TableFormat::Csv => header = csv_line(&self.columns).into_bytes(),
            TableFormat::Json => {
                write!(header, "{{\n  \"columns\": {},\n  \"rows\": [", serde_json::json!(self.columns))?;
            }
            TableFormat::Npy => header = Batch::npy_header(self.row_count, self.columns.len()),
        }
        Ok(self.out.write_all(&header)?)
    }

    fn lay_out(&mut self, batch: &Batch) {
        let mut csv = vec![];
        batch.write_csv(&mut csv);
        let lines = || csv.split(|&byte| byte == b'\n').filter(|line| !line.is_empty());
        for line in lines() {
            for (width, cell) in self.widths.iter_mut().zip(line.split(|&byte| byte == b',')) {
                *width = cell.len().min(WIDEST_COLUMN).max(*width);
            }
        }
        lines().for_each(|line| text_line(line.split(|&byte| byte == b','), &self.widths, &mut self.buffer));
    }
}

/// A field that a spreadsheet would run as a formula gets a leading apostrophe, which makes it text.
pub fn csv_line<S: AsRef<str>>(fields: &[S]) -> String {
    let quoted = fields.iter().map(|field| {
        let field = field.as_ref();
        let guard = if field.starts_with(['=', '+', '-', '@', '\t', '\r']) { "'" } else { "" };
        match field.contains([',', '"', '\n', '\r']) {
            true => format!("\"{guard}{}\"", field.replace('"', "\"\"")),
            false => format!("{guard}{field}"),
        }
    });
    quoted.collect::<Vec<_>>().join(",") + "\n"
}

fn text_line<'c>(cells: impl Iterator<Item = &'c [u8]>, widths: &[usize], out: &mut Vec<u8>) {
    for (column, (cell, width)) in cells.zip(widths).enumerate() {
        let gap = if column == 0 { 0 } else { 2 };
        out.resize(out.len() + gap + width.saturating_sub(cell.len()), b' ');
        out.extend_from_slice(cell);
    }
    out.push(b'\n');
}

#[cfg(test)]
mod tests {
    #[test]
    fn text_stays_text_in_csv() {
        assert_eq!(super::csv_line(&["n", "a,\"b\"", "@@", "=1,2"]), "n,\"a,\"\"b\"\"\",'@@,\"'=1,2\"\n");
    }
}
