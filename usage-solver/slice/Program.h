/// \file
/// What is left of an entry after static backward slicing: the code that the
/// interpreter runs. The slicing criterion is each operation that synchronizes.
///
/// Invariants:
/// 1. The statements of a routine stand in a row, and its jumps and branches
///    stay among them.
/// 2. There is a routine 0, which the first thread runs.

#ifndef WAKEPROOF_USAGE_SOLVER_SLICE_PROGRAM_H
#define WAKEPROOF_USAGE_SOLVER_SLICE_PROGRAM_H

#include "usage-solver/slice/Aliases.h"
#include "usage-solver/slice/ModuleView.h"

#include "llvm/ADT/BitVector.h"
#include "llvm/ADT/DenseSet.h"
#include "llvm/Support/raw_ostream.h"

namespace wakeproof {

/// An index into Program::Code.
using Site = uint32_t;
using RoutineId = uint32_t;
constexpr Site NoSite = ~0U;
constexpr RoutineId NoRoutine = ~0U;

/// An instruction whose labels are sites, with what slicing found out about it.
struct Statement : ir::Instr {
  RoutineId Routine = NoRoutine;
  /// Code that is unseen, or sliced away, can reach the object of its first
  /// argument.
  bool IsExposed = false;
  bool MayBeHavocked = false;
  /// The alias class of the cells that it reads or writes.
  AliasClass Cells = NoClass;
  /// For a Branch: the side that does nothing but abort, if one does.
  Site Fatal = NoSite;
  /// For the Jump of an endless loop: exit() or a throw may leave the loop.
  bool CanBreakOut = false;
  /// For a Call: it runs exit() or its like, and the status says failure.
  bool Exits = false;
  bool ExitsWithFailure = false;
  /// For a Call or Fork. NoRoutine stands for a function with nothing left.
  llvm::SmallVector<std::pair<ir::Symbol, RoutineId>, 1> Targets;
  /// The registers that may be read before they are written, from here on.
  llvm::BitVector Live;
};

/// Modes of Op::Idle that only the solver uses. They are no steps of the
/// program.
enum Mark : uint8_t {
  /// A synthesized client puts these around each call.
  CallBegins = 1,
  CallEnds,
  /// What is left of a throw expression whose exception does not matter.
  Throws,
};

struct Routine {
  const ir::Function *Source = nullptr;
  Site First = 0;
  uint32_t NumRegs = 0;

  bool isUsers() const { return !(Source->Flags & (ir::Library | ir::Stub)); }
};

/// Why a verdict cannot be better than Limit.
struct Caveat {
  Verdict Limit = Verdict::Unknown;
  std::string Reason;
  SourcePlace Place;
};

struct Program {
  const ModuleView *View = nullptr;
  std::vector<Statement> Code;
  /// The first thread runs routine 0.
  std::vector<Routine> Routines;
  std::optional<Caveat> Unseen;
  /// Names the functions that are called and have no definition.
  std::optional<Caveat> Missing;
  /// What slicing took for granted, to keep a large program small.
  std::optional<Caveat> Assumed;
  /// The functions that run code which we cannot see, directly or not.
  llvm::DenseSet<ir::Symbol> CallUnseenCode;
  /// The ir::FieldFlags of each field that the code mentions.
  llvm::DenseMap<ir::Symbol, uint8_t> FieldKinds;

  llvm::ArrayRef<Statement> codeOf(RoutineId R) const {
    return llvm::ArrayRef(Code)
        .drop_front(Routines[R].First)
        .take_while([&](const Statement &S) { return S.Routine == R; });
  }
  const Routine &routineAt(Site At) const { return Routines[Code[At].Routine]; }
};

/// Keeps of \p Root, and of what it calls, only what decides synchronization.
Program slice(ModuleView &View, ir::Symbol Root, bool KeepYields);

void print(const Program &P, llvm::raw_ostream &OS);

} // namespace wakeproof

#endif
