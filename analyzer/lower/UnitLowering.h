/// \file
/// The module under construction, and the work that remains to be done on it.

#ifndef WAKEPROOF_ANALYZER_LOWER_UNITLOWERING_H
#define WAKEPROOF_ANALYZER_LOWER_UNITLOWERING_H

#include "analyzer/lower/Emitter.h"
#include "analyzer/lower/Features.h"
#include "analyzer/lower/FieldLayouts.h"
#include "analyzer/lower/Layout.h"
#include "analyzer/lower/Names.h"

#include "clang/Sema/Sema.h"
#include "llvm/ADT/DenseSet.h"

#include <deque>

namespace wakeproof::lower {

class FunctionLowering;
class SynchronizationScan;

/// The flags of a function that is made up for a client or to start main.
constexpr uint32_t SyntheticFlags = ir::Library | ir::Mergeable | ir::Synthetic;

/// Asking for a function, a global or a class is what puts it into the module,
/// so only what is reachable gets lowered.
class UnitLowering {
public:
  using Body = std::function<void(FunctionLowering &)>;

  /// Describes a function that has no declaration.
  struct Signature {
    std::string Name;
    std::string DisplayName;
    clang::SourceLocation Loc;
    unsigned NumParams = 0;
    uint32_t Flags = ir::Library | ir::Mergeable;
  };

  UnitLowering(clang::Sema &S, const LowerOptions &Options);
  ~UnitLowering();

  const LowerOptions &Options;
  clang::Sema &S;
  clang::ASTContext &Context;
  ir::Module Module;
  ModelResolver Models;
  Origins Origin;
  Layout Types;
  FieldLayouts Layouts;
  Names Naming;
  UnitFeatures Features{*this};
  /// Whether a template of the user's that does not compile is the user's
  /// error. It is not once we make up its arguments.
  bool ReportsErrors = true;
  /// Whether a definition returns an untested result of a call that may fail.
  llvm::DenseMap<const clang::FunctionDecl *, bool> Wrappers;

  Symbol intern(const llvm::Twine &Text);
  SynchronizationScan &scan() { return *Scan; }

  Operand function(const clang::FunctionDecl *Function, bool AsBase = false);
  /// Does nothing more if a function of that name exists.
  Operand synthesize(Signature Header, Body Lower);
  /// The declaration with the body, which Sema may have to make first, or null.
  const clang::FunctionDecl *definitionOf(const clang::FunctionDecl *Function);
  /// Whether it is the C library's, even if the program declares it by itself.
  bool isCLibraryFunction(const clang::FunctionDecl *Function);
  /// A function that destroys the object at its argument.
  Operand destroyer(clang::QualType Type, clang::SourceLocation Loc);
  /// Lowers all that has been asked for.
  void drain();
  ir::Module finish();

  // Globals.cpp
  Operand global(const clang::VarDecl *Variable);
  /// A global that starts as 0 and has no declaration.
  Operand hiddenGlobal(const llvm::Twine &Name, llvm::StringRef DisplayName,
                       clang::SourceLocation Loc, bool IsThreadLocal);
  /// The declaration that has the initializer, or null if another file has it.
  const clang::VarDecl *definitionOf(const clang::VarDecl *Variable);
  /// Whether the initializer runs before all code, at no particular time.
  bool isInitializedStatically(const clang::VarDecl *Definition) const;
  /// What each use of a thread-local variable must call first, if anything.
  std::optional<Operand> threadLocalInitializer(const clang::VarDecl *Variable);
  /// Adds start-up code at the place of \p Owner. With \p IsEarly it runs
  /// before all dynamic initializers.
  void runBeforeMain(const std::string &Name, const clang::FunctionDecl *Owner,
                     bool IsEarly, Body Lower);
  /// For a function with the attribute `constructor` or `destructor`.
  void runAroundMain(const clang::FunctionDecl *Function);

  // Classes.cpp
  Operand classOf(clang::QualType Type);
  /// As classOf(), for a class of which an object is made.
  Operand classWithSlots(const clang::CXXRecordDecl *Class);
  using Overrider = llvm::function_ref<Operand(const clang::CXXMethodDecl *)>;
  /// A made-up class that derives from an abstract one, and has what \p Pure
  /// gives for each pure function.
  Operand standInClass(const clang::CXXRecordDecl *Class, Overrider Pure);
  Symbol slotOf(const clang::CXXMethodDecl *Method);
  /// What a pointer to the member holds: a function that takes the object, and
  /// calls the method or returns the field's address.
  Operand memberPointer(const clang::ValueDecl *Member);

private:
  void addGlobal(ir::Global Global, clang::SourceLocation Loc);
  void fillSlots(Symbol Name, const clang::CXXRecordDecl *Class,
                 Overrider Pure);

  std::unique_ptr<SynchronizationScan> Scan;
  std::deque<std::function<void()>> Work;
  llvm::DenseSet<Symbol> KnownFunctions;
  llvm::DenseSet<Symbol> KnownGlobals;
  llvm::DenseMap<std::pair<const clang::Decl *, unsigned>, Symbol> Symbols;
  llvm::DenseSet<const clang::Decl *> WithoutBody;
  llvm::DenseSet<const clang::Decl *> WithSlots;
  llvm::DenseMap<Symbol, size_t> ClassIndex;
  std::vector<std::pair<clang::SourceLocation, ir::Global>> Globals;
};

} // namespace wakeproof::lower

#endif
