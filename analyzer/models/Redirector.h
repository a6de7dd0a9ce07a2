/// \file
/// Builds the expression that stands for one function's body. Sema's overload
/// resolution chooses the model, and inside it the user's constructors,
/// conversions and call operators.

#ifndef WAKEPROOF_ANALYZER_MODELS_REDIRECTOR_H
#define WAKEPROOF_ANALYZER_MODELS_REDIRECTOR_H

#include "analyzer/models/ModelClasses.h"
#include "analyzer/models/ModelResolver.h"

namespace wakeproof {

/// To the function of the same name in the models, if one fits.
std::optional<Redirection> redirectToModel(clang::Sema &S,
                                           ModelClasses &Classes,
                                           const clang::FunctionDecl *Function);

/// To the effect that the user declared, if the parameters allow it.
std::optional<Redirection>
redirectToEffect(clang::Sema &S, const ApiModel &Model,
                 const clang::FunctionDecl *Function);

} // namespace wakeproof

#endif
