//! Diagnostics as text, with the source lines that they are about.

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};
use toll_ir::source::Sources;
use toll_ir::{Diagnostic, Span};

/// The most of a span's text that is marked. A whole declaration would bury the message.
const MARKED_LINES: usize = 4;

/// Without a final newline.
pub fn render(diagnostic: &Diagnostic, sources: &Sources, colour: bool) -> String {
    let level = if diagnostic.is_error() { Level::ERROR } else { Level::WARNING };
    let title = level.primary_title(&diagnostic.message).id(diagnostic.code);
    let mut files: Vec<_> = diagnostic.labels.iter().map(|(span, _)| span.file).collect();
    files.dedup();
    let snippets = files.into_iter().filter_map(|file| {
        let source = sources.get(file)?;
        let labels = || diagnostic.labels.iter().enumerate().filter(move |(_, (span, _))| span.file == file);
        let marks = labels().map(|(_, (span, _))| marked(&source.text, *span));
        let lines =
            whole_lines(&source.text, marks.clone().map(|m| m.start).min()?, marks.map(|m| m.end).max()?);
        let annotations = labels().map(|(index, (span, text))| {
            let kind = if index == 0 { AnnotationKind::Primary } else { AnnotationKind::Context };
            let mark = marked(&source.text, *span);
            let range = mark.start - lines.start..mark.end - lines.start;
            kind.span(range).label(Some(text.as_str()).filter(|text| !text.is_empty()))
        });
        let first_line = 1 + source.text[..lines.start].bytes().filter(|&byte| byte == b'\n').count();
        let snippet = Snippet::source(&source.text[lines.clone()]).line_start(first_line);
        Some(snippet.path(source.name.as_str()).annotations(annotations))
    });
    let group =
        title.elements(snippets).elements(diagnostic.help.iter().map(|help| Level::HELP.message(help)));
    let renderer = if colour { Renderer::styled() } else { Renderer::plain() };
    renderer.render(&[group])
}

/// A span at the very end of a file moves back to its last line of text.
fn marked(text: &str, span: Span) -> std::ops::Range<usize> {
    let last = text.trim_end().len();
    let start = text.floor_char_boundary((span.start as usize).min(last));
    let end = text.floor_char_boundary((span.end as usize).clamp(start, last));
    let mut breaks = text[start..end].match_indices('\n').map(|(offset, _)| start + offset);
    match breaks.next() {
        Some(first) if breaks.nth(MARKED_LINES - 2).is_some() => start..first,
        _ => start..end,
    }
}

fn whole_lines(text: &str, start: usize, end: usize) -> std::ops::Range<usize> {
    let start = text[..start].rfind('\n').map_or(0, |newline| newline + 1);
    start..text[end..].find('\n').map_or(text.len(), |newline| end + newline)
}
