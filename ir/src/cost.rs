//! Cost models: what each kind of event in a run is charged.

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Event {
    Apply,
    Rec,
    Match,
    Compare,
    Prim,
    Alloc,
    Tick,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct CostModel {
    /// In the order of [`Event`].
    pub weights: [u32; 7],
    /// The components of a tuple and the operands of a primitive run in parallel.
    pub span: bool,
}

impl CostModel {
    pub const PAPER: CostModel = CostModel { weights: [1, 1, 1, 3, 3, 0, 0], span: false };

    pub fn weight(&self, event: Event) -> u64 {
        self.weights[event as usize].into()
    }
}
