//! Generates the C text of wrappers. Each wrapper is one line, so that the compiler's messages name its declaration.

use super::declaration::{Type, Types};
use crate::platform::c::SLOTS;
use crate::vm::foreign::signature::{Cursor, Kind};

/// The start of every library. It includes no header, so that the user's first line may define feature macros.
///
/// A function such as `strchr` returns a part of its argument. So the copy of a string is not freed after the call,
/// but retired, and only the oldest of the retired copies is freed.
pub const PRELUDE: &str = "\
typedef __INTPTR_TYPE__ Cell;
typedef __UINTPTR_TYPE__ UCell;
typedef union { Cell n; UCell u; void *a; double r; } qwc_slot;
static inline char *qwc_text(qwc_slot *s) {
    char *copy = s[0].a ? __builtin_malloc(s[1].u + 1) : 0;
    if (copy) copy[s[1].u] = 0;
    return copy ? __builtin_memcpy(copy, s[0].a, s[1].u) : 0;
}
static inline void qwc_retire(char *copy) {
    static __thread struct { char *copies[16]; UCell count; } retired;
    char **oldest = retired.copies + retired.count++ % (sizeof retired.copies / sizeof copy);
    __builtin_free(*oldest);
    *oldest = copy;
}
static inline void qwc_span(qwc_slot *s, const void *text) {
    s[0].a = (void *)text;
    s[1].u = text ? __builtin_strlen(text) : 0;
}
";

/// The most callbacks that one word of `c-callback` can make.
pub const CALLBACKS: usize = 64;

/// Returns the name of a library's wrapper with this number.
pub fn symbol(number: usize) -> String {
    format!("qwc_wrapper_{number}")
}

/// Returns the member of a slot that holds a value, and the member's C type.
fn member(kind: Kind) -> (&'static str, &'static str) {
    match kind {
        Kind::Signed | Kind::Double => ("n", "Cell"),
        Kind::Unsigned | Kind::UnsignedDouble => ("u", "UCell"),
        Kind::Float => ("r", "double"),
        Kind::Address | Kind::Function | Kind::Text => ("a", "void *"),
        Kind::Void => ("", "void"),
    }
}

/// Returns the statement that stores a value in the slots from `slot` on.
fn store(kind: Kind, slot: usize, value: &str) -> String {
    match (kind, member(kind)) {
        (Kind::Void, _) => format!("{value};"),
        (Kind::Text, _) => format!("qwc_span(qwc_s + {slot}, {value});"),
        (_, (member, name)) => format!("qwc_s[{slot}].{member} = ({name})({value});"),
    }
}

fn result_slot(kind: Kind) -> usize {
    Cursor::default().next_slot(kind)
}

fn define(number: usize, body: &str) -> String {
    let export: &str = r#"__attribute__((visibility("default")))"#;
    format!("{export} Cell {}(qwc_slot *qwc_s) {{ {body} return 0; }}", symbol(number))
}

/// Returns a wrapper that calls `callee`. The callee may use `ptr`, which is the value after the arguments.
pub fn function(number: usize, callee: &str, types: &Types, has_pointer: bool) -> String {
    let (mut before, mut after, mut cursor): (String, String, Cursor) = Default::default();
    if types.stores_result {
        cursor.next_slot(Kind::Address);
    }
    let mut arguments: Vec<String> = Vec::new();
    for Type { kind, cast } in &types.arguments {
        let slot: usize = cursor.next_slot(*kind);
        arguments.push(match kind {
            Kind::Void => format!("{cast}(void *)0"),
            Kind::Text => {
                before += &format!("char *qwc_{slot} = qwc_text(qwc_s + {slot}); ");
                after += &format!(" qwc_retire(qwc_{slot});");
                format!("{cast}(qwc_{slot})")
            }
            _ => format!("{cast}(qwc_s[{slot}].{})", member(*kind).0),
        });
    }
    if has_pointer {
        before += &format!("void *ptr = qwc_s[{}].a; ", cursor.next_slot(Kind::Address));
    }
    let call: String = format!("{callee}({})", arguments.join(", "));
    let statement: String = match types.stores_result {
        true => format!("{}(qwc_s[0].a) = {call};", types.result.cast),
        false => store(types.result.kind, result_slot(types.result.kind), &call),
    };
    define(number, &format!("{before}{statement}{after}"))
}

pub fn value(number: usize, expression: &str, kind: Kind) -> String {
    define(number, &store(kind, result_slot(kind), expression))
}

/// Returns the C type of a callback's argument or result. A cast such as `(int)` names the type.
fn callback_type(Type { kind, cast }: &Type) -> &str {
    cast.strip_prefix('(').and_then(|cast| cast.strip_suffix(')')).unwrap_or(member(*kind).1)
}

/// Returns a fixed set of C functions, and a wrapper that hands them out. The wrapper takes a record and the
/// function that runs it, and returns a C function that passes its arguments on, or null if none is left.
pub fn callbacks(number: usize, types: &Types) -> String {
    let name: String = format!("qwc_callback_{number}");
    let arguments = || types.arguments.iter().filter(|it| it.kind != Kind::Void).zip(0..);
    let parameters: Vec<String> =
        arguments().map(|(it, at)| format!("{} qwc_{at}", callback_type(it))).collect();
    let mut cursor = Cursor::default();
    let stores: String =
        arguments().map(|(it, at)| store(it.kind, cursor.next_slot(it.kind), &format!("qwc_{at}"))).collect();
    let (result, parameters): (&str, String) = (callback_type(&types.result), parameters.join(", "));
    let ending: String = match types.result.kind {
        Kind::Void => String::new(),
        kind => format!("return ({result})qwc_s[{}].{};", result_slot(kind), member(kind).0),
    };
    let instance = |at: usize| {
        format!(
            "static {result} {name}_{at}({parameters}) {{ qwc_slot qwc_s[2 * {SLOTS}] = {{{{0}}}}; \
             {stores} {name}_run({name}_records[{at}], qwc_s); {ending} }} "
        )
    };
    let all: Vec<String> = (0..CALLBACKS).map(|at| format!("(void *){name}_{at}")).collect();
    let hand_out: String = format!(
        "static void *const all[] = {{{}}}; static Cell used; Cell at = __atomic_fetch_add(&used, 1, __ATOMIC_SEQ_CST); \
         if (at < {CALLBACKS}) {{ {name}_records[at] = qwc_s[0].a; {name}_run = qwc_s[1].a; }} qwc_s[0].a = at < {CALLBACKS} ? all[at] : 0;",
        all.join(", ")
    );
    let instances: String = (0..CALLBACKS).map(instance).collect();
    format!(
        "static void *{name}_records[{CALLBACKS}]; static void (*{name}_run)(void *, qwc_slot *); {instances}{}",
        define(number, &hand_out)
    )
}
