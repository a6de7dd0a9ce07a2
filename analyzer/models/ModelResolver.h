/// \file
/// Finds the model that stands for a library class or function.
///
/// Models are C and C++ (see include/), and are lowered like any other code. A
/// model class is a view of the real object's address, so wherever lowering
/// needs the fields of a modelled class (to copy or clear it) it takes the
/// model's. A model's fields are named without template arguments and are
/// hidden from messages, and its functions are Library functions.
///
/// Besides, lowering calls these by name, through runtimeFunction():
///
///     void __wakeproof_at_exit(void (*)(void *), void *object);
///     void __wakeproof_at_thread_exit(void (*)(void *), void *object);
///     void __wakeproof_run_at_exit(void);  // this thread's hooks, then all
///     void __wakeproof_forget_errno(void); // a C function may have set it
///
/// Model functions written in C are `static inline`, but mean the same in
/// every file. Their globals are weak definitions with C linkage.

#ifndef WAKEPROOF_ANALYZER_MODELS_MODELRESOLVER_H
#define WAKEPROOF_ANALYZER_MODELS_MODELRESOLVER_H

#include "analyzer/models/ApiTable.h"

#include "clang/AST/Type.h"
#include "llvm/ADT/SmallVector.h"

#include <memory>
#include <optional>

namespace clang {
class Expr;
class FieldDecl;
class FunctionDecl;
class InitListExpr;
class OpaqueValueExpr;
class RecordDecl;
class Sema;
} // namespace clang

namespace wakeproof {

/// The body that a library function gets instead of its own.
struct Redirection {
  enum Sort : uint8_t {
    /// `return Body;`. Its type may be the model of the real result type, or
    /// any scalar for a scalar. It is a glvalue just if the function returns a
    /// reference, and is to be discarded if the function returns void.
    Returns,
    /// Body is a prvalue that initializes `*this`, bases and members included.
    /// It does not store the dynamic class of a polymorphic object.
    InitializesThis,
  };
  Sort Kind = Returns;
  /// A full expression.
  clang::Expr *Body = nullptr;
  /// The lvalue `*this`. Null in constructors and without an object.
  clang::OpaqueValueExpr *This = nullptr;
  /// One for each real parameter. A reference, or a class passed by value, is a
  /// glvalue whose address is the argument. Anything else is a prvalue.
  llvm::SmallVector<clang::OpaqueValueExpr *, 4> Params;
};

/// What to do with a library function that redirect() has no body for.
enum class ModelGap : uint8_t {
  None,            ///< Nothing special: follow its body, if it has one.
  Data,            ///< It only computes: Havoc what it may write, yield Lost.
  Synchronization, ///< It may block or wake: Unsupported.
};

/// Use it once the unit is parsed, while Sema lives. It instantiates what the
/// models need and never emits a diagnostic, so a function that it leads to can
/// be invalid or contain errors; that is Unsupported.
class ModelResolver {
public:
  /// \p Apis may be null, and must outlive the resolver.
  explicit ModelResolver(clang::Sema &S, const ApiTable *Apis = nullptr);
  ~ModelResolver();

  /// The complete model class for a real class, or null.
  const clang::RecordDecl *modelOf(clang::QualType Type);

  /// Ask this first for every function, even one that is trivial, implicit,
  /// constexpr or a builtin, or has a body. The answer is cached.
  std::optional<Redirection> redirect(const clang::FunctionDecl *Function);

  /// For a function that is not redirected.
  ModelGap gapOf(const clang::FunctionDecl *Function);

  /// Braces around a modelled C type, such as PTHREAD_MUTEX_INITIALIZER, clear
  /// the model's fields, and then set the one given here, if any.
  std::optional<std::pair<const clang::FieldDecl *, int64_t>>
  presetOf(const clang::InitListExpr *Init);

  /// Whether the type is, or by value contains, a modelled lock, wait set,
  /// thread, future or the like. Atomics do not count.
  bool isSynchronization(clang::QualType Type);
  /// Whether the type, or what it points to, is modelled and has to do with
  /// threads. Unlike isSynchronization(), it takes a guard and not an owner.
  bool isConcurrent(clang::QualType Type);

  /// The class such as "std::out_of_range", or else its nearest base that the
  /// unit defines, or else a class of the models.
  clang::QualType standardException(llvm::StringRef Name);

  /// Null if the models were not injected.
  const clang::FunctionDecl *runtimeFunction(llvm::StringRef Name);

  /// Whether \p D is part of the models, or an instance of such a part.
  static bool isModel(const clang::Decl *D);

private:
  class Impl;
  std::unique_ptr<Impl> Self;
};

} // namespace wakeproof

#endif
