//! Random programs must be legal after the passes, and store the same values as before.

mod generator;
mod interpreter;

use ir::{Form, text, verify};

#[test]
fn legal_form_behaves_as_the_source() {
    let count = std::env::var("RANDOM_PROGRAMS").ok().and_then(|count| count.parse().ok()).unwrap_or(400);
    for seed in 0..count {
        let source = generator::program(seed);
        assert_eq!(verify(&source, Form::Any), Ok(()), "seed {seed}");
        let legal = passes::legalize(source.clone(), &mut Vec::new());
        let legal = legal.unwrap_or_else(|error| panic!("seed {seed}: {error:?}\n{}", text(&source)));
        let both = || format!("seed {seed}\n{}\n{}", text(&source), text(&legal));
        assert_eq!(verify(&legal, Form::Legal), Ok(()), "{}", both());
        for input in 0..4 {
            assert_eq!(interpreter::run(&source, input), interpreter::run(&legal, input), "{}", both());
        }
    }
}
