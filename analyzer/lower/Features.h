/// \file
/// Tells whether a file uses something whose model has a cost in other code,
/// such as cancellation in every wait. Files that do not use it are spared
/// that.

#ifndef WAKEPROOF_ANALYZER_LOWER_FEATURES_H
#define WAKEPROOF_ANALYZER_LOWER_FEATURES_H

#include "clang/AST/Decl.h"

#include <array>
#include <optional>

namespace wakeproof::lower {

class UnitLowering;

/// The models' intrinsics.h repeats these values.
enum class Feature : uint8_t {
  /// It calls pthread_cancel().
  Cancellation,
  /// It has an allocator, or a replaced operator new, that may synchronize.
  Allocators,
  /// It is a whole program that makes pipes, and only reads, writes and closes
  /// them.
  Pipes,
  /// It is compiled against libc++.
  LibCxx,
  /// It maps memory, which another process may share.
  SharedMemory,
  LongJumps,
};

class UnitFeatures {
public:
  explicit UnitFeatures(UnitLowering &Unit) : Unit(Unit) {}

  bool has(Feature What);

private:
  bool compute(Feature What);
  bool refersTo(llvm::ArrayRef<llvm::StringRef> Functions) const;

  UnitLowering &Unit;
  std::array<std::optional<bool>, static_cast<size_t>(Feature::LongJumps) + 1>
      Known;
};

} // namespace wakeproof::lower

#endif
