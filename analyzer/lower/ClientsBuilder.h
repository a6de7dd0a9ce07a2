/// \file
/// Makes the functions through which a synthesized client uses one class, or
/// one group of functions.

#ifndef WAKEPROOF_ANALYZER_LOWER_CLIENTSBUILDER_H
#define WAKEPROOF_ANALYZER_LOWER_CLIENTSBUILDER_H

#include "analyzer/lower/ClientsArguments.h"

namespace wakeproof::lower {

bool isForClients(const clang::FunctionDecl *Function);
/// Whether the class expects a shared_ptr to own it.
bool sharesItself(const clang::CXXRecordDecl *Class);

class ClientBuilder {
public:
  /// \p Class is null for free functions.
  ClientBuilder(UnitLowering &Unit, const clang::CXXRecordDecl *Class,
                std::string LinkName)
      : Unit(Unit), Class(Class), LinkName(std::move(LinkName)) {
    Result.Kind = ir::Entry::Client;
  }

  void addConstructors();
  void addFactories();
  void addNoInstance();
  void addMethodsOf(const clang::CXXRecordDecl *Owner,
                    llvm::DenseSet<clang::DeclarationName> Hidden = {});
  void addCall(const clang::FunctionDecl *Function);
  void addDestructor();

  ir::Entry Result;

private:
  void addConstructor(const llvm::Twine &Name, const clang::NamedDecl *Origin,
                      Recipe Make);
  /// \p Make yields the instance, or null if it refuses.
  void addMaker(const llvm::Twine &Name, const clang::NamedDecl *Origin,
                ArgumentRecipe Make);
  Symbol wrap(const llvm::Twine &Name, const clang::NamedDecl *Callee,
              unsigned NumParams, UnitLowering::Body Lower, uint32_t Flags = 0);
  /// Whether a factory hands out an instance that the client does not own.
  bool isBorrowed() const { return !Made.isNull() && !isAggregate(Made); }

  UnitLowering &Unit;
  const clang::CXXRecordDecl *Class;
  std::string LinkName;
  llvm::DenseSet<Symbol> Slots;
  /// What the factories return, if instances come from those.
  clang::QualType Made;
  bool HasInstance = true;
};

} // namespace wakeproof::lower

#endif
