use wrtg::prelude::*;

#[derive(Clone, Copy)]
enum Step {
    Up,
}

wrtg! {
    grammar Path for [Step] {
        Walk -> () | Walk Step::Up | Walk 'd';
    }
}

fn main() {
    let count: u64 = Path.parse(Count, &[Step::Up]).unwrap();
    println!("{count}");
}
