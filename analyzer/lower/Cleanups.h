/// \file
/// The stack of what runs when a scope is left. Each normal way out of a scope
/// gets its own copy of the cleanups, while exceptions share one landing pad
/// for each. A depth is a height of this stack.

#ifndef WAKEPROOF_ANALYZER_LOWER_CLEANUPS_H
#define WAKEPROOF_ANALYZER_LOWER_CLEANUPS_H

#include "analyzer/lower/LoweringPart.h"

namespace wakeproof::lower {

class CleanupStack : LoweringPart {
public:
  explicit CleanupStack(FunctionLowering &F) : LoweringPart(F) {}

  /// Destroys the temporaries that \p Lower makes.
  void fullExpression(Action Lower);
  /// Destroys the variables that \p Lower declares.
  void scope(const clang::Stmt *Extent, Action Lower);
  /// Lowers a part of an expression that is not always evaluated.
  void conditionally(Action Lower);
  /// Stops what \p Lower throws at a pad, which the caller must place. Returns
  /// NoLabel if nothing is thrown. \p Try is null unless the source has one.
  Label withHandler(const clang::CXXTryStmt *Try, Action Lower);

  /// \p Run emits the cleanup, once for each way out.
  void push(std::function<void()> Run);
  /// Like push(), for a cleanup that runs only while an exception unwinds.
  void pushForException(std::function<void()> Run);
  /// \p Variable is left alone where it is the function's result.
  void destroyLater(Operand Address, clang::QualType Type,
                    const clang::VarDecl *Variable = nullptr);
  /// Like destroyLater(), for a temporary that outlives its full-expression.
  void destroyWithScope(Operand Address, clang::QualType Type);
  /// Shows the cleanups above \p Depth at the innermost scope's closing brace.
  void locateAtEndOfScope(size_t Depth);

  /// Runs the cleanups above \p Depth for a jump, and keeps them.
  void leave(size_t Depth, const clang::VarDecl *Returned = nullptr);
  /// Passes the current exception to the innermost cleanup, or to the caller.
  void unwind();
  /// Returns NoLabel if an exception goes straight to the caller.
  Label getOrCreateLandingPad();

  size_t depth() const { return Stack.size(); }
  /// The depth that remains once the scopes without \p Target are left.
  size_t depthAround(const clang::Stmt *Target) const;
  /// Null unless the innermost handler stands in the source.
  const clang::CXXTryStmt *innermostTry() const;

private:
  struct Cleanup {
    enum Sort : uint8_t {
      Always,
      OnException,
      Handler, ///< Stops unwinding. Whoever pushed it places its pad.
    };
    Sort Kind = Always;
    std::function<void()> Run;
    ir::Location Loc;
    /// The variable that is left alone when it is the function's result.
    const clang::VarDecl *Variable = nullptr;
    /// Set for a Handler that stands in the source.
    const clang::CXXTryStmt *Try = nullptr;
    Label Pad = ir::NoLabel;
  };

  struct Scope {
    const clang::Stmt *Extent;
    size_t Depth;
  };

  Cleanup destruction(Operand Address, clang::QualType Type);
  void runCleanup(size_t Index);
  void popCleanups(size_t Depth);

  std::vector<Cleanup> Stack;
  /// The cleanups of temporaries that outlive the current full-expression.
  std::vector<Cleanup> Extended;
  std::vector<Scope> Scopes;
  /// Where the outermost conditional part of this full-expression begins.
  std::optional<size_t> ConditionalStart;
};

} // namespace wakeproof::lower

#endif
