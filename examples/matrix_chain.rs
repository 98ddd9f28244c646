//! The cheapest order in which to multiply matrices. Operators can ask where they stand.

#[path = "common/cli.rs"]
mod cli;

use std::num::NonZeroU32;
use std::process::ExitCode;
use wrtg::prelude::*;

const HELP: &str = "usage: matrix_chain [SIZE SIZE...]

Brackets a product of matrices at the least cost. `10 20 5` is a 10x20 matrix times a 20x5 one.";

wrtg! {
    /// A token stands for a matrix. An empty region reads nothing, and tells its position.
    grammar Chain for [()] {
        Product -> matrix(_{1}) | multiply(_{0}, Product, _{0}, Product, _{0});
    }

    /// Matrix `i` has `sizes[i]` rows and `sizes[i + 1]` columns. With the sizes looked up by
    /// position, an answer is one number, and many splits are tried in one instruction. An answer
    /// of `(cost, rows, columns)` would be right too, but several times slower.
    algebra Flops<'s> { sizes: &'s [u64] } for Chain -> Min<u64> {
        matrix(_) => 0,
        multiply(i, x, k, y, j) => x + y + self.sizes[i.start()] * self.sizes[k.start()] * self.sizes[j.start()],
    }

    /// The same for sizes whose products may not fit 64 bits.
    algebra WideFlops { sizes: Vec<u128> } for Chain -> Min<u128> {
        matrix(_) => 0,
        multiply(i, x, k, y, j) => x + y + self.sizes[i.start()] * self.sizes[k.start()] * self.sizes[j.start()],
    }

    algebra Brackets<'s> { sizes: &'s [u64] } for Chain -> All<String> {
        matrix(at) => format!("{}x{}", self.sizes[at.start()], self.sizes[at.end()]),
        multiply(_, left, _, right, _) => format!("({left} {right})"),
    }
}

fn size(text: &&str) -> cli::Result<u64> {
    let refuse = |_| format!("{text:?} is no size; expected a number from 1 to {}", u32::MAX);
    Ok(text.parse::<NonZeroU32>().map_err(refuse)?.get().into())
}

fn main() -> ExitCode {
    cli::run(HELP, |arguments, out| {
        let sizes = &match arguments {
            [] => vec![30, 35, 15, 5, 10, 20, 25],
            [_] => return Err("a matrix needs two sizes; see --help".into()),
            _ => arguments.iter().map(size).collect::<cli::Result<_>>()?,
        };
        let matrices = vec![(); sizes.len() - 1];
        let dearest = sizes.iter().max().and_then(|size| size.checked_pow(3));
        let (cost, best) = if dearest.and_then(|one| one.checked_mul(sizes.len() as u64)).is_some()
        {
            Chain.best(Flops { sizes }, &matrices).map(|(cost, best)| (cost.into(), best))?
        } else {
            let sizes = sizes.iter().map(|&size| size.into()).collect();
            Chain.best(WideFlops { sizes }, &matrices)?
        };
        writeln!(out, "{}\n{cost} multiplications", best.eval(Brackets { sizes }))?;
        Ok(())
    })
}
