//! The dataflow that carries messages between workers.
//!
//! ```text
//! input ──► exchange, by addressee ──► inbox ──► probe
//! ```
//!
//! Each delivery is one timestamp. Once the probe has passed it, timely guarantees that no message
//! of that delivery is still on its way, from any worker.

use serde::{Serialize, de::DeserializeOwned};
use std::cell::RefCell;
use std::rc::Rc;
use timely::dataflow::operators::{Exchange, Input, Inspect, Probe};
use timely::dataflow::{InputHandleVec, ProbeHandle};
use timely::worker::Worker;

/// An addressee, the number of a delivery, and a message.
type Letter<T> = (u64, u64, T);

/// Carries messages of one type. All workers must make the same calls in the same order.
pub struct Post<T: Clone + 'static> {
    input: InputHandleVec<u64, Letter<T>>,
    probe: ProbeHandle<u64>,
    inbox: Rc<RefCell<Vec<Letter<T>>>>,
}

impl<T: Clone + Send + Serialize + DeserializeOwned + 'static> Post<T> {
    pub fn new(worker: &mut Worker) -> Self {
        let (mut input, probe) = (InputHandleVec::new(), ProbeHandle::new());
        let inbox: Rc<RefCell<Vec<Letter<T>>>> = Rc::default();
        let filled = Rc::clone(&inbox);
        worker.dataflow::<u64, _, _>(|scope| {
            scope
                .input_from(&mut input)
                .exchange(|letter: &Letter<T>| letter.0)
                .inspect(move |letter| filled.borrow_mut().push(letter.clone()))
                .probe_with(&probe);
        });
        Self { input, probe, inbox }
    }

    /// Sends each worker's message to worker 0, which gets them all, in any order.
    pub fn gather(&mut self, worker: &mut Worker, message: T) -> Option<Vec<T>> {
        let received = self.deliver(worker, [(0, message)]);
        (worker.index() == 0).then_some(received)
    }

    /// Sends the message that one worker has to all the workers.
    pub fn broadcast(&mut self, worker: &mut Worker, message: Option<T>) -> T {
        let copies = (0..worker.peers() as u64).filter_map(|to| Some((to, message.clone()?)));
        self.deliver(worker, copies).pop().expect("one worker has a message")
    }

    /// Sends messages, waits until all workers have done so, and gives those for this worker.
    fn deliver(
        &mut self,
        worker: &mut Worker,
        messages: impl IntoIterator<Item = (u64, T)>,
    ) -> Vec<T> {
        let now = *self.input.time();
        for (to, message) in messages {
            self.input.send((to, now, message));
        }
        self.input.advance_to(now + 1);
        worker.step_or_park_while(None, || self.probe.less_equal(&now));
        // A quick worker may have sent for the next delivery already.
        let mut inbox = self.inbox.borrow_mut();
        inbox.extract_if(.., |letter| letter.1 == now).map(|letter| letter.2).collect()
    }
}
