//! Holds the fast loop to the libraries. Each small script runs on every pair of edge values, in a context whose ops
//! were specialised for the pairs before, and must do just what it does without the fast loop.

mod support;

use pentad::{Context, Engine, Language, Script, Source, Value, internal::Switches};
use support::Log;

/// Expressions that make the values, so that they have the language's own types.
const PYTHON_VALUES: &str = "0; 1; -1; 3; -7; 63; 64; 2**31; 2**53+1; 2**63-1; -2**63; 2**64; True; False; 0.0; -0.0; 2.5; \
    -3.0; 2.0**53; 1e300; math.inf; math.nan; ''; '7'; 'pump'; 'fourteen bytes'; 'a text on the heap'; 'é'; list; map; nothing";
const FSCRIPT_VALUES: &str = "0; 1; -1; 3; -7; 31; 40; int(2147483647); int(-2147483648); i64(5); i64('9007199254740993'); \
    i64('9223372036854775807'); u8(200); i16(-3); u32(4000000000); u64(3); u64('9223372036854775807'); u64('18446744073709551615'); true; false; 0.0; 0.5; \
    1.00001; 2.5; -3.0; 4000000000.0; 1.0e300; 0/0; f32(1.5); \"\"; \"7\"; \"k.j\"; \"#size\"; \"pump\"; \"fourteen bytes\"; \"a text on the heap\"; \
    list; map; $nothing";

const PYTHON_OPERATORS: &str = "+ - * ** / // % & | ^ << >> < <= > >= == !=";
const FSCRIPT_OPERATORS: &str = "+ - * / % & | ^ << >> < <= > >= == != && ||";
const CONSTANTS: [&str; 7] = ["0", "1", "3", "40", "2147483648", "2.5", "\"pump\""];

const PYTHON_FORMS: &str = "x>3 and y; x>=0 or y; x<0.0 and y; x=='pump' or y; x==2.5 or y; x!='pump' and y; x<=1 and y>1 or x=='pump' or 5; \
    -x; ~x; round(x); round(x+0.25); not(x); (1)if(x)else(2); x[y]; x[1]; x['k']; x.k; x.get; len(x); int(x); float(x); abs(x); \
    ord(x); min(x,y); max(x,y); math.floor(x); math.sqrt(x); math.exp(x); [x.append(y),x]";
const FSCRIPT_FORMS: &str = "-x; ~x; round(x-0.25); !x; x ? 1 : 2; len(x); int(x); number(x); float(x); abs(x); floor(x); round(x); sqrt(x); \
    min(x,y); max(x,y); clamp(x,y,3); clamp(x,0.5,y); clamp(2.5,x,y); substr(x,y,1); substr(x,1,y)";
/// Pairs of operators that fuse.
const FUSED_FORMS: &str = "x*y+x; x+x*y; x*y-x; x-x*y; x*y*x; x+y+x; x-y+x; (x-y)*x; x*2+y; 0.5*x*y";
const FUSED_TESTS: &str = "x&1; x&2147483647; x%3==0; x%3!=2; x%1==0; x; 1==x%2";
const CURRENT_FORMS: &str = "x.k; x.size; x.missing; expr(var o = x, o.k); expr(var o = x, o.missing); expr(x.k = y, x.k); \
    expr(var o = x, o.new = y, o.new); array_get(x,y); array_get(x,1); array_get(list,x+y); array_get(x,y+1); if(array_get(x,y), 1, 2); \
    array_size(x); bit_get(x,y); expr(array_push(list,y), array_pop(x)); object_get(x,y); object_get(x,y,1); \
    expr(object_set(x,y,x.#size), object_get(x,y)); expr(array_set(x,y,5), x); \
    expr(array_set(x,0,y), x.[0]); array_push(x,y); expr(for_in(item,x) { y = item }, y)";

struct Twin {
    context: Context,
    warnings: Log,
    /// The script that makes each value.
    makers: Vec<Script>,
}

impl Twin {
    fn new(language: Language, values: &str) -> Self {
        let (mut engine, warnings) = (Engine::new(), Log::default());
        let log = warnings.clone();
        engine.on_warning(move |warning| log.push(warning.message()));
        engine.set_limit(pentad::Limit::Memory, 1 << 20).set_limit(pentad::Limit::IntegerBits, 256);
        engine.function("keep", |call: &mut pentad::Call| {
            call.argument::<Value>(0).and_then(|value| call.set("result", value))
        });
        let maker = |value| match language {
            Language::Pyi if ["list", "map", "nothing"].contains(&value) => String::new(),
            Language::Pyi => format!("var made ({value})"),
            _ => format!(
                "set(made, {})",
                if language == Language::Fscript { value.replace('\'', "\"") } else { value.into() }
            ),
        };
        let makers = values.split("; ").map(|value| engine.compile(language, &maker(value)).unwrap()).collect();
        let mut twin = Self { context: engine.context(), warnings, makers };
        twin.prepare(values);
        twin
    }

    /// Puts each value in a variable of its own, with new containers.
    fn prepare(&mut self, values: &str) {
        self.context.set("list", vec![10, 20, 30]).unwrap();
        self.context.set("map", Value::map([("j", 1), ("k", 2), ("get", 3)])).unwrap();
        self.context.set("nothing", ()).unwrap();
        for (index, (maker, value)) in self.makers.iter().zip(values.split("; ")).enumerate() {
            self.context.evaluate::<()>(maker).unwrap();
            let source = self
                .context
                .variable(if ["list", "map", "nothing"].contains(&value) { value } else { "made" })
                .unwrap();
            let target = self.context.variable(&format!("v{index}")).unwrap();
            self.context.assign(target, source).unwrap();
        }
    }

    fn run(&mut self, script: &Script, pair: [usize; 2]) -> String {
        for (name, index) in ["x", "y"].into_iter().zip(pair) {
            let (target, source) =
                (self.context.variable(name).unwrap(), self.context.variable(&format!("v{index}")).unwrap());
            self.context.assign(target, source).unwrap();
        }
        self.warnings.take();
        let result = self.context.run(script).map(|value| (value, self.context.get::<Value>("result").ok()));
        format!("{result:?} {}", self.warnings.take())
    }
}

fn compare(language: Language, values: &str, scripts: Vec<String>) {
    let count = values.split("; ").count();
    let (mut fast, mut general) = (Twin::new(language, values), Twin::new(language, values));
    for text in scripts {
        let compile = |general_only| {
            let source = Source::new(language, "script", text.as_str())
                .with_switches(Switches { general_only, ..Switches::default() });
            general.context.engine().compile_source(&source).unwrap()
        };
        let reference = compile(true);
        let pairs: Vec<_> =
            (0..count).flat_map(|x| (0..if text.contains('y') { count } else { 1 }).map(move |y| [x, y])).collect();
        // An op that keeps changing settles on the slowest kind, so each few pairs get a new script.
        let scripts: Vec<_> = pairs.chunks(3).map(|chunk| (compile(false), chunk)).collect();
        fast.prepare(values);
        general.prepare(values);
        for (index, (script, chunk)) in scripts.iter().enumerate() {
            let stranger = pairs[(index * 37 + 11) % pairs.len()];
            for &pair in [chunk[0]].iter().chain(chunk.iter()).chain(&[chunk[chunk.len() - 1], stranger]) {
                let shown = pair.map(|index| values.split("; ").nth(index).unwrap());
                assert_eq!(fast.run(script, pair), general.run(&reference, pair), "{text} with {shown:?}");
            }
        }
    }
}

/// Each operator on two variables, and with a constant on either side.
fn operations(operators: &str) -> impl Iterator<Item = String> {
    operators.split(' ').flat_map(|operator| {
        let with_constants =
            CONSTANTS.iter().flat_map(move |it| [format!("x {operator} {it}"), format!("{it} {operator} x")]);
        with_constants.chain([format!("x {operator} y")])
    })
}

/// Comparisons as conditions, in both senses.
fn conditions() -> impl Iterator<Item = String> {
    operations("< <= > >= == !=").chain(FUSED_TESTS.split("; ").map(String::from))
}

fn fscript_scripts(operators: &str, forms: &str) -> Vec<String> {
    // The complement shows the type of an integer, and the difference whether it is an `i32`.
    let values = operations(operators).chain(forms.split("; ").chain(FUSED_FORMS.split("; ")).map(String::from));
    let values = values.map(|value| format!("set(r, {value}) join(\",\", r, ~r, r - 0)"));
    values.chain(conditions().map(|test| format!("join(\",\", if({test}, 1, 2), if(!({test}), 1, 2))"))).collect()
}

#[test]
fn python() {
    let values =
        operations(PYTHON_OPERATORS).chain(PYTHON_FORMS.split("; ").chain(FUSED_FORMS.split("; ")).map(String::from));
    let tests = conditions().map(|test| format!("[1 if {test} else 2, 1 if not {test} else 2]"));
    let statements = [
        "var result x",
        "for result x 4 {\nif result<-9 9\n}",
        "for result -2 x y {\nif abs(result)>3 9\nif not(y) 9\n}",
    ];
    compare(
        Language::Pyi,
        PYTHON_VALUES,
        values.chain(tests).map(|value| format!("keep ({value})")).chain(statements.map(String::from)).collect(),
    );
}

#[test]
fn classic() {
    compare(
        Language::Fscript,
        FSCRIPT_VALUES,
        fscript_scripts(&FSCRIPT_OPERATORS.replace(" ^ << >>", ""), FSCRIPT_FORMS),
    );
}

#[test]
fn current() {
    let mut scripts = fscript_scripts(FSCRIPT_OPERATORS, &format!("{FSCRIPT_FORMS}; {CURRENT_FORMS}"));
    for (test, step) in [
        ("i < y", "i + 1"),
        ("i <= y", "i + 2"),
        ("i <= 3", "i + 1"),
        ("i < 4", "i + y"),
        ("i <= y", "i + x"),
        ("i >= y", "i - 1"),
    ] {
        scripts.push(format!(
            "var n = 0 for (var i = x; {test}; i = {step}) {{ n = n + 1 if (n > 4) {{ break }} }} join(',', i, n, y)"
        ));
    }
    for element in ["i8", "u8", "i16", "u16", "i32", "u32", "i64", "u64", "f32", "float", "bool"] {
        scripts.push(format!(
            "var t = typed_array_create('{element}', 4) typed_array_push(t, 1, 1, 1, 1) \
             join(',', typed_array_set(t, y, x), typed_array_get(t, y), typed_array_get(x, 0), typed_array_join(t, ' '))"
        ));
    }
    compare(Language::Fscript2, FSCRIPT_VALUES, scripts);
}
