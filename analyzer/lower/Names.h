/// \file
/// What the IR calls declarations, types and places.

#ifndef WAKEPROOF_ANALYZER_LOWER_NAMES_H
#define WAKEPROOF_ANALYZER_LOWER_NAMES_H

#include "analyzer/lower/Origin.h"

#include "clang/AST/Mangle.h"

#include <memory>

namespace wakeproof::lower {

/// No name depends on the checkout's path, and that of anything which files
/// share is the same in all of them.
class Names {
public:
  Names(clang::ASTContext &Context, ir::SymbolTable &Symbols, Origins &Origin,
        std::string UnitName);

  /// \p AsBase asks for the constructor or destructor that leaves virtual bases
  /// alone.
  std::string linkName(const clang::FunctionDecl *Function,
                       bool AsBase = false);
  std::string linkName(const clang::VarDecl *Variable);
  std::string linkName(clang::QualType Type);
  llvm::StringRef unitName() const { return UnitName; }
  std::string inThisUnit(const llvm::Twine &Name) const;

  std::string displayName(const clang::NamedDecl *D) const;
  std::string displayName(clang::QualType Type) const;
  /// A lambda is shown by the name of the variable that it initializes.
  void nameLambda(const clang::CXXRecordDecl *Closure, llvm::StringRef Name);

  ir::Symbol field(const clang::FieldDecl *Field);
  /// The ir::FieldFlags that go with that name.
  uint8_t fieldFlags(const clang::FieldDecl *Field);
  ir::Location location(clang::SourceLocation Loc);

private:
  std::string owner(const clang::RecordDecl *Record);
  std::string mangle(clang::QualType Type);

  clang::ASTContext &Context;
  ir::SymbolTable &Symbols;
  Origins &Origin;
  std::string UnitName;
  std::unique_ptr<clang::MangleContext> Mangler;
  llvm::DenseMap<const clang::FieldDecl *, ir::Symbol> Fields;
  llvm::DenseMap<const clang::Decl *, llvm::StringRef> Lambdas;
  llvm::DenseMap<const char *, ir::Symbol> Files;
};

/// The identifier, or nothing for an operator, a constructor and the like.
inline llvm::StringRef identifierOf(const clang::NamedDecl *D) {
  return D->getIdentifier() ? D->getName() : "";
}

} // namespace wakeproof::lower

#endif
