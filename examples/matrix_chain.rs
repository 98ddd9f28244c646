//! The cheapest order in which to multiply matrices. Tokens and answers are plain Rust types.

#[path = "common/cli.rs"]
mod cli;

use std::num::NonZeroU32;
use std::process::ExitCode;
use wrtg::prelude::*;

const HELP: &str = "usage: matrix_chain [SIZE SIZE...]

Brackets a product of matrices at the least cost. `10 20 5` is a 10x20 matrix times a 20x5 one.";

wrtg! {
    /// A token is the rows and the columns of a matrix.
    grammar Chain for [(u128, u128)] {
        Product -> matrix(_) | multiply(Product, Product);
    }

    /// The answer is (cost, rows, columns).
    algebra Flops for Chain -> Min<(u128, u128, u128)> {
        matrix((rows, columns)) => (0, rows, columns),
        multiply((x, rows, inner), (y, _, columns)) => (x + y + rows * inner * columns, rows, columns),
    }

    algebra Brackets for Chain -> All<String> {
        matrix((rows, columns)) => format!("{rows}x{columns}"),
        multiply(left, right) => format!("({left} {right})"),
    }
}

fn size(text: &&str) -> cli::Result<u128> {
    let refuse = |_| format!("{text:?} is no size; expected a number from 1 to {}", u32::MAX);
    Ok(text.parse::<NonZeroU32>().map_err(refuse)?.get().into())
}

fn main() -> ExitCode {
    cli::run(HELP, |arguments, out| {
        let sizes = match arguments {
            [] => vec![30, 35, 15, 5, 10, 20, 25],
            [_] => return Err("a matrix needs two sizes; see --help".into()),
            _ => arguments.iter().map(size).collect::<cli::Result<_>>()?,
        };
        let shapes: Vec<_> = sizes.windows(2).map(|pair| (pair[0], pair[1])).collect();
        let ((cost, ..), best) = Chain.best(Flops, &shapes)?;
        writeln!(out, "{}\n{cost} multiplications", best.eval(Brackets))?;
        Ok(())
    })
}
