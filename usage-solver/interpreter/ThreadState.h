/// \file
/// What one thread alone knows: its stack, the objects that no other thread can
/// reach, and its locks. States are stored in a canonical form, with dead
/// registers dropped and objects numbered in the order of a walk from the
/// stack. That is a symmetry reduction of the heap.
///
/// Invariants:
/// 1. A state does not say which thread of its group it is, so identical
///    threads have equal states.
/// 2. A state has at least one frame.

#ifndef WAKEPROOF_USAGE_SOLVER_INTERPRETER_THREADSTATE_H
#define WAKEPROOF_USAGE_SOLVER_INTERPRETER_THREADSTATE_H

#include "usage-solver/interpreter/Catalog.h"
#include "usage-solver/interpreter/GroupSet.h"

#include "llvm/ADT/StringMap.h"

namespace wakeproof {

struct Frame {
  /// The next statement, or the call under way.
  Site At = 0;
  uint32_t FirstReg = 0;
};

struct PrivateObject {
  static constexpr RootId Unpublished = ~0U;

  Site Origin = 0;
  /// Its name, once another thread can reach it.
  RootId Published = Unpublished;
  /// Sorted by path, and without zeros.
  llvm::SmallVector<std::pair<PathId, Value>, 2> Cells;

  Value get(PathId Path) const;
  void set(PathId Path, Value V);
};

struct HeldLock {
  Value Lock;
  uint32_t Levels = 1;
  bool IsShared = false;
  /// The lock's cell does not show this hold. No stored state has such a lock.
  bool IsElided = false;
};

enum class Sleep : uint8_t { Awake, InWaitSet, Woken };

struct ThreadState {
  GroupId Group = FirstThread;
  llvm::SmallVector<Frame, 12> Frames;
  std::vector<Value> Regs;
  std::vector<PrivateObject> Objects;
  llvm::SmallVector<std::pair<ir::Symbol, Value>, 1> ThreadLocals;
  llvm::SmallVector<HeldLock, 2> Held;
  /// Semaphores and spin locks that it has taken and not given back.
  llvm::SmallVector<CellId, 1> Permits;
  /// The groups that it has forked and not joined.
  GroupSet Children;
  /// The counted group that it has joined in part.
  GroupId Joining = NoGroup;

  Sleep Sleeps = Sleep::Awake;
  CellId WaitSet = NoCell;
  /// The lock that the wait gave up, and how many levels of it.
  CellId WaitLock = NoCell;
  uint32_t WaitLevels = 0;

  /// Follows an object that has been published to its new name.
  Value current(Value V) const {
    if (V.IsPrivate && Objects[V.Root].Published != PrivateObject::Unpublished)
      return {V.Kind, false, Objects[V.Root].Published, V.Data};
    return V;
  }
};

/// What the net needs to know of a state.
struct StateInfo {
  GroupId Group = FirstThread;
  Site At = 0;
  /// Set while it is in a wait set.
  CellId WaitSet = NoCell;
  CellId WaitLock = NoCell;
  /// The lock cells of its shared locks, and its permits.
  llvm::SmallVector<CellId, 2> Held;
  llvm::SmallVector<CellId, 0> Permits;
  /// The allocated objects that it keeps alive, sorted.
  llvm::SmallVector<RootId, 4> Roots;
};

class StateTable {
public:
  explicit StateTable(Catalog &Names) : Names(Names) {}

  /// States that differ only in dead registers, in unreachable objects or in
  /// the order of their objects get the same number.
  StateId intern(const ThreadState &State);
  ThreadState load(StateId Id) const;
  const StateInfo &info(StateId Id) const { return Infos[Id]; }
  /// The same thread just after a notification.
  StateId woken(StateId Sleeper);
  size_t sizeOf(StateId Id) const { return Packed[Id].size(); }

private:
  Catalog &Names;
  llvm::StringMap<StateId> Ids;
  std::vector<llvm::StringRef> Packed;
  std::deque<StateInfo> Infos;
  llvm::DenseMap<StateId, StateId> Woken;
};

/// Makes \p Thread call \p Callee.
void pushFrame(const Program &P, ThreadState &Thread, RoutineId Callee,
               llvm::ArrayRef<Value> Args);

/// Visits each value that the thread can still read.
void forEachLiveValue(const Program &P, ThreadState &State,
                      llvm::function_ref<void(Value &)> Visit);

/// The innermost frame outside the library, or NoSite.
Site userSite(const Program &P, llvm::ArrayRef<Frame> Frames);

} // namespace wakeproof

#endif
