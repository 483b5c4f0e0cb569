//! The functions of the runtime that compiled code calls, with what the compiler may assume of each.
//!
//! A service never calls or keeps an argument other than a [`Type::Function`], and changes only bytes, packed
//! arrays, and what it takes as a [`Type::Sequence`]. Only [`Service::CallOut`] runs compiled code before it returns.

/// What the names of the runtime's *shims* begin with. Those are C functions rather than services: each stands in for
/// a part of the C library that has no plain prototype.
pub const SHIM_PREFIX: &str = "modc_c_";

/// What a service takes or gives. Callers have checked the arguments' types.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    /// Any value. As a result it is unknown to the analysis.
    Any,
    Int,
    /// Passed unboxed.
    Float,
    Bool,
    Unit,
    /// A string, or bytes.
    String,
    /// A string, or `false` for none.
    OptionalString,
    /// An integer or a string.
    IntOrString,
    /// An array or a vector in any layout. The service moves its elements without looking into them.
    Sequence,
    /// A function of exactly one parameter, which the runtime keeps and may call. It escapes.
    Function,
    /// The service does not return.
    Never,
}

/// How much of the machine's state a service touches.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Effect {
    /// Depends on its arguments alone; neither allocates nor raises.
    Pure,
    /// Does input or output; neither allocates nor raises.
    Io,
    /// May also allocate, collect and raise a [`Fault`](super::fault::Fault) or `Failure`.
    Any,
}

/// What [`Service::HeapStatistic`] tells, by its index. Sizes are in bytes, as of the last collection.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Statistic {
    Allocated,
    LastLive,
    MostLive,
    MinorCollections,
    MajorCollections,
    /// In microseconds, of the collections that were timed.
    UserTime,
    SystemTime,
}

impl Statistic {
    pub const ALL: [Statistic; 7] = {
        use Statistic::*;
        [Allocated, LastLive, MostLive, MinorCollections, MajorCollections, UserTime, SystemTime]
    };
}

macro_rules! services {
    ($(
        $(#[doc = $doc:literal])*
        $name:ident $symbol:literal ($($param:ident),*) -> $result:ident, $effect:ident;
    )*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub enum Service { $($(#[doc = $doc])* $name,)* }

        impl Service {
            /// Every service, in the order of its discriminant.
            pub const ALL: &[Service] = &[$(Service::$name,)*];

            pub const fn name(self) -> &'static str {
                match self { $(Service::$name => $symbol,)* }
            }

            pub const fn params(self) -> &'static [Type] {
                match self { $(Service::$name => &[$(Type::$param),*],)* }
            }

            pub const fn result(self) -> Type {
                match self { $(Service::$name => Type::$result,)* }
            }

            pub const fn effect(self) -> Effect {
                match self { $(Service::$name => Effect::$effect,)* }
            }
        }
    };
}

services! {
    /// The text of any value.
    Show "show" (Any) -> String, Any;
    /// Writes to standard output.
    Print "print" (String) -> Unit, Io;
    /// Writes to standard error, after flushing standard output.
    PrintError "print_error" (String) -> Unit, Io;
    Flush "flush" () -> Unit, Io;
    Concat "concat" (String, String) -> String, Any;
    /// The bytes from the first index to below the second, or `OutOfBounds`.
    Slice "slice" (String, Int, Int) -> String, Any;
    /// The strings of a list with the separator between them, or `Fault::NotStringList`.
    Join "join" (String, Any) -> String, Any;
    /// A string of one byte, or `OutOfBounds` outside 0 to 255.
    FromByte "from_byte" (Int) -> String, Any;
    /// A string of so many zeros, to be filled before anything else sees it; or `OutOfBounds`.
    StringMake "string_make" (Int) -> String, Any;
    /// Likewise, but of [`Class::Bytes`](super::value::Class::Bytes).
    BytesMake "bytes_make" (Int) -> String, Any;
    /// Takes a source, its start, a target, its start and a count. They may overlap. May raise `OutOfBounds`.
    BytesCopy "bytes_copy" (String, Int, String, Int, Int) -> Unit, Any;
    /// Sets every byte to the low byte of the integer.
    BytesFill "bytes_fill" (String, Int) -> Unit, Io;
    /// As `BytesCopy`, but gives `false` and does nothing if a range is invalid or the two are laid out differently.
    /// The analysis sees no flow here, but finds it in the loop with which the caller then copies them itself.
    CopyElements "copy_elements" (Sequence, Int, Sequence, Int, Int) -> Bool, Io;
    /// Takes a pattern, a string, an index and one to stop short of. Gives where the pattern first lies between them,
    /// or else the last argument. As in the next, the strings no longer change, and an invalid range is empty.
    Search "search" (String, String, Int, Int) -> Int, Pure;
    /// -1, 0 or 1, by the bytes of two strings, each from an index to below another.
    CompareRanges "compare_ranges" (String, Int, Int, String, Int, Int) -> Int, Pure;
    /// The name of a value's constructor.
    ConstructorName "constructor_name" (Any) -> String, Any;
    /// The next line of standard input, without its `\n` or `\r\n`.
    ReadLine "read_line" () -> OptionalString, Any;
    /// The rest of standard input.
    ReadAll "read_all" () -> String, Any;
    /// This and the next three raise `Failure "PATH: CAUSE"`, the cause as `strerror` gives it.
    ReadFile "read_file" (String) -> String, Any;
    WriteFile "write_file" (String, String) -> Unit, Any;
    AppendFile "append_file" (String, String) -> Unit, Any;
    RemoveFile "remove_file" (String) -> Unit, Any;
    FileExists "file_exists" (String) -> Bool, Io;
    /// The command-line argument at an index, counted from the one after the program's name.
    Argument "argument" (Int) -> OptionalString, Any;
    Environment "environment" (String) -> OptionalString, Any;
    /// Seconds since 1970.
    Clock "clock" () -> Float, Io;
    /// Flushes and ends the program with the low byte of the status.
    Exit "exit" (Int) -> Never, Io;
    /// Sets the function that is called with `true` after the last initializer or an uncaught exception, and with
    /// `false` if the program cannot go on; not by `exit`. If it gives `false`, the program has failed.
    AtEnd "at_end" (Function) -> Unit, Io;
    /// Sets the function that gives the first line of the report of an uncaught exception. It may look at the
    /// exception's data, as `show` would. It may use a cell or a function there only if a typed initializer raised it.
    /// A line that ends in the exception's bare name gets its [argument](super::argument) added.
    DescribeUncaught "describe_uncaught" (Function) -> Unit, Io;
    /// As Rust's `str::parse`, but NaN for text that is no float.
    ParseFloat "parse_float" (String) -> Float, Pure;
    /// With so many digits after the point, as Rust's `{:.n}`; `OutOfBounds` outside 0 to 1000.
    FormatFloat "format_float" (Float, Int) -> String, Any;
    /// The fewest digits that read back as this float, of 32 bits if so asked, as in `1.5e-7`.
    ShortestFloat "shortest_float" (Float, Bool) -> String, Any;
    /// With so many digits after the point, at most 1100, and an exponent if so asked. It follows the rounding mode.
    RoundedFloat "rounded_float" (Float, Int, Bool) -> String, Any;
    /// Reads decimal digits with an exponent as a float, of 32 bits if so asked. It follows the rounding mode, unless
    /// the last argument asks for the nearest.
    ReadFloat "read_float" (String, Bool, Bool) -> Float, Io;

    /// A *big* integer is an integer if it fits in one. Otherwise it is a string of 64-bit words: 1 if it is negative
    /// and else 0, then its magnitude from the least word to the greatest, which is not zero.
    BigAdd "big_add" (IntOrString, IntOrString) -> IntOrString, Any;
    BigSub "big_sub" (IntOrString, IntOrString) -> IntOrString, Any;
    BigMul "big_mul" (IntOrString, IntOrString) -> IntOrString, Any;
    /// Toward zero. Like `BigRem`, it may raise `DivideByZero`.
    BigQuot "big_quot" (IntOrString, IntOrString) -> IntOrString, Any;
    BigRem "big_rem" (IntOrString, IntOrString) -> IntOrString, Any;
    /// Toward minus infinity. Like `BigMod`, it may raise `DivideByZero`.
    BigDiv "big_div" (IntOrString, IntOrString) -> IntOrString, Any;
    BigMod "big_mod" (IntOrString, IntOrString) -> IntOrString, Any;
    /// The greatest common divisor, which is not negative.
    BigGcd "big_gcd" (IntOrString, IntOrString) -> IntOrString, Any;
    /// This and the next three work as on two's complement.
    BigAnd "big_and" (IntOrString, IntOrString) -> IntOrString, Any;
    BigOr "big_or" (IntOrString, IntOrString) -> IntOrString, Any;
    BigXor "big_xor" (IntOrString, IntOrString) -> IntOrString, Any;
    /// To the left, or to the right by a negative count. Raises `Overflow` if no string could hold the result.
    BigShift "big_shift" (IntOrString, Int) -> IntOrString, Any;
    /// -1, 0 or 1.
    BigCompare "big_compare" (IntOrString, IntOrString) -> Int, Pure;
    /// The digits of the magnitude, in a radix from 2 to 16 and in upper case.
    BigToDigits "big_to_digits" (IntOrString, Int) -> String, Any;
    /// Takes digits of a radix from 2 to 16, in either case.
    BigFromDigits "big_from_digits" (String, Int) -> IntOrString, Any;

    /// Writes to standard output at once, and gives zero or an `errno`. A closed pipe ends the program, unless that was
    /// started with `SIGPIPE` ignored.
    WriteOutput "write_output" (String) -> Int, Io;
    ProgramName "program_name" () -> String, Any;
    /// Precedes a call of a C function that may print through `stdio`, and keeps its output and the program's in order.
    BeforeC "before_c" () -> Unit, Io;
    /// Calls a C function that may call exports, which may change any cell that they reach. The bytes have a word for
    /// its address and one for each argument. The integer has a bit for each of those words that is a float, the
    /// first standing for the result. It never raises, and keeps the result for the shims `word_result` and
    /// `float_result`.
    CallOut "call_out" (String, Int) -> Unit, Any;
    /// Takes the address of an export's variable, and sets the function that C's calls of it run, with `true`. What
    /// that raises is uncaught.
    SetExport "set_export" (Int, Function) -> Unit, Io;

    /// Ends the program with this message and the caller's place. No handler runs.
    Abandon "abandon" (String) -> Never, Any;
    /// Whether two values of one type are the same word, or boxes of the same bits.
    Same "same" (Any, Any) -> Bool, Pure;
    /// As [`Service::Alike`], for values that may hold floats and functions. Functions are compared by address, so one
    /// that the analysis has copied may differ from itself.
    Equivalent "equivalent" (Any, Any) -> Bool, Pure;
    /// 32 bits, which are the same for equivalent values.
    Hash "hash" (Any) -> Int, Pure;
    /// The bytes of all the objects that a value reaches.
    Size "size" (Any) -> Int, Io;
    /// Makes one of the equal immutable objects that a value reaches other than through a closure.
    Share "share" (Any) -> Unit, Any;
    /// Likewise for all top-level values.
    ShareAll "share_all" () -> Unit, Any;
    /// Runs a major collection. If so asked, it then returns every unused page to the system.
    CollectAll "collect_all" (Bool) -> Unit, Any;
    /// Takes the index of a [`Statistic`].
    HeapStatistic "heap_statistic" (Int) -> Int, Io;
    /// Sets whether each collection writes a line to standard error.
    AnnounceCollections "announce_collections" (Bool) -> Unit, Io;
    /// Sets whether the program ends by writing the counts and the times of its collections there.
    SummarizeCollections "summarize_collections" (Bool) -> Unit, Io;
    TimeCollections "time_collections" (Bool) -> Unit, Io;

    /// Comes before any use of the next three, and not from a callback.
    ExpectCaptures "expect_captures" () -> Unit, Io;
    /// Gives the caller's continuation, as frames that the compiler takes for a string. Each time that `Resume` is given
    /// those, the call returns again with `false`.
    Capture "capture" () -> OptionalString, Any;
    /// Replaces the stack.
    Resume "resume" (String) -> Never, Io;
    /// Calls the function on an empty stack, and ends the program in good order if that returns.
    Restart "restart" (Function) -> Never, Any;
    /// Makes the program a [session](super::session), and sets the function that is called after each of its steps.
    AfterStep "after_step" (Function) -> Unit, Io;
    /// Sets the function that a `Poll` calls, once a signal has come or a watched object has died.
    OnInterrupt "on_interrupt" (Function) -> Unit, Io;
    /// A reference that holds `()`. The analysis knows nothing of it, so what is stored there escapes.
    UnknownRef "unknown_ref" () -> Any, Any;
    /// A weak pointer to what such a reference holds.
    WeakNew "weak_new" (Any) -> Any, Any;
    /// The target of a weak pointer. That is meaningless unless the pointer is still alive afterwards.
    WeakGet "weak_get" (Any) -> Any, Io;
    WeakIsAlive "weak_is_alive" (Any) -> Bool, Io;
    /// Has `TakeDead` give the number, once nothing reaches the object.
    Watch "watch" (Any, Int) -> Unit, Io;
    /// The number of a watched object that has died, the newest first, or -1.
    TakeDead "take_dead" () -> Int, Io;
    /// Keeps a value alive until here.
    Touch "touch" (Any) -> Unit, Io;

    /// Says that what is captured here may be resumed more than once. Like the next two, it is for the compiler, and
    /// no code calls it.
    NeedsContinuations "needs_continuations" () -> Unit, Io;
    /// Says that the program must poll in every loop.
    NeedsSignals "needs_signals" () -> Unit, Io;
    /// In such a program, calls the function of `OnInterrupt` if that is due.
    Poll "poll" () -> Unit, Io;

    /// Marks its branch as a slow path. Like the next, it is a hint to the compiler, and no code calls it.
    Unlikely "unlikely" () -> Unit, Pure;
    /// Keeps the top-level function that has it from being copied, whether by splitting or into other modules.
    OutOfLine "out_of_line" () -> Unit, Pure;

    /// Inserted by the compiler, like all that follow. Structural equality, or `Fault::ComparedFunction`.
    Equal "equal" (Any, Any) -> Bool, Any;
    /// Structural equality of two objects of one type, with floats compared by their bits.
    Alike "alike" (Any, Any) -> Bool, Pure;
    /// -1, 0 or 1, by bytes.
    CompareStrings "compare_strings" (String, String) -> Int, Pure;
    /// The index of the field with this [`field_hash`](super::value::field_hash), or -1 if the value has none.
    FindField "find_field" (Any, Int) -> Int, Pure;
    /// A copy of a record, with the field at an index replaced.
    ReplaceField "replace_field" (Any, Int, Any) -> Any, Any;
    /// Takes a valid length, an element of any type, and whether to make a vector. Packs it if the element allows.
    TypedArray "typed_array" (Int, Any, Bool) -> Any, Any;
    /// The element of a packed array at a valid index, as a value.
    PackedGet "packed_get" (Any, Int) -> Any, Any;
    PackedSet "packed_set" (Any, Int, Any) -> Unit, Io;
    /// Precedes a call that may return more than once, until the optimiser is done.
    MayCapture "may_capture" () -> Unit, Io;
    /// Clears [`Shared::interrupted`](super::layout::Shared::interrupted), and gives the function of `OnInterrupt`.
    TakeInterrupt "take_interrupt" () -> Any, Io;
}
