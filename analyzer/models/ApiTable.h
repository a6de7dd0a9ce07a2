/// \file
/// Functions whose effect the user declares by name.

#ifndef WAKEPROOF_ANALYZER_MODELS_APITABLE_H
#define WAKEPROOF_ANALYZER_MODELS_APITABLE_H

#include "llvm/ADT/StringMap.h"
#include "llvm/ADT/StringRef.h"
#include "llvm/Support/Error.h"

#include <cstdint>
#include <optional>
#include <string>

namespace wakeproof {

/// What one call does. ModelResolver applies it, so lowering only passes the
/// table on.
struct ApiModel {
  /// Stands for `this` where an argument's index is expected.
  static constexpr int This = -1;

  /// As the configuration spells it, such as "try-lock".
  std::string Effect;
  /// The argument that is, or points to, the lock or the wait set. By default
  /// it is `this`, or else the first one.
  std::optional<int> Object;
  /// The lock that a wait gives up. By default it is the next argument.
  std::optional<int> Mutex;
  /// What the call returns when it succeeds. By default that is true for a
  /// bool, and 0 for anything else.
  std::optional<int64_t> Success;

  bool needsObject() const;
  bool needsMutex() const;
  /// Its object is a thread's handle, and no address.
  bool needsThread() const;
};

class ApiTable {
public:
  /// Adds one entry of the configuration's `models:` list. \p Object and
  /// \p Mutex are "this" or an argument's position from 0, and \p Success is an
  /// integer, "true" or "false". Each of the three may be empty.
  llvm::Error add(llvm::StringRef Function, llvm::StringRef Effect,
                  llvm::StringRef Object = "", llvm::StringRef Mutex = "",
                  llvm::StringRef Success = "");

  /// \p Function is qualified, without template arguments or inline namespaces.
  const ApiModel *find(llvm::StringRef Function) const;

  bool empty() const { return Models.empty(); }

  /// Equal for equal tables, for cache keys.
  std::string fingerprint() const;

private:
  llvm::StringMap<ApiModel> Models;
};

} // namespace wakeproof

#endif
