/// \file
/// The process IR: the calculus of usages plus data.
///
/// Registers are mutable and untyped. Memory is a forest: an address is an
/// object and a path of field names and indices, each address is one cell, and
/// a cell that was never written holds 0. Null is the integer 0. A base class
/// shares the address of the derived object, and a class value is always
/// handled through its address. Objects live while they are reachable.

#ifndef WAKEPROOF_USAGE_SOLVER_IR_IR_H
#define WAKEPROOF_USAGE_SOLVER_IR_IR_H

#include "llvm/ADT/SmallVector.h"
#include "llvm/ADT/StringMap.h"
#include "llvm/ADT/StringRef.h"

#include <cstdint>
#include <string>
#include <vector>

namespace wakeproof::ir {

/// An index into a module's symbol table. 0 is the empty string.
using Symbol = uint32_t;
using Reg = uint32_t;
/// An index into a function's code.
using Label = uint32_t;

constexpr Reg NoReg = ~0U;
constexpr Label NoLabel = ~0U;

class SymbolTable {
public:
  SymbolTable() { intern(""); }

  Symbol intern(llvm::StringRef Text) {
    auto [It, IsNew] = Index.try_emplace(Text, Texts.size());
    if (IsNew)
      Texts.emplace_back(Text);
    return It->second;
  }
  /// Valid until the next intern().
  llvm::StringRef operator[](Symbol S) const { return Texts[S]; }
  size_t size() const { return Texts.size(); }

private:
  llvm::StringMap<Symbol> Index;
  std::vector<std::string> Texts;
};

struct Location {
  Symbol File = 0;
  uint32_t Line = 0;
  uint32_t Column = 0;

  auto operator<=>(const Location &) const = default;
};

struct Operand {
  enum Sort : uint8_t {
    Register,
    Integer,
    Global,   ///< The address of the global with this link name.
    Function, ///< The function with this link name.
    Class,    ///< The class with this link name, as a value.
    Literal,  ///< The address of the first character of this text.
  };
  Sort Kind = Integer;
  int64_t Value = 0;

  static Operand reg(Reg R) { return {Register, R}; }
  static Operand integer(int64_t N) { return {Integer, N}; }
  static Operand global(Symbol S) { return {Global, S}; }
  static Operand function(Symbol S) { return {Function, S}; }
  static Operand classNamed(Symbol S) { return {Class, S}; }
  static Operand literal(Symbol S) { return {Literal, S}; }

  bool isReg() const { return Kind == Register; }
  bool operator==(const Operand &) const = default;
};

/// Below, `d` is Dst, and `a`, `b`, ... are Args. Dst may always be NoReg.
enum class Op : uint8_t {
  // Values.
  Copy,   ///< d = a, as the CopyFlags in Mode say.
  Binary, ///< d = a BinaryOp(Mode) b. Also compares and subtracts addresses.
  Wrap,   ///< d = a cut to b bits; Mode 1 extends the sign. Keeps addresses.
  Real,   ///< d = RealOp(Mode) applied to Args.
  Text,   ///< d = TextOp(Mode) applied to Args.
  Input,  ///< d = an input in [a, b]; Mode is an InputKind, Name its source.
  Choose, ///< d = a free choice among 0 .. a - 1. With a Name, these are only
          ///< some of the cases, and Name says why the verdict is bounded.
  Lost,   ///< d = a computed value that is not followed; Name says why.

  // Memory.
  Alloc,  ///< d = a new object; Name is what the source calls it.
  Field,  ///< d = the field Name of the object at a; Mode holds FieldFlags. A
          ///< constant b stands for the layout of the struct up to this field:
          ///< fields of one object that have the same b are the same field.
  Offset, ///< d = a moved by b elements. An array decays by ElementsField.
  Load,   ///< d = the cell at a; Mode holds AccessFlags.
  Store,  ///< The cell at a = b; Mode holds AccessFlags.
  Havoc,  ///< The object at a holds values that are not followed, but what its
          ///< pointers lead to is unharmed. Mode holds HavocFlags.
  Expose, ///< Code that we cannot see, called Name, gets hold of a: it may
          ///< write, lock, notify and call whatever a leads to, at any time.
  Lookup, ///< d = the function in slot Name of the class value a. If there is
          ///< a b, it is the call's static class: a is b or derives from it.
  IsA,    ///< d = whether the class value a is the class b or derives from it.

  // Control.
  Jump,        ///< Go to Target; Mode is a JumpKind.
  Branch,      ///< Go to Target if a is not 0, else to Else. Both lie ahead.
  Call,        ///< d = a(b, ...). An exception goes to Else, or to the caller.
  Return,      ///< Return a, if there is one.
  Throw,       ///< Unwind into the caller. The exception itself is plain data.
  Exit,        ///< The program ends here; Mode is an ExitKind.
  Unsupported, ///< A construct that may block or wake and is not understood;
               ///< Name says which. Reaching it makes the verdict unknown.
  Misuse,      ///< Undefined or fatal use, MisuseKind(Mode), of object a.

  // Locks and wait sets. Any address can serve as either, or as both.
  Acquire,     ///< Lock a; Mode is a LockMode.
  TryAcquire,  ///< d = whether a could be locked at once; Mode is a LockMode.
  Release,     ///< Give up one level of a, in whichever mode it is held.
  Holds,       ///< d = how many levels of a this thread holds.
  Wait,        ///< Sleep on a, giving up the lock b meanwhile if there is a b.
               ///< d = 0 after a timeout, else 1. Mode holds WaitFlags.
  Enqueue,     ///< Enter a's wait set early. A Wait on a with no b follows.
  Notify,      ///< Wake one sleeper of a.
  NotifyAll,   ///< Wake all sleepers of a.
  DestroyWait, ///< Destroy the wait set a, which blocks while it has sleepers.
  OnceBegin,   ///< d = 0 if the flag a is set. Else lock a, and d = 1.
  OnceEnd,     ///< Unlock the flag a, and set it if b is not 0.

  // Other primitives are built from indivisible sections.
  AtomicBegin, ///< Mode is an AtomicKind. The address a stands for all shared
               ///< cells that the section touches, so every access to them is
               ///< in a section on a, or is a Load or Store of a itself.
  AtomicEnd,
  Block,  ///< Undo the enclosing Blocking section, and retry it when something
          ///< changes. The thread waits for object a; Mode is a BlockKind.
  Permit, ///< Mode 1: this thread took a permit of a. Mode 0: it gave one.

  // Threads. A handle is a value that is never 0.
  Fork,   ///< d = the handle of a thread that calls a(b, ...). Mode holds
          ///< ForkFlags.
  Join,   ///< Wait until the thread a has ended; d = what it returned.
  Detach, ///< Nobody will join the thread a.
  Self,   ///< d = this thread's handle.
  Yield,  ///< Offer the processor, or sleep. It orders nothing.
  Idle,   ///< A step that does nothing.

  // Control over threads. Among fair threads the first three take effect in the
  // next instant.
  Suspend,   ///< d = whether the thread a was active. It rests until resumed.
  Resume,    ///< d = whether the thread a was suspended.
  Terminate, ///< d = whether the thread a was alive. It ends where it stands,
             ///< keeps its locks, and returns b if there is a b.
  IsAlive,   ///< d = whether the thread a has yet to end.
  LimitThreads, ///< From now on a fork blocks while a threads are alive.
  AtomicBlock,  ///< Mode 1: no other thread runs until the matching Mode 0, or
                ///< until this one suspends itself, cooperates or ends.

  // Fair threads. Any address can serve as an event.
  Cooperate,  ///< This thread is done for the instant.
  AwaitEvent, ///< Wait until the event a is present, with more than b values if
              ///< there is a b, or until the thread a has ended; d = 1. Mode 1
              ///< gives up with the instant, and d = 0 in the next.
  Generate,   ///< The event a is present for the rest of the instant, or with
              ///< Mode 1 in the next. It gets the value b, if there is a b.
  EventValue, ///< d = value number b, from 0, of the event a.
};

enum CopyFlags : uint8_t {
  /// An integer is turned back into the address that it is.
  ToAddress = 1,
  /// If a is the field Name of an object, d is that object.
  ToEnclosing = 2,
  /// d = 0 unless a is an address or a function.
  OnlyReference = 4,
  /// d = b instead if b and all further Args are limits: constants of at least
  /// LeastLimit that were only copied. That is how programs write "never". An
  /// analysis may take d to be a.
  OrLimit = 8,
};

constexpr int64_t LeastLimit = INT32_MAX;

enum ForkFlags : uint8_t {
  /// The parent never touches the object at b again.
  HandsOver = 1,
  /// It may start no thread, and then d = 0.
  MayFail = 2,
};

enum class BinaryOp : uint8_t {
  Add,
  Sub,
  Mul,
  Div,
  UDiv,
  Rem,
  URem,
  And,
  Or,
  Xor,
  Shl,
  Shr,
  UShr,
  Eq,
  Ne,
  Lt,
  Le,
  ULt,
  ULe,
};

/// A floating-point number is the word that has the sign and the magnitude of
/// its bits as a double. Such words compare as the numbers do.
enum class RealOp : uint8_t {
  Add,
  Sub,
  Mul,
  Div,
  ToSingle,
  FromSigned,
  FromUnsigned,
  ToInteger,
};

/// A text is a value that stands for a whole string. Equal strings are equal
/// values, and the empty string is 0.
enum class TextOp : uint8_t {
  FromChars,   ///< The C string at a, or its first b characters.
  ToChars,     ///< The address of a's characters.
  FromInteger, ///< a in decimal.
  Repeat,      ///< a times the character b.
  Concat,
  Size,
  Compare,   ///< -1, 0 or 1.
  CharAt,    ///< Character b of a.
  Substring, ///< At most c characters of a, from b on.
  Find,      ///< Where b first stands in a from c on, or -1.
  Source,    ///< 0 if a is a definite text or number, 1 if it is input, else 2.
};

enum class InputKind : uint8_t {
  Number,
  Text,  ///< Any text. No Args.
  Clock, ///< A test of it, or of what is computed from it, is free. No Args.
};

enum FieldFlags : uint8_t {
  /// The step is taken backward: a is the field, and d the object around it.
  Outward = 1,
  /// Messages never name the field. It belongs to the library or to the
  /// lowering, or it has no name in the source.
  HiddenField = 2,
  /// The field is ElementsField.
  ArrayElements = 4,
  /// The field is DynamicClassField.
  DynamicClass = 8,
};

enum AccessFlags : uint8_t {
  /// Atomic or volatile, so a loop around a load may be waiting for a change.
  Polled = 1,
  /// Bookkeeping that commutes with other threads and is never shown.
  Quiet = 2,
  /// The cell holds a character.
  Byte = 4,
  /// This Store begins a throw or a rethrow. Unwinding follows it.
  StartsThrow = 8,
};

enum HavocFlags : uint8_t {
  /// The values are input.
  WithInput = 1,
  /// The object is a buffer of characters.
  OfBytes = 2,
};

/// Only a Jump goes backward, and it says what kind of loop it closes.
enum class JumpKind : uint8_t { Forward, LoopWithExit, EndlessLoop };

enum class ExitKind : uint8_t {
  Normal,
  Abort, ///< Also a failed assertion, and unreachable code.
};

enum class MisuseKind : uint8_t {
  UnlockWithoutLock,
  WaitWithoutLock,
  NotifyWithoutLock, ///< Only the calculus demands the lock.
  TwoMutexes,
  JoinNotJoinable,
  DetachNotJoinable,
  JoinSelf,
  JoinableDestroyed,
  DestroyedUnderSleeper,
  SuspendNotActive,
  ResumeNotSuspended,
};

enum class LockMode : uint8_t { Plain, Recursive, Shared };

enum WaitFlags : uint8_t {
  Timed = 1,
  /// The paper's wait: it gives up every level and never wakes spuriously.
  Calculus = 2,
  /// A timed wait that has taken a notification never reports a timeout.
  ExactResult = 4,
};

enum class AtomicKind : uint8_t { Read, Write, Blocking };

enum class BlockKind : uint8_t {
  Future,
  Latch,
  Barrier,
  Semaphore,
  AtomicWait,
  StopCallback,
  Suspension,
  Event,
  NextInstant,
  AtomicBlock, ///< Of another thread.
  ThreadLimit,
  Other,
};

struct Instr {
  Op Opcode = Op::Idle;
  uint8_t Mode = 0;
  Reg Dst = NoReg;
  Symbol Name = 0;
  Label Target = NoLabel;
  Label Else = NoLabel;
  Location Loc;
  llvm::SmallVector<Operand, 2> Args;

  template <class Enum> Enum mode() const { return static_cast<Enum>(Mode); }
};

/// The field that leads from an array to its element 0.
constexpr llvm::StringLiteral ElementsField = "[]";
/// The field of a polymorphic object that holds its class.
constexpr llvm::StringLiteral DynamicClassField = "object::class.";

/// A field is called "OWNER.name", with an owner that makes it unique. One that
/// users should not see in a message ends at the dot.
inline llvm::StringRef fieldDisplayName(llvm::StringRef Field) {
  return Field.rsplit('.').second;
}

/// Summaries store these values, so a new flag takes a new bit.
enum FunctionFlags : uint32_t {
  /// A model or part of the standard library. Messages never point into it.
  Library = 1,
  /// Stands in for a function with no body, until a definition is linked.
  Stub = 2,
  /// Inline or a template instance: any module's copy will do.
  Mergeable = 4,
  /// A stub for code that another file of the program may define. Such code may
  /// use each visible global.
  Foreign = 8,
  Constructor = 1U << 4,
  /// Also a function that only destroys the array or the variable at its
  /// argument, and is no Method.
  Destructor = 1U << 5,
  /// Only the project can call it by name. It is static, in an unnamed
  /// namespace, a lambda or a private method, or its class is local, private,
  /// or defined in a source file. The only Library function with this flag is
  /// a client's destructor of such a class, if the project destroys one itself.
  Internal = 1U << 6,
  /// It comes from a header that is neither the user's nor the Library's.
  ThirdParty = 1U << 7,
  /// Made up for a client or to start main, so it has no code of the user's.
  Synthetic = 1U << 8,
  /// It has `this`, in register 0 unless it ReturnsObject.
  Method = 1U << 9,
  /// Register 0 is the address of the result, and any `this` is register 1.
  ReturnsObject = 1U << 10,
  /// A thread-safety annotation says that it is entered with a lock held.
  ExpectsLock = 1U << 11,
  /// No entry, initializer or exported function of its file leads to it. It was
  /// lowered only for the sake of the user's code that it has or serves.
  Unreferenced = 1U << 12,
};

struct Function {
  /// Unique across all files of a program.
  Symbol Name = 0;
  Symbol DisplayName = 0;
  Location Loc;
  uint32_t Flags = 0;
  /// The parameters are the first registers. A call may pass more or fewer.
  uint32_t NumParams = 0;
  uint32_t NumRegs = 0;
  /// Never runs past its end.
  std::vector<Instr> Code;
};

struct Global {
  Symbol Name = 0;
  Symbol DisplayName = 0;
  Location Loc;
  /// A function that runs before the entry, or 0. Static locals and
  /// thread-local variables are set up by the code that uses them.
  Symbol Initializer = 0;
  /// The initializer is a constant one, and runs before all others.
  bool IsConstantInitialized = false;
  bool IsThreadLocal = false;
  /// Otherwise its value is not known, unless a definition is linked.
  bool IsDefined = true;
  /// Other files can name it.
  bool IsVisible = false;
};

/// A polymorphic or thrown type.
struct Class {
  Symbol Name = 0;
  /// Direct and indirect.
  std::vector<Symbol> Bases;
  /// Each slot, inherited ones too, with its final overrider.
  std::vector<std::pair<Symbol, Symbol>> Slots;
};

/// What gets a verdict.
struct Entry {
  enum Sort : uint8_t {
    /// Start calls main and the static destructors. Then the program ends.
    Main,
    /// Start is the first thread. The program ends when all threads have.
    Process,
    /// A class or a group of functions, for which clients are synthesized.
    Client,
  };
  Sort Kind = Main;
  Symbol Name = 0;
  Location Loc;
  Symbol Start = 0;

  /// Each makes up its own arguments and returns a new instance.
  std::vector<Symbol> Constructors;
  /// Each takes (instance, second instance), makes up the other arguments,
  /// makes one public call, catches what it throws and drops its result.
  std::vector<Symbol> Methods;
  /// Takes the instance. May be 0.
  Symbol Destructor = 0;
  bool NeedsSecondInstance = false;
};

/// One file's IR, or that of several once linked. Globals stand in the order of
/// their initialization.
struct Module {
  SymbolTable Symbols;
  std::vector<Function> Functions;
  std::vector<Global> Globals;
  std::vector<Class> Classes;
  std::vector<Entry> Entries;
};

} // namespace wakeproof::ir

#endif
