//! A grammar that is known only at run time.

use super::check::check;
use super::fault::{FormatError, Location, Warning, quoted};
use super::rules::{Collected, RuleCollector, production};
use super::{Production, discodop, nltk};
use crate::engine::LoadedEngines;
use crate::engine::left_to_right::{self, LazyPlan, LeftToRightGrammar, Occasion, Outlook, Plan};
use crate::engine::{Indexed, RuleIndex};
use crate::grammar::{Lexicon, Model, TEMPLATES};
use crate::language::{Extent, Grammar, OneTrack, Scene, Spelled, Speller};
use crate::parser::{Parsed, Parser, Parses, derivation};
use crate::weight::{Algebra, Output, SelectiveAlgebra};
use crate::{Derivation, Error};
use alloc::{format, string::String, sync::Arc, vec::Vec};
use core::fmt;

/// A weighted CFG or LCFRS over words, read from files or built from rules at run time.
///
/// It takes the built-in algebras, semirings and M-monoids, and has the methods of a grammar that
/// `wrtg!` wrote. A cycle under an algebra that is not closed is [`Error::Diverged`].
///
/// A file may be UTF-8, UTF-16 or Latin-1, of at most 64 MiB. With the feature `gzip` it may be
/// gzipped, and the limit is on the unpacked bytes.
///
/// ```
/// # use wrtg::*;
/// let grammar = LoadedGrammar::from_nltk(
///     "S -> NP 'sleeps' [0.5] | NP 'sees' NP [0.5]
///      NP -> 'Mary' [0.5] | 'Kim' [0.5]",
/// )?;
/// let (probability, tree) = grammar.best(Viterbi, &["Kim", "sleeps"])?;
/// assert_eq!(probability, 0.25);
/// assert_eq!(tree.bracketed().to_string(), "(S (NP Kim) sleeps)");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct LoadedGrammar {
    collected: Collected,
    model: Model,
    lexicon: Lexicon,
    index: RuleIndex,
    plan: LazyPlan,
    warnings: Vec<Warning>,
}

impl LoadedGrammar {
    fn new(
        mut collected: Collected,
        start: &str,
        named_at: Location,
        fallback: Option<usize>,
    ) -> Result<Self, FormatError> {
        let (grammar, warnings) = check(&mut collected, start, named_at)?;
        let grammar = Arc::new(grammar);
        let model = grammar.model();
        let index = RuleIndex::new(&grammar, &model);
        let lexicon = Lexicon::new(Arc::clone(&collected.rules), fallback);
        Ok(Self { collected, model, lexicon, index, plan: LazyPlan::default(), warnings })
    }

    /// Drops all that was derived from the rules, so that those can change without a copy.
    fn into_parts(self) -> (Collected, Option<usize>) {
        (self.collected, self.lexicon.fallback)
    }

    /// Reads the contents of a file in NLTK's format: `A -> B 'word' [0.5] | "other" [0.5]`.
    ///
    /// ```
    /// # use wrtg::*;
    /// let grammar = LoadedGrammar::from_nltk("S -> S S | 'a'")?;
    /// assert_eq!((grammar.start(), grammar.rules().len()), ("S", 2));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn from_nltk(file: impl AsRef<[u8]>) -> Result<Self, FormatError> {
        let (rules, start, place) = nltk::read(file.as_ref())?;
        Self::new(rules.finish(), &start, place, None)
    }

    /// Reads the contents of disco-dop's, or BitPar's, two files. The weights are normalised for
    /// each left side, and the rules of the lexicon are numbered after the others.
    ///
    /// ```
    /// # use wrtg::*;
    /// let (rules, lexicon) = ("S\tN\tV\t01\t1", "Mary\tN 3\nKim\tN 1\nsleeps\tV 1");
    /// let grammar = LoadedGrammar::from_discodop(rules, lexicon, "S")?;
    /// assert_eq!(grammar.parse(Viterbi, &["Mary", "sleeps"]), Ok(0.75));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn from_discodop(
        rules: impl AsRef<[u8]>,
        lexicon: impl AsRef<[u8]>,
        start: &str,
    ) -> Result<Self, FormatError> {
        let rules = discodop::read(rules.as_ref(), lexicon.as_ref(), start)?;
        Self::new(rules.finish(), start, Location::Nowhere, None)
    }

    /// Builds a grammar rule by rule. Identical rules are one rule, with the number of the first
    /// and the sum of their weights.
    ///
    /// ```
    /// # use wrtg::*;
    /// let rules = ["yes", "no"].map(|word| Production::new("Answer", [Symbol::word(word)]));
    /// assert_eq!(LoadedGrammar::from_rules("Answer", rules)?.parse(Recognize, &["no"]), Ok(true));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn from_rules(
        start: &str,
        rules: impl IntoIterator<Item = Production>,
    ) -> Result<Self, FormatError> {
        let mut found = RuleCollector::default();
        for (number, rule) in rules.into_iter().enumerate() {
            found.add_production(Location::Rule(number), &rule)?;
        }
        Self::new(found.finish(), start, Location::Nowhere, None)
    }

    /// The grammar in NLTK's format, which reads again to the same rules, numbers and weights.
    ///
    /// ```
    /// # use wrtg::*;
    /// let grammar = LoadedGrammar::from_nltk(
    ///     "S -> Noun [0.75] | Verb [0.25] \n Noun -> 'flies' [1] \n Verb -> 'flies' [1]",
    /// )?;
    /// assert!(LoadedGrammar::from_nltk(grammar.to_nltk()?)?.rules().eq(grammar.rules()));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn to_nltk(&self) -> Result<String, FormatError> {
        nltk::write(self.start(), self.rules())
    }

    /// The rules and the lexicon in disco-dop's format, which read again to the same rules and
    /// weights. The format numbers the lexicon last, word by word, and does not name the start.
    ///
    /// ```
    /// # use wrtg::*;
    /// let grammar = LoadedGrammar::from_nltk("S -> S S [0.25] | 'a' [0.75]")?;
    /// let (rules, lexicon) = grammar.to_discodop()?;
    /// assert_eq!((&*rules, &*lexicon), ("S\tS\tS\t01\t0.25\n", "a\tS 0.75\n"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn to_discodop(&self) -> Result<(String, String), FormatError> {
        let components: Vec<usize> = (self.model.nonterminals.scan())
            .take_while(|nonterminal| !nonterminal.helper)
            .map(|nonterminal| nonterminal.components)
            .collect();
        discodop::write(&self.collected.rules, |nonterminal| components[nonterminal])
    }

    /// The same rules with another start.
    ///
    /// ```
    /// # use wrtg::*;
    /// let grammar = LoadedGrammar::from_nltk("S -> NP VP \n NP -> 'Mary' \n VP -> 'sleeps'")?;
    /// assert_eq!(grammar.with_start("NP")?.parse(Recognize, &["Mary"]), Ok(true));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn with_start(self, start: &str) -> Result<Self, FormatError> {
        let (collected, fallback) = self.into_parts();
        Self::new(collected, start, Location::Nowhere, fallback)
    }

    /// The same grammar, reading each word that it does not know as `token`, which it must know.
    ///
    /// ```
    /// # use wrtg::*;
    /// let grammar = LoadedGrammar::from_nltk("S -> 'UNK' 'sleeps'")?.with_fallback("UNK")?;
    /// assert_eq!(grammar.parse(Recognize, &["Kim", "sleeps"]), Ok(true));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn with_fallback(mut self, token: &str) -> Result<Self, FormatError> {
        let unknown = || {
            Location::Nowhere.error(format!("the fallback token {} is in no rule", quoted(token)))
        };
        self.lexicon.fallback = Some(self.collected.rules.words.find(token).ok_or_else(unknown)?);
        Ok(self)
    }

    /// The same rules with these weights, one for each, as after a round of training.
    ///
    /// ```
    /// # use wrtg::*;
    /// let grammar = LoadedGrammar::from_nltk("S -> 'a' | 'b'")?.with_weights(&[0.25, 0.75])?;
    /// assert_eq!(grammar.parse(Viterbi, &["b"]), Ok(0.75));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn with_weights(self, weights: &[f64]) -> Result<Self, FormatError> {
        let (expected, found) = (self.model.user_rules, weights.len());
        if found != expected {
            return Err(
                Location::Nowhere.error(format!("{}", Error::WeightCount { expected, found }))
            );
        } else if let Some(rule) = weights.iter().position(|weight| !weight.is_finite()) {
            return Err(Location::Rule(rule).error("the weight is NaN or infinite"));
        }
        let start = String::from(self.start());
        let (mut collected, fallback) = self.into_parts();
        let rules = Arc::make_mut(&mut collected.rules);
        weights.iter().enumerate().for_each(|(rule, &weight)| rules.set_weight(rule, weight));
        Self::new(collected, &start, Location::Nowhere, fallback)
    }

    /// The name of its start.
    ///
    /// ```
    /// # use wrtg::*;
    /// assert_eq!(LoadedGrammar::from_nltk("%start B \n A -> 'a' \n B -> A")?.start(), "B");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn start(&self) -> &str {
        self.collected.rules.nonterminals.name(self.model.start.index())
    }

    /// Its rules, by their numbers.
    ///
    /// ```
    /// # use wrtg::*;
    /// let grammar = LoadedGrammar::from_nltk("S -> NP VP \n NP -> 'Mary' \n VP -> 'sleeps'")?;
    /// assert!(grammar.rules().map(|rule| rule.lhs).eq(["S", "NP", "VP"]));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn rules(&self) -> impl ExactSizeIterator<Item = Production> {
        (0..self.model.user_rules).map(|number| production(&self.collected.rules, number))
    }

    /// The weight of each rule, if it has one.
    ///
    /// ```
    /// # use wrtg::*;
    /// let grammar = LoadedGrammar::from_nltk("S -> 'a' [0.5] | 'b'")?;
    /// assert!(grammar.weights().eq([Some(0.5), None]));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn weights(&self) -> impl ExactSizeIterator<Item = Option<f64>> {
        (0..self.model.user_rules).map(|rule| self.collected.rules.weight(rule))
    }

    /// Whether a word is in some rule.
    ///
    /// ```
    /// # use wrtg::*;
    /// let grammar = LoadedGrammar::from_nltk("S -> NP VP \n NP -> 'Mary' \n VP -> 'sleeps'")?;
    /// assert!(grammar.knows("Mary") && !grammar.knows("mary"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn knows(&self, word: &str) -> bool {
        self.collected.rules.words.find(word).is_some()
    }

    /// What may be a mistake in it.
    ///
    /// ```
    /// # use wrtg::*;
    /// let grammar = LoadedGrammar::from_nltk("S -> 'a' [0.5] | 'b' [0.4]")?;
    /// assert_eq!(grammar.warnings().len(), 1);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// Its class, its tables, its schedule, and its time and memory in O-notation.
    ///
    /// ```
    /// # use wrtg::*;
    /// let grammar = LoadedGrammar::from_nltk("S -> S S | 'a'")?;
    /// assert!(grammar.explain().contains("O(n³)"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn explain(&self) -> String {
        let outlook = if self.model.fan_out == 1 { Outlook::Open } else { Outlook::Tables };
        let schedule = "a sparse chart, from the words up";
        let tables = crate::engine::sparse::explain(&self.model, schedule);
        left_to_right::explain(&self.model, outlook, &tables)
    }

    /// A parser with this algebra, which keeps its memory from one sentence to the next.
    ///
    /// ```
    /// # use wrtg::*;
    /// let grammar = LoadedGrammar::from_nltk("S -> S S | 'a'")?;
    /// let mut parser = grammar.parser(Count);
    /// assert_eq!([parser.parse(&["a"; 3])?, parser.parse(&["a"; 4])?], [2, 5]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn parser<A: Algebra<Self>>(&self, algebra: A) -> Parser<'_, Self, A> {
        Parser::new(self, algebra)
    }

    /// The sum of the values of all derivations of a sentence.
    ///
    /// ```
    /// # use wrtg::*;
    /// let grammar = LoadedGrammar::from_nltk(
    ///     "S -> Noun [0.75] | Verb [0.25] \n Noun -> 'flies' [1] \n Verb -> 'flies' [1]",
    /// )?;
    /// assert_eq!(grammar.parse(Count, &["flies"]), Ok(2));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn parse<'a, A: Parses<Self>>(
        &'a self,
        algebra: A,
        words: &'a [&'a str],
    ) -> Result<Parsed<'a, Self, A>, Error> {
        self.parser(algebra).parse(words)
    }

    /// The best value under a selective algebra, and a derivation that has it.
    ///
    /// ```
    /// # use wrtg::*;
    /// let grammar = LoadedGrammar::from_nltk(
    ///     "S -> Noun [0.75] | Verb [0.25] \n Noun -> 'flies' [1] \n Verb -> 'flies' [1]",
    /// )?;
    /// let (_, tree) = grammar.best(Viterbi, &["flies"])?;
    /// assert_eq!(tree.bracketed().to_string(), "(S (Noun flies))");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn best<'a, A: SelectiveAlgebra<Self>>(
        &'a self,
        algebra: A,
        words: &'a [&'a str],
    ) -> Result<(Output<Self, A>, Derivation<'a, Self>), Error> {
        self.parser(algebra).best(words)
    }

    /// The derivation of a sentence that has these rule numbers in preorder.
    ///
    /// ```
    /// # use wrtg::*;
    /// let grammar = LoadedGrammar::from_nltk(
    ///     "S -> Noun [0.75] | Verb [0.25] \n Noun -> 'flies' [1] \n Verb -> 'flies' [1]",
    /// )?;
    /// assert_eq!(grammar.derivation([1, 3], &["flies"])?.to_string(), "S(Verb(flies))");
    /// assert!(grammar.derivation([1, 2], &["flies"]).is_err());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn derivation<'a>(
        &'a self,
        rules: impl IntoIterator<Item = usize>,
        words: &'a [&'a str],
    ) -> Result<Derivation<'a, Self>, Error> {
        derivation(self, rules, words)
    }
}

// SAFETY: its engines take the model and the input as data, and check each position.
unsafe impl Grammar for LoadedGrammar {
    type Input<'a> = &'a [&'a str];
    type Object = ();
    type Leaf = ();
    type Engine<A: Algebra<Self>> = LoadedEngines;
    const MODEL: &'static Model = TEMPLATES;

    #[inline]
    fn model(&self) -> &Model {
        &self.model
    }

    fn shorten<'s, 'a: 's>(input: &'s &'a [&'a str]) -> &'s &'s [&'s str] {
        input
    }

    fn extent<'s, 'a: 's>(input: &'s &'a [&'a str], _: usize) -> Extent<'s, ()> {
        Extent::Words(input)
    }

    #[inline]
    fn lexicon(&self) -> Option<&Lexicon> {
        Some(&self.lexicon)
    }
}

impl Indexed for LoadedGrammar {
    #[inline]
    fn rule_index(&self) -> &RuleIndex {
        &self.index
    }
}

impl LeftToRightGrammar for LoadedGrammar {
    fn left_to_right_plan(&self, occasion: Occasion) -> Option<&Plan> {
        self.plan.get(&self.model, &self.lexicon, occasion)
    }
}

impl Spelled for LoadedGrammar {
    fn spell(scene: &Scene<'_, '_, Self>, _: usize, at: usize, to: Speller<'_>) -> fmt::Result {
        to(&scene.input[at])
    }
}

impl OneTrack for LoadedGrammar {
    type Track<'a> = [&'a str];

    fn track<'a>(input: &Self::Input<'a>) -> &'a Self::Track<'a> {
        input
    }
}

impl fmt::Debug for LoadedGrammar {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("LoadedGrammar")
            .field("start", &self.start())
            .field("rules", &self.model.user_rules)
            .finish_non_exhaustive()
    }
}

static_assertions::assert_impl_all!(LoadedGrammar: Send, Sync);
static_assertions::assert_impl_all!(Parser<'static, LoadedGrammar, crate::Viterbi>: Send);
static_assertions::assert_impl_all!(Derivation<'static, LoadedGrammar>: Send, Sync);
