//! Writes C declarations for the `pub` items of Rust modules. What it does not understand, it refuses.

use syn::{
    Attribute, Expr, FnArg, GenericArgument, Item, ItemConst, Lit, Meta, Pat, PathArguments, PointerMutability,
    ReturnType, Type, Visibility, ext::IdentExt,
};

const WIDTH: usize = 120;

/// Every struct's name, then a section for each module.
pub fn declarations(sources: &[String]) -> String {
    let (mut opaque, mut names, mut sections) = (String::new(), String::new(), String::new());
    for source in sources {
        let file = syn::parse_file(source).unwrap();
        let mut body = String::new();
        for item in &file.items {
            match item {
                Item::Struct(item) if is_public(&item.vis) && !is_laid_out(&item.attrs) => {
                    opaque += &format!("{}{}\n", comment(&item.attrs, ""), typedef("struct", &item.ident));
                }
                Item::Struct(item) if is_public(&item.vis) => {
                    names += &typedef("struct", &item.ident);
                    body += &record("struct", &item.ident, &item.attrs, item.fields.iter());
                }
                Item::Union(item) if is_public(&item.vis) => {
                    names += &typedef("union", &item.ident);
                    body += &record("union", &item.ident, &item.attrs, item.fields.named.iter());
                }
                Item::Type(item) if is_public(&item.vis) => {
                    let declaration = declare(&item.ty, &type_name(&item.ident.to_string()));
                    body += &format!("\n{}{}", comment(&item.attrs, ""), wrap(&format!("typedef {declaration};")));
                }
                Item::Const(item) if is_public(&item.vis) => constant(item, &mut body),
                Item::Fn(item) if item.sig.abi.is_some() => {
                    let parameters = item.sig.inputs.iter().map(|input| match input {
                        FnArg::Typed(typed) => match &*typed.pat {
                            Pat::Ident(name) => declare(&typed.ty, &name.ident.to_string()),
                            _ => panic!("a parameter of {} has no name", item.sig.ident),
                        },
                        FnArg::Receiver(_) => panic!("{} is a method", item.sig.ident),
                    });
                    let (comment, name) = (comment(&item.attrs, ""), item.sig.ident.to_string());
                    assert!(!comment.is_empty(), "{name} has no comment");
                    body += &format!("\n{comment}{}", wrap(&(function(&item.sig.output, &name, parameters) + ";")));
                }
                _ => {}
            }
        }
        if !body.is_empty() {
            sections += &format!("\n/* {:-<1$} */\n{body}", format!("----{} ", lines(&file.attrs)[0]), WIDTH - 6);
        }
    }
    opaque + &names + &sections
}

fn is_public(visibility: &Visibility) -> bool {
    matches!(visibility, Visibility::Public(_))
}

fn is_laid_out(attributes: &[Attribute]) -> bool {
    attributes.iter().any(|attribute| attribute.path().is_ident("repr"))
}

fn lines(attributes: &[Attribute]) -> Vec<String> {
    let line = |attribute: &Attribute| match &attribute.meta {
        Meta::NameValue(pair) if pair.path.is_ident("doc") => Some(literal(&pair.value)),
        _ => None,
    };
    attributes.iter().filter_map(line).collect()
}

fn comment(attributes: &[Attribute], indent: &str) -> String {
    match &*lines(attributes) {
        [] => String::new(),
        [line] if indent.len() + line.len() + 6 <= WIDTH => format!("{indent}/**{line} */\n"),
        lines => {
            let body: String = lines.iter().map(|line| format!("{indent} *{line}\n")).collect();
            format!("{indent}/**\n{body}{indent} */\n")
        }
    }
}

fn literal(expression: &Expr) -> String {
    match expression {
        Expr::Lit(syn::ExprLit { lit: Lit::Str(text), .. }) => text.value(),
        Expr::Lit(syn::ExprLit { lit: Lit::Int(number), .. }) => number.base10_digits().into(),
        Expr::Unary(syn::ExprUnary { op: syn::UnOp::Neg(_), expr, .. }) => format!("-{}", literal(expr)),
        Expr::Path(name) if name.path.segments.iter().map(|it| it.ident.to_string()).eq(["usize", "MAX"]) => {
            "SIZE_MAX".into()
        }
        _ => panic!("a constant is not a literal"),
    }
}

/// Neighbouring constants share an `enum`. It has no name, so that a number from a later release is still valid.
fn constant(item: &ItemConst, body: &mut String) {
    const END: &str = "\n};\n";
    let (name, value) = (&item.ident, literal(&item.expr));
    if value.parse::<i32>().is_err() {
        return *body += &format!("\n{}#define {name} {value}\n", comment(&item.attrs, ""));
    }
    *body = body.strip_suffix(END).map_or_else(|| format!("{body}\nenum {{\n"), |open| format!("{open},\n"));
    *body += &format!("{}    {name} = {value}{END}", comment(&item.attrs, "    "));
}

fn typedef(keyword: &str, name: &syn::Ident) -> String {
    format!("typedef {keyword} {0} {0};\n", type_name(&name.to_string()))
}

fn record<'a>(
    keyword: &str,
    name: &syn::Ident,
    attributes: &[Attribute],
    fields: impl Iterator<Item = &'a syn::Field>,
) -> String {
    let field = |field: &syn::Field| {
        let name = field.ident.as_ref().unwrap().unraw().to_string();
        format!("{}    {};\n", comment(&field.attrs, "    "), declare(&field.ty, &name))
    };
    let (name, fields) = (type_name(&name.to_string()), fields.map(field).collect::<String>());
    format!("\n{}{keyword} {name} {{\n{fields}}};\n", comment(attributes, ""))
}

fn type_name(rust: &str) -> String {
    match rust {
        "bool" => rust.into(),
        "c_char" | "c_void" => rust[2..].into(),
        "f64" => "double".into(),
        "usize" => "size_t".into(),
        "i32" | "i64" => format!("int{}_t", &rust[1..]),
        "u8" | "u32" | "u64" => format!("uint{}_t", &rust[1..]),
        "LentCall" => type_name("Call"),
        _ => {
            assert!(rust.starts_with(char::is_uppercase), "C has no `{rust}`");
            let words =
                rust.chars().flat_map(|letter| letter.is_uppercase().then_some('_').into_iter().chain([letter]));
            format!("pentad{}", words.collect::<String>().to_lowercase())
        }
    }
}

/// Declares `name` to have this type.
fn declare(rust: &Type, name: &str) -> String {
    let pointer = |target, is_mutable| {
        format!("{}{}", if is_mutable { "" } else { "const " }, declare(target, &format!("*{name}")))
    };
    match rust {
        Type::Ptr(raw) => pointer(&raw.elem, matches!(raw.mutability, PointerMutability::Mut(_))),
        Type::Reference(reference) => pointer(&reference.elem, reference.mutability.is_some()),
        Type::Array(array) => declare(&array.elem, &format!("{name}[{}]", literal(&array.len))),
        Type::FnPtr(callback) => {
            let parameters = callback.inputs.iter().map(|it| declare(&it.ty, &it.name.as_ref().unwrap().0.to_string()));
            function(&callback.output, &format!("(*{name})"), parameters)
        }
        Type::Path(path) => {
            let last = path.path.segments.last().unwrap();
            let PathArguments::AngleBracketed(arguments) = &last.arguments else {
                return format!("{} {name}", type_name(&last.ident.to_string()));
            };
            match (&*last.ident.to_string(), &arguments.args[0]) {
                ("In", GenericArgument::Type(target)) => pointer(target, false),
                ("Handle" | "Out" | "Owned", GenericArgument::Type(target)) => pointer(target, true),
                ("Option", GenericArgument::Type(inner @ (Type::FnPtr(_) | Type::Reference(_)))) => {
                    declare(inner, name)
                }
                (other, _) => panic!("C has no `{other}`, for {name}"),
            }
        }
        _ => panic!("C has no type for {name}"),
    }
}

fn function(result: &ReturnType, name: &str, parameters: impl Iterator<Item = String>) -> String {
    let parameters = parameters.reduce(|list, next| list + ", " + &next).unwrap_or("void".into());
    match result {
        ReturnType::Default => format!("void {name}({parameters})"),
        ReturnType::Type(_, result) => declare(result, &format!("{name}({parameters})")),
    }
}

/// Breaks a long list of parameters, lining it up under the first.
fn wrap(declaration: &str) -> String {
    let indent = declaration.rfind('(').map_or(0, |parenthesis| parenthesis + 1);
    let mut lines = vec![String::new()];
    for piece in declaration.split_inclusive(", ") {
        if lines.last().unwrap().len() + piece.trim_end().len() > WIDTH {
            lines.push(" ".repeat(indent));
        }
        *lines.last_mut().unwrap() += piece;
    }
    lines.iter().map(|line| format!("{}\n", line.trim_end())).collect()
}
