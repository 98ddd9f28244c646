//! wrtg on many machines, with timely dataflow.
//!
//! One parse fits one machine, so the inputs are what is shared out. Every process runs the same
//! command on its own copy of the files, and keeps only its share of the inputs.
//!
//! | Module | Job |
//! |---|---|
//! | `network` | connects the processes, and checks that they agree |
//! | `cluster` | starts the workers, and ends the process if anything fails |
//! | `post` | the dataflow that carries messages between workers |
//! | `train`, `search` | the two commands |

#[path = "../../common/cli.rs"]
mod cli;
#[path = "../../common/fasta.rs"]
mod fasta;
#[path = "../../common/matrix.rs"]
mod matrix;
#[path = "../../common/text.rs"]
mod text;

mod align;
mod cluster;
mod network;
mod post;
mod search;
mod total;
mod train;

use std::process::ExitCode;

const HELP: &str = "\
usage: cluster train GRAMMAR SENTENCES... --rounds N --out FILE
       cluster search QUERIES.fa DATABASE.fa... --top K

train improves the weights of a grammar in NLTK's format by EM, on sentences that stand one on a
line. After each round, process 0 saves the grammar and prints the log-likelihood that the
sentences had before the round. A sentence that fails is reported, and the rest go on.
  --rounds N       how many rounds to run
  --out FILE       where to save; give this file as GRAMMAR to go on after a stop
  --fallback WORD  the word that stands for unknown ones

search prints the best local alignments of each query, one on a line: query, target, score, first
and last position in the query, the same in the target, and a CIGAR string.
  --top K          how many for each query; the default is 10
  --matrix FILE    scores in NCBI's format; without it a match is +2 and a mismatch -3
  --open N         the cost of a gap's first position; the default is 5, with --matrix 11
  --extend N       the cost of each further position; the default is 2, with --matrix 1

Both run in one process, unless timely's flags say otherwise:
  -w N             workers in each process
  -n N             processes
  -p N             which of them this is, from 0
  -h FILE          their addresses, one host:port on a line; the default is localhost:2101 and up
  -r               reports each connection
  -z               serialises messages within a process too
  --wait SECONDS   how long to wait for a process to start, or a machine to answer; default 30

Any file that is read may be gzipped.";

fn main() -> ExitCode {
    let options = [train::OPTIONS, search::OPTIONS, network::OPTIONS].concat();
    cli::run_with_options(HELP, &options, |arguments, _| {
        let refuse = |options: &[&str]| {
            let mut names = options.iter().filter_map(|option| option.split(' ').next());
            match names.find(|name| arguments.has(name)) {
                Some(name) => Err(format!("{name} belongs to the other command; see --help")),
                None => Ok(()),
            }
        };
        match arguments.values.split_first() {
            Some((command, files)) if command == "train" => {
                refuse(search::OPTIONS)?;
                train::main(arguments, files)
            }
            Some((command, files)) if command == "search" => {
                refuse(train::OPTIONS)?;
                search::main(arguments, files)
            }
            _ => Err("expected the command `train` or `search`; see --help".into()),
        }
    })
}
