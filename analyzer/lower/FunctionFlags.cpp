#include "analyzer/lower/FunctionFlags.h"

#include "analyzer/lower/Layout.h"

#include "clang/AST/Attr.h"
#include "clang/AST/ExprCXX.h"
#include "clang/Basic/SourceManager.h"
#include "llvm/Support/Path.h"

using namespace clang;

namespace wakeproof::lower {
namespace {

/// The main file may be a header, and a unity build includes source files. So
/// the file's ending decides.
bool isDefinedInSourceFile(const CXXRecordDecl *Class) {
  if (const CXXRecordDecl *Pattern = Class->getTemplateInstantiationPattern())
    Class = Pattern;
  const SourceManager &Sources = Class->getASTContext().getSourceManager();
  const StringRef File =
      Sources.getFilename(Sources.getExpansionLoc(Class->getLocation()));
  return llvm::is_contained<StringRef>(
      {".c", ".cc", ".cp", ".cpp", ".cxx", ".c++"},
      llvm::sys::path::extension(File).lower());
}

/// An instance has the access of its template.
bool isPrivateClass(const CXXRecordDecl *Class) {
  if (const auto *Instance = dyn_cast<ClassTemplateSpecializationDecl>(Class))
    return Instance->getSpecializedTemplate()->getAccess() == AS_private;
  return Class->getAccess() == AS_private;
}

/// `requires_capability(!mutex)` says that the lock is not held.
bool isNegativeCapability(const Expr *Capability) {
  Capability = Capability->IgnoreParenImpCasts();
  if (const auto *Call = dyn_cast<CXXOperatorCallExpr>(Capability))
    return Call->getOperator() == OO_Exclaim;
  const auto *Unary = dyn_cast<UnaryOperator>(Capability);
  return Unary && Unary->getOpcode() == UO_LNot;
}

bool expectsLock(const FunctionDecl *Function) {
  const FunctionDecl *Annotated = Function->getMostRecentDecl();
  return Annotated->hasAttr<ReleaseCapabilityAttr>() ||
         llvm::any_of(Annotated->specific_attrs<RequiresCapabilityAttr>(),
                      [](const RequiresCapabilityAttr *Requires) {
                        return Requires->args_size() == 0 ||
                               !llvm::all_of(Requires->args(),
                                             isNegativeCapability);
                      });
}

} // namespace

bool hasThis(const FunctionDecl *Function) {
  const auto *Method = dyn_cast<CXXMethodDecl>(Function);
  return Method && Method->isImplicitObjectMemberFunction();
}

bool isInternal(const FunctionDecl *Function) {
  if (!Function->isExternallyVisible() || Function->getAccess() == AS_private)
    return true;
  for (const auto *Class = dyn_cast<CXXRecordDecl>(Function->getDeclContext());
       Class; Class = dyn_cast<CXXRecordDecl>(Class->getDeclContext()))
    if (Class->isLambda() || Class->isLocalClass() || isPrivateClass(Class) ||
        isDefinedInSourceFile(Class))
      return true;
  return false;
}

uint32_t originFlags(const Decl *D, Origins &Origin) {
  if (Origin.isLibrary(D))
    return ir::Library;
  return Origin.isUser(D) ? 0U : ir::ThirdParty;
}

uint32_t parameterFlags(const FunctionDecl *Function) {
  return (hasThis(Function) ? ir::Method : 0U) |
         (isAggregate(Function->getReturnType()) ? ir::ReturnsObject : 0U);
}

uint32_t declarationFlags(const FunctionDecl *Function) {
  return parameterFlags(Function) |
         (isa<CXXConstructorDecl>(Function) ? ir::Constructor : 0U) |
         (isa<CXXDestructorDecl>(Function) ? ir::Destructor : 0U) |
         (expectsLock(Function) ? ir::ExpectsLock : 0U);
}

} // namespace wakeproof::lower
