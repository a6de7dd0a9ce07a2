/// \file
/// Lowers statements to labels and jumps.

#ifndef WAKEPROOF_ANALYZER_LOWER_STATEMENTS_H
#define WAKEPROOF_ANALYZER_LOWER_STATEMENTS_H

#include "analyzer/lower/LoweringPart.h"

namespace clang {
class OMPLoopDirective;
} // namespace clang

namespace wakeproof::lower {

/// Whether a jump from outside can land in the statement.
bool hasLabel(const clang::Stmt *S, bool CountCases = true);

class StatementLowering : LoweringPart {
public:
  explicit StatementLowering(FunctionLowering &F) : LoweringPart(F) {}

  /// \p S may be null.
  void statement(const clang::Stmt *S);
  /// \p Last, if given, lowers a final expression, as `({ ... })` needs.
  void block(const clang::CompoundStmt *S,
             llvm::function_ref<void(const clang::Expr *)> Last = {});

private:
  /// A label, and the depth of the cleanups there.
  struct JumpTarget {
    Label To = ir::NoLabel;
    size_t Depth = 0;
  };

  void substatement(const clang::Stmt *S);
  void condition(const clang::Expr *E, Label Then, Label Else);
  void lowerIf(const clang::IfStmt *S);
  void lowerLoop(const clang::Stmt *S, const clang::VarDecl *ConditionVariable,
                 const clang::Expr *Condition, Action Body,
                 const clang::Expr *Increment);
  void lowerDo(const clang::DoStmt *S);
  void lowerSwitch(const clang::SwitchStmt *S);
  void lowerReturn(const clang::ReturnStmt *S);
  void lowerGoto(const clang::GotoStmt *S);
  void lowerParallelLoop(const clang::OMPLoopDirective *S);
  Label labelOf(const clang::Stmt *S);
  void jumpTo(JumpTarget Target);

  JumpTarget Break, Continue;
  llvm::DenseMap<const clang::Stmt *, Label> Labels;
  /// The depth of the cleanups at each label that has been passed.
  llvm::DenseMap<const clang::Stmt *, size_t> LabelDepths;
};

} // namespace wakeproof::lower

#endif
