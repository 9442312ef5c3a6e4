//! Rewrites complexity terms to equal ones that are easier to read.
//!
//! ```text
//! let e = 1 +c f x in (3 + e.c, e.p + 2 * 3)    becomes    let e = f x in (4 + e.c, e.p + 6)
//! ```
//!
//! Each rewrite is an equality, and none copies work. A round takes linear time, and there are few rounds.

mod costs;
mod lets;
mod rewrite;
mod uses;

use rustc_hash::FxHashMap;
use toll_ir::complexity::{Kind, Program, Term};
use toll_ir::pattern::Var;
use toll_ir::program::{self, Global};
use toll_ir::types::Signature;
use toll_ir::{Context, Span};

use lets::Replacement;
use uses::Uses;

/// One rewrite exposes another, but the output of the translation settles sooner than this.
const MOST_ROUNDS: usize = 6;

pub fn simplify<'a>(cx: &'a Context, program: &Program<'a>) -> Program<'a> {
    let _span = tracing::info_span!("simplify").entered();
    let signature = program.top.signature;
    let globals = program.top.globals.iter();
    let globals =
        globals.map(|global| Global { body: global.body.map(|body| settle(cx, signature, body)), ..*global });
    Program { top: program::Program { globals: cx.collect(globals), ..program.top }, ..*program }
}

fn settle<'a>(cx: &'a Context, signature: Signature<'a>, mut term: &'a Term<'a>) -> &'a Term<'a> {
    for _ in 0..MOST_ROUNDS {
        let mut round = Round {
            cx,
            signature,
            uses: Uses::count(term),
            replacements: Default::default(),
            lets: vec![],
            has_fired: false,
        };
        term = round.block(term);
        if !round.has_fired {
            break;
        }
    }
    term
}

/// One pass over the body of a global.
struct Round<'a> {
    cx: &'a Context,
    signature: Signature<'a>,
    uses: Uses,
    replacements: FxHashMap<Var, Replacement<'a>>,
    /// The bindings that float to the start of the blocks being rewritten, outermost first.
    lets: Vec<(Var, &'a Term<'a>)>,
    has_fired: bool,
}

impl<'a> Round<'a> {
    fn term(&self, kind: Kind<'a>, span: Span) -> &'a Term<'a> {
        self.cx.alloc(Term { kind, span })
    }

    fn fire(&mut self, rewrite: &'static str, at: Span) {
        tracing::debug!(at = at.start, "{rewrite}");
        self.has_fired = true;
    }
}
