//! Why a grammar is asked for its plan.

/// Why a plan is wanted. A loaded grammar builds its plan only where that may pay.
#[derive(Clone, Copy, Debug)]
pub enum Occasion {
    /// To parse this many tokens, if this engine is the better one.
    Parse(usize),
    /// To place the syntax error in this many tokens.
    Diagnosis(usize),
    /// To parse in any case.
    Certain,
}
