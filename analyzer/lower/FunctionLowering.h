/// \file
/// One function under construction. It holds the code, the current location,
/// and the parts that lower each group of constructs.

#ifndef WAKEPROOF_ANALYZER_LOWER_FUNCTIONLOWERING_H
#define WAKEPROOF_ANALYZER_LOWER_FUNCTIONLOWERING_H

#include "analyzer/lower/Addresses.h"
#include "analyzer/lower/Atomics.h"
#include "analyzer/lower/Builtins.h"
#include "analyzer/lower/CallFrame.h"
#include "analyzer/lower/Calls.h"
#include "analyzer/lower/Cleanups.h"
#include "analyzer/lower/Exceptions.h"
#include "analyzer/lower/Failures.h"
#include "analyzer/lower/Globals.h"
#include "analyzer/lower/Locals.h"
#include "analyzer/lower/LongJumps.h"
#include "analyzer/lower/Memory.h"
#include "analyzer/lower/Objects.h"
#include "analyzer/lower/Operators.h"
#include "analyzer/lower/Reinterpretation.h"
#include "analyzer/lower/Scalars.h"
#include "analyzer/lower/Statements.h"
#include "analyzer/lower/Stubs.h"
#include "analyzer/lower/Unions.h"
#include "analyzer/lower/Variadics.h"

namespace wakeproof::lower {

class FunctionLowering {
public:
  FunctionLowering(UnitLowering &Unit, unsigned NumParams)
      : Unit(Unit), Context(Unit.Context), Code(NumParams) {}

  /// Sets the location of the instructions that follow.
  void moveTo(clang::SourceLocation Loc);
  /// Yields a value that is not followed.
  Operand lost(const llvm::Twine &Why);
  /// Marks a construct that is not understood, and yields a lost value.
  Operand unsupported(const llvm::Twine &What);
  /// Makes the verdict at best bounded, if this place is reached.
  void limit(const llvm::Twine &Why);
  void abort();

  // The parts refer to these three, which must therefore stand first.
  UnitLowering &Unit;
  clang::ASTContext &Context;
  Emitter Code;

  CallFrame Frame;
  /// While this is set, moveTo() does nothing. That shows a default argument at
  /// the call.
  bool KeepsLocation = false;
  /// The code serves a feature of this file, so linking must prefer it to the
  /// copies from other files.
  bool ServesFeature = false;

  CleanupStack Cleanups{*this};
  ExceptionLowering Exceptions{*this};
  MemoryLowering Memory{*this};
  UnionLowering Unions{*this};
  ReinterpretationLowering Reinterpretation{*this};
  LongJumpLowering LongJumps{*this};
  ScalarLowering Scalars{*this};
  OperatorLowering Operators{*this};
  AddressLowering Addresses{*this};
  ObjectLowering Objects{*this};
  CallLowering Calls{*this};
  StatementLowering Statements{*this};
  LocalVariables Locals{*this};
  GlobalVariables Globals{*this};
  FailureLowering Failures{*this};
  StubLowering Stubs{*this};
  BuiltinLowering Builtins{*this};
  AtomicLowering Atomics{*this};
  VariadicLowering Variadics{*this};
};

/// Keeps a location for the instructions of one expression.
class LocationScope {
public:
  LocationScope(FunctionLowering &F, const clang::Expr *E)
      : F(F), Saved(F.Code.location()) {
    F.moveTo(E->getExprLoc());
  }
  LocationScope(const LocationScope &) = delete;
  LocationScope &operator=(const LocationScope &) = delete;
  ~LocationScope() { F.Code.location() = Saved; }

private:
  FunctionLowering &F;
  ir::Location Saved;
};

} // namespace wakeproof::lower

#endif
