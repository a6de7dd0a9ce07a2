/// \file
/// Tells from the AST alone whether a function may lock, wait, wake or join.
///
/// This is reachability in a graph of what each declaration refers to. Each
/// body is read once, and an answer is passed backward along the edges, so
/// recursion loses nothing and the cost is linear.

#ifndef WAKEPROOF_ANALYZER_LOWER_SYNCHRONIZATIONSCAN_H
#define WAKEPROOF_ANALYZER_LOWER_SYNCHRONIZATIONSCAN_H

#include "analyzer/lower/UnitLowering.h"

namespace wakeproof::lower {

/// Ordered from the weakest to the strongest evidence.
enum class Synchronizes : uint8_t {
  Never,
  /// It reaches a call whose target is unknown or in another file.
  Possibly,
  /// It reaches a use of a lock, a wait set, a thread or the like.
  Visibly,
};

class SynchronizationScan {
public:
  explicit SynchronizationScan(UnitLowering &Unit) : Unit(Unit) {}

  /// \p Function may be a template's pattern. An instance that has no body yet
  /// is judged by its pattern.
  Synchronizes classify(const clang::FunctionDecl *Function);
  /// What running this code may do.
  Synchronizes classify(const clang::Stmt *Code);

private:
  /// A function, or a class, which stands for all that can run without being
  /// named: its constructors, its destructor and its operators.
  struct Node {
    /// Null for a piece of code.
    const clang::Decl *Declaration;
    Synchronizes Level = Synchronizes::Never;
    llvm::SmallVector<unsigned, 2> Users;
  };

  Synchronizes finish(unsigned Root);
  unsigned nodeOf(const clang::Decl *D);
  void raise(unsigned Id, Synchronizes Level);
  void addEdge(unsigned From, const clang::Decl *To);
  void addDestruction(unsigned From, clang::QualType Type);
  void addArguments(unsigned From,
                    llvm::ArrayRef<clang::TemplateArgument> Arguments);

  void scanFunction(unsigned Id, const clang::FunctionDecl *Function);
  void scanLibraryFunction(unsigned Id, const clang::FunctionDecl *Function);
  void scanClass(unsigned Id, const clang::CXXRecordDecl *Class);
  void scanCode(unsigned Id, const clang::Stmt *Code);
  void scanExpression(unsigned Id, const clang::Expr *E);

  UnitLowering &Unit;
  std::vector<Node> Nodes;
  llvm::DenseMap<const clang::Decl *, unsigned> Ids;
  /// The nodes before this one have all their edges.
  unsigned NumScanned = 0;
};

} // namespace wakeproof::lower

#endif
