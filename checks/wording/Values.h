/// \file
/// Says a value as the source would. The IR has no types, so a witness only
/// knows that 'done' is 0; how the source uses the name tells "false" from
/// "empty" and "null". A wrong guess changes a word, never a verdict.

#ifndef WAKEPROOF_CHECKS_WORDING_VALUES_H
#define WAKEPROOF_CHECKS_WORDING_VALUES_H

#include "checks/Sources.h"
#include "usage-solver/Result.h"

#include <map>
#include <set>

namespace wakeproof {

class ValueWords {
public:
  ValueWords(const Witness &W, Sources &Files);

  /// Fits after "is": "false", "empty", "null", "State::Done" or "3".
  std::string state(const std::string &Object, const std::string &Value) const;
  /// Whether the values of \p Object are sizes.
  bool isContainer(const std::string &Object) const;
  bool isFlag(const std::string &Object) const;

private:
  enum class Kind : uint8_t { Number, Flag, Container, Pointer };

  static std::optional<Kind> kindAt(llvm::StringRef Before,
                                    llvm::StringRef After);
  Kind kindOf(const std::string &Object) const;

  const Witness &W;
  Sources &Files;
  std::set<std::string> FileNames;
  mutable std::map<std::string, Kind> Kinds;
};

} // namespace wakeproof

#endif
