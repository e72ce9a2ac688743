//! Runs the conformance cases and the cases in `scripts/LANGUAGE/TOPIC.cases`, each of them plain, unoptimised,
//! without the fast loop and paused at every step.
//!
//! A file of cases is plain text. Lines before the first case are a comment. Each case is a heading and a script,
//! followed by any of these sections; the line end before a heading is not part of a section,
//! nor are empty lines at the end of a case.
//!
//! ```text
//! === what the case shows
//! the script
//! --- vars
//! {"the variables": "as JSON"}
//! --- file name/of/an/include
//! its text
//! --- output
//! what `pentad run` prints (fscript's trailing blanks are ignored)
//! --- error
//! lines that must each occur in `Kind: main.ext:line:column: message (help)`
//! --- warnings
//! the same for fscript's warnings; an empty section means that there are none
//! ```

mod support;

use pentad::Language;
use support::{assert_all_pass, conformance_cases, script_cases};

fn check(language: Language) {
    assert_all_pass(&[conformance_cases(language), script_cases(language)].concat());
}

#[test]
fn eve() {
    check(Language::Eve);
}

#[test]
fn sel() {
    check(Language::Sel);
}

#[test]
fn fscript() {
    check(Language::Fscript);
}

#[test]
fn fscript2() {
    check(Language::Fscript2);
}

#[test]
fn pyi() {
    check(Language::Pyi);
}

#[test]
fn template() {
    check(Language::Template);
}
