//! What can go wrong in a parse.

pub(crate) mod syntax;

use crate::list::Name;
use core::fmt;
use syntax::Diagnosis;

/// Why a parse has no value. Each message says what to do instead.
///
/// ```
/// # use wrtg::*;
/// let grammar = LoadedGrammar::from_nltk("S -> NP VP \n NP -> 'Mary' \n VP -> 'sleeps'")?;
/// let error = grammar.best(Viterbi, &["Mary", "Mary"]).unwrap_err();
/// assert!(matches!(error, Error::NoParse { .. }));
/// assert_eq!(error.position(), Some(1));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// The input has no derivation, and the algebra has no zero to say so.
    ///
    /// [`Error::position`] and the methods after it tell where it goes wrong. They play no part in
    /// comparing errors.
    #[non_exhaustive]
    NoParse {
        /// The first word that a grammar from a file does not know, if there is one.
        unknown_word: Option<Name>,
        #[doc(hidden)]
        diagnosis: Diagnosis,
    },
    /// The input has more than one derivation, and the objective is `Unique`.
    #[non_exhaustive]
    Ambiguous {
        /// The smallest item with more than one, as in `Term[0..5]`. In a product it is empty.
        item: Name,
        /// The rules that build that item, in words.
        rules: Name,
        /// The position at which it starts.
        position: Option<usize>,
    },
    /// The value is too great for its type.
    #[non_exhaustive]
    Overflow {
        /// What to use instead.
        advice: &'static str,
    },
    /// A positive probability fell below the normal floats.
    #[non_exhaustive]
    Underflow {
        /// What to use instead.
        advice: &'static str,
    },
    /// A cycle that takes part in a derivation has no value.
    #[non_exhaustive]
    Diverged {
        /// The nonterminals on the cycle, as in `Outer -> Inner -> Outer`.
        cycle: Name,
        /// Why it has none.
        cause: Divergence,
    },
    /// The parse needs more memory than it may use.
    #[non_exhaustive]
    TooLarge {
        /// The bytes that it needs at least.
        needed: usize,
        /// The bytes that it may use.
        limit: usize,
    },
    /// A weight is NaN or infinite, or a probability is negative.
    #[non_exhaustive]
    InvalidWeight {
        /// The rule, where it is known.
        rule: Option<usize>,
    },
    /// `with_weights` did not get one weight per rule.
    #[non_exhaustive]
    WeightCount {
        /// The number of rules.
        expected: usize,
        /// The number of weights.
        found: usize,
    },
    /// An operator gave `Min`, `Max` or their kin an answer that has no order, such as NaN.
    #[non_exhaustive]
    NotANumber {},
    /// Rule numbers do not spell a derivation of the input.
    #[non_exhaustive]
    NotADerivation {
        /// The place in the list of rule numbers at which they stop being one, if there is one.
        position: Option<usize>,
        /// What is wrong.
        reason: &'static str,
    },
    /// The grammar has no nonterminal of this name.
    #[non_exhaustive]
    UnknownNonterminal {
        /// The name that was asked for.
        name: Name,
    },
    /// The progress callback asked to stop.
    #[non_exhaustive]
    Cancelled {},
    /// This way of parsing does not cover this grammar, algebra or input.
    #[non_exhaustive]
    Unsupported {
        /// What is missing, and what to use instead.
        reason: &'static str,
    },
}

/// Why a cycle has no value.
///
/// ```
/// # use wrtg::*;
/// let grammar = LoadedGrammar::from_nltk("S -> S [2.0] | 'a' [1.0]")?;
/// let Err(Error::Diverged { cause, .. }) = grammar.parse(Viterbi, &["a"]) else { panic!() };
/// assert_eq!(cause, Divergence::Improving);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Divergence {
    /// The algebra is not known to reach a fixpoint.
    NotClosed,
    /// Values still changed after this many rounds.
    #[non_exhaustive]
    RoundLimit {
        /// The limit in force.
        rounds: usize,
    },
    /// Each turn improves the value: a negative cost, or a probability above one.
    Improving,
    /// The sum over all turns has no limit.
    Unbounded,
    /// The sum has a limit at best so narrowly that floats cannot give it within 1e-6.
    Imprecise,
    /// A turn costs nothing, so infinitely many derivations tie.
    EndlessTies,
}

impl Error {
    /// The error of an input without derivations, for users' objectives.
    ///
    /// ```
    /// # use wrtg::*;
    /// let grammar = LoadedGrammar::from_nltk("S -> NP VP \n NP -> 'Mary' \n VP -> 'sleeps'")?;
    /// assert_eq!(grammar.best(Viterbi, &["Mary"]).unwrap_err(), Error::no_parse());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub const fn no_parse() -> Self {
        Self::NoParse { unknown_word: None, diagnosis: Diagnosis::NONE }
    }

    /// The error of an input with several derivations, where it is not known which item has them.
    pub(crate) const fn ambiguous() -> Self {
        Self::Ambiguous { item: Name::new(""), rules: Name::new(""), position: None }
    }

    /// The error of a value past its type, for users' objectives. `advice` ends the message.
    ///
    /// ```
    /// # use wrtg::*;
    /// assert_eq!(Error::overflow("use u128").to_string(), "the value overflows its type; use u128");
    /// ```
    pub const fn overflow(advice: &'static str) -> Self {
        Self::Overflow { advice }
    }

    /// The number of tokens before the fault. For [`Self::NoParse`] that is the first token that no
    /// derivation can take after those before it, or else the end; for [`Self::Ambiguous`], the
    /// start of the item. On a `str` it counts characters, not bytes.
    ///
    /// A syntax error has a position on a grammar of one track without layouts or families.
    ///
    /// ```
    /// # use wrtg::*;
    /// let grammar = LoadedGrammar::from_nltk("S -> NP VP \n NP -> 'Mary' \n VP -> 'sleeps'")?;
    /// assert_eq!(grammar.best(Viterbi, &["sleeps", "Mary"]).unwrap_err().position(), Some(0));
    /// assert_eq!(grammar.best(Viterbi, &["Mary"]).unwrap_err().position(), Some(1));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn position(&self) -> Option<usize> {
        match self {
            Self::Ambiguous { position, .. } => *position,
            #[cfg(feature = "alloc")]
            Self::NoParse { diagnosis, .. } => Some(diagnosis.0.as_ref()?.position),
            _ => None,
        }
    }
}

#[cfg(feature = "alloc")]
impl Error {
    fn syntax(&self) -> Option<&syntax::SyntaxError> {
        if let Self::NoParse { diagnosis, .. } = self { diagnosis.0.as_deref() } else { None }
    }

    /// The line and the column of a syntax error in a `str`. Both count from 1, in characters.
    ///
    /// ```
    /// # use wrtg::*;
    /// wrtg! {
    ///     grammar Lines for str { S -> () | S "ok\n"; }
    /// }
    /// assert_eq!(Lines.best(Recognize, "ok\nok\nno\n").unwrap_err().line_column(), Some((3, 1)));
    /// ```
    pub fn line_column(&self) -> Option<(usize, usize)> {
        self.syntax()?.line_column
    }

    /// The token at a syntax error, as `Debug` shows it. There is none at the end of the input, or
    /// if the type of the tokens is not known to be `Debug`.
    ///
    /// ```
    /// # use wrtg::*;
    /// let grammar = LoadedGrammar::from_nltk("S -> NP VP \n NP -> 'Mary' \n VP -> 'sleeps'")?;
    /// assert_eq!(grammar.best(Viterbi, &["Mary", "Mary"]).unwrap_err().found(), Some("\"Mary\""));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn found(&self) -> Option<&str> {
        self.syntax()?.found.as_deref()
    }

    /// The patterns, as the grammar writes them, of the tokens that could stand at a syntax error.
    /// The end of the input is not among them.
    ///
    /// ```
    /// # use wrtg::*;
    /// let grammar = LoadedGrammar::from_nltk("S -> NP VP \n NP -> 'Mary' \n VP -> 'sleeps'")?;
    /// let error = grammar.best(Viterbi, &["Mary"]).unwrap_err();
    /// assert_eq!(Vec::from_iter(error.expected()), ["\"sleeps\""]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn expected(&self) -> impl Iterator<Item = &str> {
        self.syntax().into_iter().flat_map(|error| &error.expected).map(|text| &**text)
    }

    /// All words of the sentence that a loaded grammar does not know, each once.
    ///
    /// ```
    /// # use wrtg::*;
    /// let grammar = LoadedGrammar::from_nltk("S -> NP VP \n NP -> 'Mary' \n VP -> 'sleeps'")?;
    /// let error = grammar.best(Viterbi, &["Kim", "snores"]).unwrap_err();
    /// assert!(error.unknown_words().eq(["Kim", "snores"]));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn unknown_words(&self) -> impl Iterator<Item = &str> {
        self.syntax().into_iter().flat_map(|error| &error.unknown_words).map(|word| &**word)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NoParse { diagnosis, .. } => diagnosis.fmt(f),
            Self::Ambiguous { item, rules, .. } => {
                f.write_str("the input has more than one derivation")?;
                if !item.is_empty() {
                    write!(f, ": {item} is built by {rules}")?;
                }
                f.write_str("; make the grammar unambiguous, or choose with `Min` or `Max`")
            }
            Self::Overflow { advice } => write!(f, "the value overflows its type; {advice}"),
            Self::Underflow { advice } => {
                write!(f, "a probability is too small for a normal f64; {advice}")
            }
            Self::Diverged { cycle, cause } => write!(f, "the cycle {cycle} {cause}"),
            Self::TooLarge { needed, limit } => write!(
                f,
                "the parse needs at least {needed} bytes and may use {limit}; raise \
                 `memory_limit`, shorten the input, or bound lengths in the grammar"
            ),
            Self::InvalidWeight { rule } => {
                match rule {
                    Some(rule) => write!(f, "the weight of rule {rule}")?,
                    None => f.write_str("the weight of a rule")?,
                }
                f.write_str(
                    " is NaN, infinite or a negative probability; give plain probabilities, \
                     also to the log semirings, or put `#[log_weights]` on the grammar",
                )
            }
            Self::WeightCount { expected, found } => write!(
                f,
                "`with_weights` needs one weight per rule, in the order of declaration: \
                 {expected}, not {found}"
            ),
            Self::NotANumber {} => {
                f.write_str("an operator gave an answer that has no order, such as NaN")
            }
            Self::NotADerivation { position, reason } => {
                write!(f, "the rule numbers are no derivation of the input: {reason}")?;
                position.map_or(Ok(()), |position| write!(f, " (at position {position})"))
            }
            Self::UnknownNonterminal { name } => {
                write!(f, "the grammar has no nonterminal {name:?}; `rules()` lists its names")
            }
            Self::Cancelled {} => f.write_str("the progress callback cancelled the parse"),
            Self::Unsupported { reason } => f.write_str(reason),
        }
    }
}

impl fmt::Display for Divergence {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NotClosed => f.write_str(
                "gives infinitely many derivations, and the algebra is not known to be closed; \
                 use one that is, such as `Viterbi` or `Inside`, or mark your own `#[superior]` or \
                 `#[closed]`",
            ),
            Self::RoundLimit { rounds } => write!(
                f,
                "reached no fixpoint in {rounds} rounds; if it has one, raise `round_limit`"
            ),
            Self::Improving => f.write_str(
                "improves the value on each turn (a negative cost, or a probability above one), \
                 so no derivation is best; change its weights",
            ),
            Self::Unbounded => f.write_str("has a sum without a limit; lower its weights"),
            Self::Imprecise => f.write_str(
                "is too close to having no limit for its sum to be found within 1e-6; lower its \
                 weights",
            ),
            Self::EndlessTies => f.write_str(
                "has weight one, so infinitely many derivations tie; use `best` or `ranked`",
            ),
        }
    }
}

impl core::error::Error for Error {}
