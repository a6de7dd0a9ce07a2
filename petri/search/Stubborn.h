/// \file
/// Stubborn sets for nets with weights, read arcs and inhibitor arcs.

#ifndef WAKEPROOF_PETRI_SEARCH_STUBBORN_H
#define WAKEPROOF_PETRI_SEARCH_STUBBORN_H

#include "petri/search/Enabledness.h"

namespace wakeproof::petri {

/// A set of transitions is stubborn at a marking when
///  1. with an enabled transition it holds all that this one can disable, and
///     all that can disable this one;
///  2. with a disabled transition it holds, for one arc that disables it, all
///     that move that arc's place the right way;
///  3. it holds an enabled transition.
/// Firing only its enabled members keeps every deadlock, at its distance. It
/// keeps terminal components too if each one that the reduced search finds has
/// a marking at which everything was fired.
class StubbornSets {
public:
  explicit StubbornSets(const Net &N);

  /// The enabled members of a stubborn set, of which no proper subset would do.
  /// \p Enabled is what is enabled \p At the marking. Valid until the next
  /// call.
  llvm::ArrayRef<TransitionId> choose(const Enabledness &At,
                                      llvm::ArrayRef<TransitionId> Enabled);

private:
  /// The rules ask for transitions in groups, four to a place. Going through
  /// groups keeps the work linear in the arcs where a lock has many users.
  using GroupId = uint32_t;
  enum Role : uint8_t { Raisers, Lowerers, Takers, Inhibited, Roles };
  static GroupId group(PlaceId P, Role R) { return P * Roles + R; }

  /// An arc that disables Transition at times, until a group's member fires.
  struct Obstacle {
    TransitionId Transition;
    uint32_t Weight;
  };
  struct Group {
    /// The transitions that need this group under rule 1.
    llvm::SmallVector<TransitionId, 2> Rivals;
    /// The arcs for which this group satisfies rule 2.
    llvm::SmallVector<Obstacle, 2> Lifts;
  };

  bool remove(TransitionId T);
  bool breakGroup(GroupId G, const Marking &M);
  bool tryRemove(TransitionId T, const Marking &M);

  std::vector<Group> Groups;
  std::vector<llvm::SmallVector<GroupId, 8>> Memberships;

  /// The state of choose().
  enum Status : uint8_t { Disabled, Removable, Needed, Removed };
  std::vector<Status> Statuses;
  /// For a disabled transition, the arcs for which rule 2 still holds.
  std::vector<int> DisablingArcs;
  /// Whether a group has lost a member.
  std::vector<uint8_t> Broken;
  /// What the last tryRemove() did, so that it can be undone.
  llvm::SmallVector<std::pair<TransitionId, Status>> RemovedLog;
  llvm::SmallVector<GroupId> BrokenLog;
  llvm::SmallVector<TransitionId> DisablingLog;
  size_t EnabledLeft = 0;
  llvm::SmallVector<TransitionId> Chosen;
};

} // namespace wakeproof::petri

#endif
