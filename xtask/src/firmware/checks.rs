//! What each image must do.

use super::emulator::{Emulator, Message, Peaks, Reply};
use crate::{Result, root};
use pentad::{Engine, Language, Source, Value};
use std::sync::{Arc, Mutex};

/// The heap that a context and one small script may keep at the end.
const MOST_HELD: u64 = 1500;

/// Messages for one run of an image, and the replies that it must give.
#[derive(Default)]
struct Dialogue {
    messages: Vec<Message>,
    /// A name, the output unless any will do, and how the status starts.
    expected: Vec<(String, Option<String>, String)>,
}

impl Dialogue {
    fn expect(&mut self, name: &str, output: Option<&str>, status: &str) {
        self.expected.push((name.into(), output.map(String::from), status.into()));
    }

    fn send(&mut self, name: &str, message: Message, output: &str, status: &str) {
        self.messages.push(message);
        self.expect(name, Some(output), status);
    }

    fn hold(mut self, emulator: &Emulator, last_output: &str) -> Result<Peaks> {
        self.expect("the end", Some(last_output), "peak");
        let transcript = emulator.run(&self.messages)?;
        if transcript.held > MOST_HELD {
            return Err(format!("{} bytes of heap are still in use, so something leaks", transcript.held).into());
        }
        let lines = |text: &str| text.split('\n').map(|line| line.trim_end_matches(' ').to_owned()).collect::<Vec<_>>();
        let complain = |((name, output, status), reply): (&(String, Option<String>, String), &Reply)| {
            let is_right =
                reply.status.starts_with(status) && output.as_ref().is_none_or(|it| lines(it) == lines(&reply.output));
            (!is_right).then(|| format!("{name}: expected {output:?} and `{status}`, found {reply:?}"))
        };
        let complaints: Vec<_> = self.expected.iter().zip(&transcript.replies).filter_map(complain).collect();
        match (complaints.is_empty(), self.expected.len(), transcript.replies.len()) {
            (false, ..) => Err(complaints.join("\n").into()),
            (_, expected, found) if expected != found => Err(format!("{found} replies came, not {expected}").into()),
            _ => Ok(transcript.peaks),
        }
    }
}

fn code(language: Language, text: &str) -> pentad::Result<Message> {
    Ok((b'c', Engine::new().compile(language, text)?.code_section()))
}

pub fn rules(emulator: &Emulator) -> Result<Peaks> {
    const FIRST_DAY: &str = "3:00 heater on\n15:00 fan 2\n15:00 water bed 1 20\n";
    const SECOND_DAY: &str = "9:00 alarm the door is open in the rain -2\n15:00 fan 27\n";
    const SECOND_RULES: &str = r#"
        if ($door != "shut" && !($raining == false)) { alarm("the door is open in the rain", -2) }
        if ($temp >= 27.75 || $soil > 1000000000000) { fan($temp) }"#;
    let (mut dialogue, (kind, good)) = (Dialogue::default(), code(Language::Eve, SECOND_RULES)?);
    dialogue.send("a code section", (kind, good.clone()), FIRST_DAY, "new rules");
    // After each of these, the next day shows that the second rules are still in force.
    for index in 0..good.len() {
        let mut damaged = good.clone();
        damaged[index] ^= 1 << (index % 8);
        dialogue.send(&format!("damage at {index}"), (kind, damaged), SECOND_DAY, "error: ");
        dialogue.send(&format!("a cut at {index}"), (kind, good[..index].into()), SECOND_DAY, "error: ");
    }
    dialogue.send("a flood", (kind, vec![0; 100_000]), SECOND_DAY, "error: the message is too long");
    dialogue.send(
        "fscript",
        code(Language::Fscript, "1")?,
        SECOND_DAY,
        "error: this build lacks the script's language",
    );

    let failing = [
        (format!("if ({}) {{ fan(1) }}", ["$soil < 0"; 300].join(" || ")), "error: the step limit"),
        (format!("alarm(\"{}\")", "x".repeat(5000)), "error: the memory limit"),
        ("if ($wind > 1) { fan(1) }".into(), "error: unknown variable `$wind`"),
        ("if ($door < 1) { fan(1) }".into(), "error: `<` cannot compare a string with a number"),
    ];
    let mut last_day = SECOND_DAY;
    for (text, error) in failing {
        dialogue.send(error, code(Language::Eve, &text)?, std::mem::take(&mut last_day), "new rules");
        (0..4).for_each(|_| dialogue.expect(error, Some(""), error));
    }
    let whole = Engine::new().pack(&Source::new(Language::Eve, "rules", SECOND_RULES))?;
    dialogue.send("a whole file", (kind, whole), "", "new rules");
    dialogue.hold(emulator, SECOND_DAY)
}

pub fn fscript(emulator: &Emulator) -> Result<Peaks> {
    let mut dialogue = station(&|text| code(Language::Fscript, text))?;
    let (kind, mut damaged) = code(Language::Fscript, "print(1)")?;
    damaged[20] ^= 1;
    let crowded = format!("print({}1)", "1,".repeat(2900));
    dialogue.send("many arguments", code(Language::Fscript, &crowded)?, "", "error: the memory limit");
    dialogue.send("damage", (kind, damaged), "", "error: the compiled file is damaged");
    dialogue.send("a reset", (b'r', Vec::new()), "", "done");
    dialogue.hold(emulator, "")
}

pub fn compiler(emulator: &Emulator) -> Result<Peaks> {
    /// The limits in `fscript-compiler.rs`.
    const LONGEST_SOURCE: usize = 1024;
    const DEEPEST_NESTING: usize = 16;
    let source = |text: &str| (b's', text.into());
    let mut dialogue = station(&|text| Ok(source(text)))?;
    dialogue.send("compiled code", code(Language::Fscript, "print(7)")?, "7\n", "done");
    // The densest scripts must fit the heap, and the deepest the stack.
    for (start, part, end) in [
        ("", "a ", ""),
        ("a", "+a", ""),
        ("a", "*a+a", ""),
        ("f(a", ",a", ")"),
        ("", "f()", ""),
        ("", "!a ", ""),
        ("", "a=a ", ""),
        ("", "a+a ", ""),
        ("", "1?a:a ", ""),
        ("", "f(a)", ""),
    ] {
        let text = [start, &part.repeat((LONGEST_SOURCE - start.len() - end.len()) / part.len()), end].concat();
        dialogue.send(part, source(&text), "", "");
    }
    dialogue.send("many errors", source(&"(,) ".repeat(LONGEST_SOURCE / 4)), "", "error: ");
    dialogue.send("a long script", source(&" ".repeat(LONGEST_SOURCE + 1)), "", "error: the source limit");
    for (open, close) in [("(", ")"), ("abs(", ")"), ("!", ""), ("if(1,", ",0)"), ("1||1&&1==1+1*(", ")"), ("1?", ":0")]
    {
        for depth in 1..=DEEPEST_NESTING + 1 {
            let status = if depth > DEEPEST_NESTING { "error: " } else { "" };
            dialogue.send(open, source(&[&open.repeat(depth), "1", &close.repeat(depth)].concat()), "", status);
        }
    }
    dialogue.send("a reset", (b'r', Vec::new()), "", "done");
    dialogue.send("a script after all that", source("print(6 * 7)"), "42.000000\n", "done");
    dialogue.hold(emulator, "")
}

/// What both fscript images must do with scripts that `prepare` turns into messages.
fn station(prepare: &dyn Fn(&str) -> pentad::Result<Message>) -> Result<Dialogue> {
    const GROWTH: &str = r#"set(s, "0123456789") while(true, set(s, s + s))"#;
    const NAMES: &str = r#"set(i, 0) while(true, set("name " + i, i), set(i, i + 1))"#;
    const GARBAGE: &str =
        r#"set(i, 0) while(i < 3000, set(s, "a text that needs the heap " + i), set(i, i + 1)) print(s)"#;
    const SLICES: &str =
        "set(start, time_now_ms()) while(time_now_ms() < start + 20, noop()) print(time_now_ms() - start)";
    let mut dialogue = Dialogue::default();
    dialogue.expect("the greeting", Some("hello fscript\n"), "done");
    dialogue.expect("its peaks", Some(""), "peak");
    for (text, output, status) in [
        ("set(kept, 5) while(true, noop())", "", "error: the step limit"),
        (GROWTH, "", "error: the memory limit"),
        (r#"unset(s) print(kept, exec("led", "on"), exec("door", 1))"#, "the led is on\n5 true false\n", "done"),
        (GARBAGE, "a text that needs the heap 2999\n", "done"),
        (SLICES, "20.000000\n", "done"),
        (NAMES, "", "error: the memory limit"),
    ] {
        dialogue.send(text, prepare(text)?, output, status);
    }
    dialogue.send("a reset", (b'r', Vec::new()), "", "done");
    // The device has its own code for floats as text and for searching, which must agree with the host's.
    for text in [
        r#"print(0.1 + 0.2, 1.0e300, -0.0000005, 2.5 / 0, number("4.9e-324") > 0, number("0.12345678901234567890123"))"#,
        r#"print(fformat("%.20e", 0.1), fformat("%g", 999999.5), fformat("%.0f", 2.5), fformat("%.3e", 1.0e-310))"#,
        r#"print(replace("aaaaa", "aa", "b"), contains("abc", ""), contains("abc", "bc"), contains("ab", "abc"))"#,
    ] {
        dialogue.send(text, prepare(text)?, &output_on_host(text)?, "done");
    }
    conformance(&mut dialogue, prepare)?;
    Ok(dialogue)
}

fn output_on_host(text: &str) -> Result<String> {
    let (output, mut engine) = (Arc::new(Mutex::new(Vec::new())), Engine::new());
    let sink = Arc::clone(&output);
    engine.on_output(move |line| sink.lock().map(|mut sink| sink.extend(line)).map_err(|_| "poisoned"));
    engine.eval::<()>(Language::Fscript, text)?;
    Ok(String::from_utf8(output.lock().map_err(|_| "poisoned")?.clone())?)
}

fn conformance(dialogue: &mut Dialogue, prepare: &dyn Fn(&str) -> pentad::Result<Message>) -> Result<()> {
    let (mut sent, mut refused) = (0, 0);
    for line in std::fs::read_to_string(root().join("crates/pentad/tests/conformance/fscript.jsonl"))?.lines() {
        let case = Value::from_json(line)?;
        let text = |key| case.get(key).and_then(Value::as_str);
        let (Some("classic"), Some(id), Some(source)) = (text("edition"), text("id"), text("source")) else { continue };
        let fails = case.get("fails") == Some(&Value::Bool(true));
        let message = match prepare(source) {
            Err(_) if fails => {
                refused += 1;
                continue;
            }
            message => message?,
        };
        dialogue.send(id, (b'r', Vec::new()), "", "done");
        if let Some(Value::Map(variables)) = case.get("vars") {
            for (name, value) in variables {
                dialogue.send(
                    id,
                    variable(name, value).ok_or(format!("{id} has a variable that cannot be sent"))?,
                    "",
                    "done",
                );
            }
        }
        dialogue.messages.push(message);
        dialogue.expect(id, text("stdout"), if fails { "error: " } else { "done" });
        sent += 1;
    }
    println!("fscript/classic: {sent} cases go to the device, and the host's compiler rightly refuses {refused}");
    if sent == 0 { Err("there are no conformance cases".into()) } else { Ok(()) }
}

fn variable(name: &Value, value: &Value) -> Option<Message> {
    let (kind, bytes) = match value {
        Value::Int(number) => (b'i', number.to_le_bytes().into()),
        Value::Float(number) => (b'f', number.to_le_bytes().into()),
        Value::Bool(truth) => (b'b', vec![u8::from(*truth)]),
        text => (b't', text.as_str()?.into()),
    };
    Some((kind, [name.as_str()?.as_bytes(), b"=", &bytes].concat()))
}
