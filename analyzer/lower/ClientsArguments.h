/// \file
/// Makes up the arguments that a client passes.

#ifndef WAKEPROOF_ANALYZER_LOWER_CLIENTSARGUMENTS_H
#define WAKEPROOF_ANALYZER_LOWER_CLIENTSARGUMENTS_H

#include "analyzer/lower/FunctionLowering.h"

namespace wakeproof::lower {

/// Emits code that builds a value in the fresh memory at an address. An empty
/// recipe means that no client could make one.
using Recipe = std::function<void(FunctionLowering &, Operand Address)>;
/// Emits code that yields an argument.
using ArgumentRecipe = std::function<Operand(FunctionLowering &)>;

class ArgumentMaker {
public:
  /// A constructor's integers are counts, such as of workers or slots. So are
  /// those of a function that sets up, runs and ends a whole job.
  enum Use : uint8_t { ForConstructor, ForJob, ForMethod };

  /// No object of the class \p Subject, which may be null, is ever made up.
  ArgumentMaker(UnitLowering &Unit, const clang::CXXRecordDecl *Subject,
                Use Purpose)
      : Unit(Unit), Subject(Subject), Purpose(Purpose) {}

  ArgumentRecipe argument(const clang::ParmVarDecl *Param);
  /// Nothing, if one of them cannot be made.
  std::optional<std::vector<ArgumentRecipe>>
  arguments(const clang::FunctionDecl *Function);
  Recipe construction(const clang::CXXConstructorDecl *Constructor);
  /// What `Type()` makes.
  Recipe defaultValue(clang::QualType Type);

private:
  ArgumentMaker(const ArgumentMaker &Outer, Use Purpose)
      : Unit(Outer.Unit), Subject(Outer.Subject), Purpose(Purpose),
        Open(Outer.Open) {}

  Recipe object(clang::QualType Type, llvm::StringRef Name);
  Recipe scalar(clang::QualType Type, llvm::StringRef Name);
  Recipe libraryObject(clang::QualType Type, llvm::StringRef Name);
  /// Empty, or with one element.
  Recipe container(clang::QualType Type);
  Recipe listOfOne(clang::QualType Type, clang::QualType Element,
                   llvm::StringRef Name);
  Recipe userObject(clang::QualType Type);
  Recipe withInputFields(clang::QualType Type, Recipe Start);
  /// Constructs from one argument, which is a scalar.
  Recipe converted(clang::QualType Type, clang::QualType From,
                   llvm::StringRef Name);
  /// An object of an abstract class, whose pure functions do nothing.
  Recipe standIn(const clang::CXXRecordDecl *Class);
  Operand doNothing(clang::QualType Result);

  UnitLowering &Unit;
  const clang::CXXRecordDecl *Subject;
  Use Purpose;
  /// The classes being made, from the outermost in.
  llvm::SmallVector<const clang::RecordDecl *> Open;
};

/// The public constructors of a class, other than those that copy or move.
llvm::SmallVector<const clang::CXXConstructorDecl *>
usableConstructors(UnitLowering &Unit, const clang::CXXRecordDecl *Class);

} // namespace wakeproof::lower

#endif
