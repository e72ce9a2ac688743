//! The specialised instruction set, on one page: it defines both the kinds of op and the loop that runs them.
//!
//! Each entry gives `None` to stop the loop, which unless it says otherwise is a miss. `a` is the destination, `b` and
//! `c` are registers, and `k` is a constant, except where noted. An op that branches has its operands in `a` and `b` or
//! `k`, and its distance in `c`. The last number of an entry is its width: how many instructions it stands for.

/// Hands the table to a macro. The names in it are those of `fast/run.rs`.
#[rustfmt::skip]
macro_rules! for_each_op {
    ($consumer:ident) => { $consumer! {
        at, op, D;

        /// Has not been reached yet.
        Unspecialized => None,
        /// Is always left to the general step.
        General => None,

        Move => at.give(present(at.get(op.b))?, 1),
        Constant => at.give(op.k, 1),
        /// `b` is a register of the top level, here and in the next two.
        LoadVariable => at.give(present(at.variable(op.b))?, 1),
        PeekVariable => at.give(at.variable(op.b).copied(), 1),
        StoreVariable => at.store_variable(op.b, present(at.either(op.a))?),
        /// Stands for a `Default` that has nothing to do.
        Present => present(at.get(op.a)).and_then(|_| at.next(1)),

        AddIntegers => at.give(on_integers(D, Add, at.get(op.b), at.get(op.c))?, 1),
        SubtractIntegers => at.give(on_integers(D, Subtract, at.get(op.b), at.get(op.c))?, 1),
        MultiplyIntegers => at.give(on_integers(D, Multiply, at.get(op.b), at.get(op.c))?, 1),
        AddIntegerConstant => at.give(on_integers(D, Add, at.get(op.b), &small(op))?, 1),
        SubtractIntegerConstant => at.give(on_integers(D, Subtract, at.get(op.b), &small(op))?, 1),
        MultiplyIntegerConstant => at.give(on_integers(D, Multiply, at.get(op.b), &small(op))?, 1),
        AddNumbers => at.give(on_numbers(D, Add, at.get(op.b), at.get(op.c))?, 1),
        SubtractNumbers => at.give(on_numbers(D, Subtract, at.get(op.b), at.get(op.c))?, 1),
        MultiplyNumbers => at.give(on_numbers(D, Multiply, at.get(op.b), at.get(op.c))?, 1),
        DivideNumbers => at.give(on_numbers(D, Divide, at.get(op.b), at.get(op.c))?, 1),
        /// `k` holds the constant as a double, and `c` is the constant as written, here and in the next five.
        AddNumberConstant => with_constant(at, D, Add, Side::Right),
        SubtractNumberConstant => with_constant(at, D, Subtract, Side::Right),
        MultiplyNumberConstant => with_constant(at, D, Multiply, Side::Right),
        DivideNumberConstant => with_constant(at, D, Divide, Side::Right),
        SubtractFromConstant => with_constant(at, D, Subtract, Side::Left),
        DivideConstantBy => with_constant(at, D, Divide, Side::Left),
        /// Two operators on doubles, `(b . c) . k`, where the head of `k` is a register. The first result is not stored.
        MultiplyAdd => at.give(Value::float(pair(at, Multiply)? + third(at)?), 2),
        MultiplySubtract => at.give(Value::float(pair(at, Multiply)? - third(at)?), 2),
        MultiplySubtractFrom => at.give(Value::float(third(at)? - pair(at, Multiply)?), 2),
        MultiplyMultiply => at.give(Value::float(pair(at, Multiply)? * third(at)?), 2),
        AddAdd => at.give(Value::float(pair(at, Add)? + third(at)?), 2),
        SubtractAdd => at.give(Value::float(pair(at, Subtract)? + third(at)?), 2),
        SubtractMultiply => at.give(Value::float(pair(at, Subtract)? * third(at)?), 2),
        /// The same with the double in `k` in place of `c`.
        ScaleAdd => at.give(Value::float(scaled(at)? + third(at)?), 2),
        ScaleMultiply => at.give(Value::float(scaled(at)? * third(at)?), 2),
        Remainder => at.give(divide(D, Remainder, at.get(op.b), at.get(op.c))?, 1),
        FloorDivide => at.give(divide(D, FloorDivide, at.get(op.b), at.get(op.c))?, 1),
        /// `k` is a prepared divisor, here and in the next.
        RemainderConstant => at.give(Value::int(divide_by_constant(D, whole(D, at.get(op.b))?, &op.k).1), 1),
        FloorDivideConstant => at.give(Value::int(divide_by_constant(D, whole(D, at.get(op.b))?, &op.k).0), 1),
        Negate => at.give(negate(D, at.get(op.b))?, 1),

        BitAnd => at.give(on_bits(D, BitAnd, at.get(op.b), at.get(op.c))?, 1),
        BitOr => at.give(on_bits(D, BitOr, at.get(op.b), at.get(op.c))?, 1),
        BitXor => at.give(on_bits(D, BitXor, at.get(op.b), at.get(op.c))?, 1),
        Invert => at.give(invert(D, at.get(op.b))?, 1),
        /// The operands of these seven may be constants.
        Power => at.give(power(at.either(op.b), at.either(op.c))?, 1),
        AnyRemainder => at.give(divide(D, Remainder, at.either(op.b), at.either(op.c))?, 1),
        AnyBitAnd => at.give(on_bits(D, BitAnd, at.either(op.b), at.either(op.c))?, 1),
        AnyBitOr => at.give(on_bits(D, BitOr, at.either(op.b), at.either(op.c))?, 1),
        AnyBitXor => at.give(on_bits(D, BitXor, at.either(op.b), at.either(op.c))?, 1),
        ShiftLeft => at.give(on_bits(D, ShiftLeft, at.either(op.b), at.either(op.c))?, 1),
        ShiftRight => at.give(on_bits(D, ShiftRight, at.either(op.b), at.either(op.c))?, 1),
        BitAndConstant => at.give(on_bits(D, BitAnd, at.get(op.b), &small(op))?, 1),
        BitOrConstant => at.give(on_bits(D, BitOr, at.get(op.b), &small(op))?, 1),
        BitXorConstant => at.give(on_bits(D, BitXor, at.get(op.b), &small(op))?, 1),
        ShiftLeftConstant => at.give(on_bits(D, ShiftLeft, at.get(op.b), &distance(op))?, 1),
        ShiftRightConstant => at.give(on_bits(D, ShiftRight, at.get(op.b), &distance(op))?, 1),

        Not => at.give(Value::bool(!truth(D, at.get(op.b))?), 1),
        And => at.give(on_truths(D, And, at.get(op.b), at.get(op.c))?, 1),
        Or => at.give(on_truths(D, Or, at.get(op.b), at.get(op.c))?, 1),
        /// `x` is a mask of orders and `c` may be a constant, here and in the next.
        CompareNumbers => at.give(Value::bool(accepts(op.x, order_numbers(at.get(op.b), at.either(op.c))?)), 1),
        CompareTexts => at.give(Value::bool(accepts(op.x, order_texts(at.get(op.b), at.either(op.c))?)), 1),
        /// As `CompareNumbers`, where a double would be compared with a tolerance.
        CompareIntegers => at.give(Value::bool(accepts(op.x, order_integers(at.get(op.b), at.either(op.c))?)), 1),
        /// A comparison with a constant, as the range in `k` that it accepts, here and in the next five. Those that
        /// also jump are the operands of sel's `&&` and `||`.
        IntegerWithin => at.give(Value::bool(integer_within(at.get(op.b), &op.k)?), 1),
        IntegerWithinAnd => decide(at, integer_within(at.get(op.b), &op.k)?, false),
        IntegerWithinOr => decide(at, integer_within(at.get(op.b), &op.k)?, true),
        NumberWithin => at.give(Value::bool(number_within(at.get(op.b), &op.k)?), 1),
        NumberWithinAnd => decide(at, number_within(at.get(op.b), &op.k)?, false),
        NumberWithinOr => decide(at, number_within(at.get(op.b), &op.k)?, true),
        /// `x` is whether equal gives true, here and in the next two.
        EqualsText => at.give(Value::bool(equals_text(at.get(op.b), &op.k)? == (op.x != 0)), 1),
        EqualsTextAnd => decide(at, equals_text(at.get(op.b), &op.k)? == (op.x != 0), false),
        EqualsTextOr => decide(at, equals_text(at.get(op.b), &op.k)? == (op.x != 0), true),
        /// The operands may be constants, and `x` is the operator, here and in the next.
        JoinTexts => join(at),
        Binary => at.run_errand(errands::binary),

        /// The distance is in `k`.
        Jump => at.jump(1, op.k.payload as isize),
        JumpIfTrue => at.branch(truth(D, at.get(op.a))?, 1),
        JumpIfFalse => at.branch(!truth(D, at.get(op.a))?, 1),
        JumpIfLess => at.branch(compare_integers(Less, at.get(op.a), at.get(op.b))?, 2),
        JumpIfAtMost => at.branch(compare_integers(LessOrEqual, at.get(op.a), at.get(op.b))?, 2),
        JumpIfEqual => at.branch(compare_integers(Equal, at.get(op.a), at.get(op.b))?, 2),
        JumpIfUnequal => at.branch(compare_integers(NotEqual, at.get(op.a), at.get(op.b))?, 2),
        JumpIfLessConstant => at.branch(compare_integers(Less, at.get(op.a), &integer_constant(op))?, 2),
        JumpIfGreaterConstant => at.branch(compare_integers(Greater, at.get(op.a), &integer_constant(op))?, 2),
        JumpIfEqualConstant => at.branch(compare_integers(Equal, at.get(op.a), &integer_constant(op))?, 2),
        JumpIfUnequalConstant => at.branch(compare_integers(NotEqual, at.get(op.a), &integer_constant(op))?, 2),
        JumpIfNumberLess => at.branch(compare_numbers(D, Less, at.get(op.a), at.get(op.b))?, 2),
        JumpIfNumberAtMost => at.branch(compare_numbers(D, LessOrEqual, at.get(op.a), at.get(op.b))?, 2),
        /// `x` is whether to jump on equal, and `b` may be a constant.
        JumpOnEqualNumbers => at.branch(compare_numbers(D, Equal, at.get(op.a), at.either(op.b))? == (op.x != 0), 2),
        JumpIfNumberLessConstant => at.branch(compare_numbers(D, Less, at.get(op.a), &double_constant(op))?, 2),
        JumpIfNumberAtMostConstant => at.branch(compare_numbers(D, LessOrEqual, at.get(op.a), &double_constant(op))?, 2),
        JumpIfNumberGreaterConstant => at.branch(compare_numbers(D, Greater, at.get(op.a), &double_constant(op))?, 2),
        JumpIfNumberAtLeastConstant => at.branch(compare_numbers(D, GreaterOrEqual, at.get(op.a), &double_constant(op))?, 2),
        JumpIfText => at.branch(equals_text(at.get(op.a), &op.k)?, 2),
        JumpUnlessText => at.branch(!equals_text(at.get(op.a), &op.k)?, 2),
        /// `x` is a mask of orders, and `b` may be a constant.
        JumpOnTexts => at.branch(accepts(op.x, order_texts(at.get(op.a), at.either(op.b))?), 2),
        /// `a` is a register of the top level.
        JumpUnlessObject => at.branch(!is_object(at.variable(op.a))?, 4),

        /// The end of a counting loop: `a += step`, and jump if `a` is less than a bound. The step is the head of `k`.
        LoopWhileLess => count_on(at, op.k.head as i64, Less, at.get(op.b)),
        LoopWhileAtMost => count_on(at, op.k.head as i64, LessOrEqual, at.get(op.b)),
        LoopWhileLessConstant => count_on(at, op.k.head as i64, Less, &integer_constant(op)),
        /// The step is the register in the head of `k`, and the bound may be a constant, here and in the next.
        StrideWhileLess => count_on(at, integer(at.get(op.k.head as u16))?, Less, at.either(op.b)),
        StrideWhileAtMost => count_on(at, integer(at.get(op.k.head as u16))?, LessOrEqual, at.either(op.b)),

        /// Tests an item of an array. `x` is whether to jump if it is true.
        JumpOnItem => at.branch(truth(D, item(at.heap(), D, at.get(op.a), at.get(op.b))?)? == (op.x != 0), 3),
        JumpIfAnyBit => at.branch(truth(D, &on_bits(D, BitAnd, at.get(op.a), &small(op))?)?, 2),
        JumpIfNoBit => at.branch(!truth(D, &on_bits(D, BitAnd, at.get(op.a), &small(op))?)?, 2),
        /// `a % k == b`, where `b` is a number.
        JumpIfRemainder => at.branch(divide_by_constant(D, whole(D, at.get(op.a))?, &op.k).1 == op.b.into(), 3),
        JumpUnlessRemainder => at.branch(divide_by_constant(D, whole(D, at.get(op.a))?, &op.k).1 != op.b.into(), 3),

        Call => at.call(),
        Return => at.give_back(present(at.get(op.a))?),
        ReturnConstant => at.give_back(op.k),
        Finish => at.leave(Exit::Finished(present(at.get(op.a))?)),
        FinishConstant => at.leave(Exit::Finished(op.k)),

        /// `k` is the field's name and `c` the hint, here and in the next three.
        GetField => get_field(at, 1),
        GetPath => get_field(at, 2),
        SetField => set_field(at, 1),
        SetPath => set_field(at, 2),
        /// Asks the library for the field `k` of a host's object.
        HostField => at.run_errand(errands::host_field),
        ListSize => at.give(count(at.heap(), at.get(op.b), tag::INT)?, 1),
        ListSizePath => at.give(count(at.heap(), at.get(op.b), tag::INT)?, 2),
        /// fscript's element of the array `b` at the sum of `c` and the operand in `k`.
        GetItemAtSum => at.give(get_item(at.heap(), D, at.get(op.b), &on_integers(D, Add, at.get(op.c), at.either(op.argument(0)))?)?, 3),
        /// Python's indexing, where `c` may be a constant.
        Index => at.give(get_item(at.heap(), D, at.get(op.b), at.either(op.c))?, 1),
        IndexText => at.give(character(at.heap(), at.get(op.b), at.either(op.c))?, 1),
        /// The head of `k` is the index of the text.
        Write => at.run_errand(errands::write),

        /// Calls the value `b`, which may be a constant, with the `x` arguments packed in `k`.
        CallValue => at.run_errand(errands::call_value),
        /// `x` arguments are packed in `k`, whose head is the function's index. The ops after it are the same with a
        /// short cut, and have their first two arguments in `b` and `c` as well.
        CallNative => at.run_errand(errands::call_native),
        GetItem => shortcut!(at, get_item(at.heap(), D, at.get(op.b), at.get(op.c))),
        GetConstantItem => shortcut!(at, get_item(at.heap(), D, at.get(op.b), at.either(op.c))),
        SetItem => shortcut!(at, set_item(at.get(op.b), at.either(op.c), at.either(op.argument(2)), at.heap_mut())),
        Push => shortcut!(at, push(D, at.get(op.b), at.either(op.c), at.heap_mut())),
        Pop => shortcut!(at, pop(at.get(op.b), at.heap_mut())),
        GetMember => shortcut!(at, get_member(at.heap(), at.get(op.b), at.either(op.c))),
        SetMember => shortcut!(at, set_member(at.get(op.b), at.either(op.c), at.either(op.argument(2)), at.heap_mut())),
        Length => shortcut!(at, length(at.heap(), D, at.get(op.b))),
        Size => shortcut!(at, count(at.heap(), at.get(op.b), tag::U32)),
        Substring => shortcut!(at, substring(at.heap(), at.get(op.b), at.either(op.c), at.either(op.argument(2)))),
        CodePoint => shortcut!(at, code_point(at.get(op.b)).map(Value::int)),
        ToInteger => shortcut!(at, to_integer(D, at.get(op.b))),
        ToDouble => shortcut!(at, real(at.get(op.b)).map(Value::float)),
        Floor => shortcut!(at, floor(D, at.get(op.b))),
        Round => shortcut!(at, round(D, at.get(op.b))),
        Absolute => shortcut!(at, absolute(at.get(op.b))),
        Minimum => shortcut!(at, extreme(D, Ordering::Less, at.either(op.b), at.either(op.c))),
        Maximum => shortcut!(at, extreme(D, Ordering::Greater, at.either(op.b), at.either(op.c))),
        Clamp => shortcut!(at, clamp(at.get(op.b), at.either(op.c), at.either(op.argument(2)))),
        Bit => shortcut!(at, bit(at.get(op.b), at.either(op.c))),
        Storable => shortcut!(at, storable(at.get(op.b))),
        Real => shortcut!(at, apply(intrinsic(at)?, at.get(op.b))),
        GetElement => shortcut!(at, get_element(intrinsic(at)?, at.heap(), at.get(op.b), at.either(op.c))),
        SetElement => shortcut!(at, set_element(intrinsic(at)?, at.get(op.b), at.either(op.c), at.either(op.argument(2)), at.heap_mut())),
    } };
}
pub(crate) use for_each_op;
