//! The part of each check that is compiled for each grammar: the calls to wrtg.
//!
//! These macros expand where `G`, its algebras and `input` are declared. They use `Parser::new`,
//! which lets any algebra meet any grammar.

/// Runs the check of this name.
macro_rules! check {
    (hash, $suite:ident) => {
        value!($suite.hash, Hash)
    };
    (cost, $suite:ident) => {
        value!($suite.cost, Cost { shift: 0 })
    };
    (count, $suite:ident) => {
        value!($suite.count, Count)
    };
    (inside, $suite:ident) => {
        value!($suite.inside, Inside)
    };
    (log_inside, $suite:ident) => {
        value!($suite.log_inside, LogInside)
    };
    (viterbi, $suite:ident) => {
        value!($suite.viterbi, Viterbi)
    };
    (tropical, $suite:ident) => {
        value!($suite.tropical, Tropical)
    };
    (both, $suite:ident) => {
        value!($suite.both, Both(Hash, LogInside))
    };
    (n_best, $suite:ident) => {
        value!($suite.n_best, NBest::<3>, Case::is_small)
    };
    (residues, $suite:ident) => {
        value!($suite.residues, Residues, Case::is_small)
    };
    (lex, $suite:ident) => {
        value!($suite.lex, Lex(Cost { shift: 0 }, Count), Case::is_small)
    };
    (group_by, $suite:ident) => {
        value!($suite.group_by, GroupBy(Residues, Count), Case::is_small)
    };
    (pareto, $suite:ident) => {
        value!($suite.pareto, Pareto(Cost { shift: 0 }, Cost { shift: 500 }), Case::is_small)
    };
    (owned, $suite:ident) => {{
        let alive = Arc::new(());
        value!($suite.hash, Owning { alive: Arc::clone(&alive) });
        assert_eq!(Arc::strong_count(&alive), 1, "each answer is dropped once");
    }};
    (best, $suite:ident) => {
        ranking!($suite, Cost { shift: 0 }, $suite.costs(0), f64::from, f64::from)
    };
    (likeliest, $suite:ident) => {
        ranking!($suite, LogViterbi, Score::Surprise, |log: f64| -log, |log: Result<f64, _>| -log
            .unwrap())
    };
    (ties, $suite:ident) => {{
        let mut parser = Parser::new(&G, BestDerivations).__engine($suite.engine);
        for case in $suite.cases("ties").filter(|case| case.is_small()) {
            $suite.ties(case, &mut || {
                let (probability, ties) = parser.parse(input(case))?;
                Ok((probability, ties.iter().map(nodes).collect()))
            });
        }
    }};
    (intersection, $suite:ident) => {{
        let mut parser = Parser::new(&G, Intersection).__engine($suite.engine);
        for case in $suite.cases("intersection").filter(|case| case.forest.size() < 20_000) {
            let (forest, mut rules) = (parser.parse(input(case)).unwrap(), Vec::new());
            for rule in forest.rules() {
                rules.push((rule.number(), item(rule.item()), rule.children().map(item).collect()));
            }
            $suite.intersection(case, rules);
            $suite.log_inside(case, forest.value(LogInside));
        }
    }};
    (expectations, $suite:ident) => {{
        let mut parser = Parser::new(&G, LogInside).__engine($suite.engine);
        for case in $suite.cases("expectations").filter(|case| case.forest.size() < 20_000) {
            let found = parser.expected_counts(input(case)).and_then(|counts| {
                let posteriors = parser.posteriors(input(case))?;
                let posteriors = posteriors.iter().map(|(at, share)| (item(at), share)).collect();
                let samples = parser.samples(input(case), 1)?.take(5).map(|one| nodes(&one));
                let (samples, mut instances) = (samples.collect(), Vec::new());
                let total = parser.expected_instances(input(case), |one, uses| {
                    instances.push((
                        (one.rule(), item(one.item()), one.children().map(item).collect()),
                        uses,
                    ));
                })?;
                Ok(Expectations { total, counts, posteriors, instances, samples })
            });
            $suite.expectations(case, found);
        }
    }};
    (rule_numbers, $suite:ident) => {{
        let mut known = Vec::new();
        for case in $suite.cases("rule_numbers").filter(|case| case.is_small()) {
            $suite.rule_numbers(case, &mut known, &|rules| {
                Ok(nodes(&G.derivation(rules, input(case))?))
            });
        }
    }};
}

/// Parses the wanted cases in every way, with one parser, and has the suite judge each value.
macro_rules! value {
    ($suite:ident.$judge:ident, $algebra:expr) => {
        value!($suite.$judge, $algebra, |_| true)
    };
    ($suite:ident.$judge:ident, $algebra:expr, $is_wanted:expr) => {{
        let mut warm = Some(Parser::new(&G, $algebra).__engine($suite.engine));
        for case in $suite.cases(stringify!($algebra)).filter(|&case| $is_wanted(case)) {
            let found = $suite.check_calls(case, &mut |call| match call {
                Call::Parse(set) => {
                    warm = warm.take().map(|parser| parser.instruction_set(set));
                    warm.as_mut().unwrap().parse(input(case))
                }
                Call::Parallel => warm.as_mut().unwrap().parse_parallel(input(case)),
                Call::Lent(offset) => {
                    let parser = warm.as_ref().unwrap();
                    let (mut memory, bytes) = (Vec::new(), parser.memory_needed(input(case))?);
                    parser.parse_in(input(case), lend(&mut memory, offset, bytes))
                }
            });
            $suite.$judge(case, found);
        }
    }};
}

/// Checks `best` and `ranked`. Two functions make costs of what they report and what `eval` gives.
macro_rules! ranking {
    ($suite:ident, $algebra:expr, $score:expr, $reported:expr, $evaluated:expr) => {{
        let mut parser = Parser::new(&G, $algebra).__engine($suite.engine);
        let scored = |(value, one): (_, wrtg::Derivation<'_, G>)| {
            Scored($reported(value), $evaluated(one.eval($algebra)), nodes(&one))
        };
        for case in $suite.cases(concat!("best by ", stringify!($algebra))) {
            $suite.best(case, $score, parser.best(input(case)).map(scored));
            if case.is_small() {
                let mut ranked = parser.ranked(input(case)).unwrap();
                $suite.ranked(case, $score, &mut ranked.by_ref().map(scored));
                assert_eq!(ranked.error(), None);
            }
        }
    }};
}
