//! `parse` under [`Unique`](crate::Unique): recognition first, then each operator once.

use crate::Error;
use crate::derivation::only;
use crate::engine::{Memory, Request, Stop};
use crate::fixpoint::Job;
use crate::language::Grammar;
use crate::weight::{Algebra, Recognize, Value};

/// The value of the input's one derivation.
pub(super) fn unique<'a, G: Grammar, A: Algebra<G>>(
    request: &Request<'_, 'a, G, A>,
    memory: &mut Memory<G, A>,
    input: &G::Input<'a>,
) -> Result<Option<Value<G, A>>, Error> {
    match request.build(memory, input) {
        Ok(value) => return Ok(value),
        Err(Stop::Failed(error)) => return Err(error),
        Err(Stop::Declined) => {}
    }
    let Request { grammar, algebra, settings } = *request;
    let recognition = Request { grammar, algebra: &Recognize, settings };
    let Some(mut session) = recognition.open::<false>(memory.recognition(), input.clone())?.1
    else {
        return Ok(None);
    };
    let derivation = only(&mut session)?;
    let job = Job { scene: session.subject.scene(&session.meter), algebra, settings: &settings };
    let value = derivation.build_answer(&job);
    session.meter.check().map(|()| value)
}
