/// \file
/// Instantiates templates for a client. Whatever does not compile gives null,
/// and no diagnostic.

#ifndef WAKEPROOF_ANALYZER_LOWER_CLIENTSTEMPLATES_H
#define WAKEPROOF_ANALYZER_LOWER_CLIENTSTEMPLATES_H

#include "analyzer/lower/UnitLowering.h"

namespace wakeproof::lower {

/// Instances of one template mostly behave alike, so only this many are used.
constexpr unsigned MaxInstances = 3;

/// Null unless the unit declares std::mutex.
clang::QualType standardMutex(UnitLowering &Unit);

/// The instance for placeholder arguments. Each type argument is \p Instead,
/// unless that is null.
clang::CXXRecordDecl *instantiateClass(UnitLowering &Unit,
                                       clang::ClassTemplateDecl *Template,
                                       clang::QualType Instead = {});
/// The instance of a method or constructor for placeholder arguments.
const clang::FunctionDecl *
instantiateMember(UnitLowering &Unit, clang::FunctionTemplateDecl *Template);
/// An instance of any function template that compiles, for placeholder
/// arguments. \p Lock, which may be null, is tried as one of them.
const clang::FunctionDecl *
instantiateFunction(UnitLowering &Unit, clang::FunctionTemplateDecl *Template,
                    clang::QualType Lock);
/// Instantiates the function's body and all that it needs. Returns false if any
/// of that has errors.
bool tryInstantiate(UnitLowering &Unit, const clang::FunctionDecl *Function);
/// Instantiates the type if it needs that. Returns false if it stays
/// incomplete.
bool tryCompleteType(UnitLowering &Unit, clang::QualType Type);

/// `Type(Args...)`, unless that needs a constructor which is not public.
clang::Expr *buildConstruction(UnitLowering &Unit, clang::QualType Type,
                               llvm::MutableArrayRef<clang::Expr *> Args = {});
clang::Expr *buildDefaultArgument(UnitLowering &Unit,
                                  const clang::ParmVarDecl *Param);

} // namespace wakeproof::lower

#endif
