/// \file
/// A scheduler as a filter on a net's transitions: the synchronous product of
/// the net and the scheduler's automaton. The scheduler's state is one more
/// token of the marking, so the search and the verdicts need not know of it.
///
/// Invariant: under a scheduler, each group is one named thread and each step
/// has at most one action.

#ifndef WAKEPROOF_USAGE_SOLVER_SCHEDULE_SCHEDULEDNET_H
#define WAKEPROOF_USAGE_SOLVER_SCHEDULE_SCHEDULEDNET_H

#include "usage-solver/encode/Encoder.h"
#include "usage-solver/schedule/Policy.h"

#include <map>

namespace wakeproof {

/// The mode whose steps are as fine as \p Policy and the operations of \p P
/// demand.
SearchMode chooseMode(const Program &P, ir::Entry::Sort Kind, Scheduler Policy);

/// The runs of \p Net that \p Policy allows, or null if it allows all.
std::unique_ptr<petri::GrowingNet> schedule(Encoder &Net, Scheduler Policy);
std::unique_ptr<petri::GrowingNet> scheduleInInstants(Encoder &Net);

/// The state of the thread \p G, or NoState if it is not in \p Marking.
StateId stateOf(const StateTable &States, llvm::ArrayRef<PlaceId> Marking,
                GroupId G);

class ScheduledNet : public petri::GrowingNet {
public:
  explicit ScheduledNet(Encoder &Net);

  bool fireAll(llvm::ArrayRef<PlaceId> Marking, bool MayReduce,
               Visitor Visit) final;
  unsigned promise(llvm::ArrayRef<PlaceId> Marking) const final {
    return Net.promise(Marking);
  }

protected:
  /// A scheduler's state. Each scheduler says what the members mean.
  struct Turns {
    std::vector<GroupId> Order;
    uint32_t Count = 0;

    auto operator<=>(const Turns &) const = default;
  };
  using Update = llvm::function_ref<void(const Edge &, Turns &)>;

  virtual void fireTurn(llvm::ArrayRef<PlaceId> Marking, Turns Now,
                        Visitor Visit) = 0;
  /// Takes a thread that has ended out of \p Now.
  virtual void remove(GroupId G, Turns &Now) const = 0;
  /// May carry on from the marking \p Next. True if it has changed that.
  virtual bool settle(petri::Tokens & /*Next*/, Turns & /*Now*/) {
    return false;
  }

  /// Fires the transitions of the thread \p G, and lets \p After turn \p Now
  /// into the state that follows each. False if the thread is blocked.
  bool fireThread(llvm::ArrayRef<PlaceId> Marking, GroupId G, const Turns &Now,
                  Update After, Visitor Visit, bool WakesSpuriously = false);
  void appendChildren(const Edge &E, Turns &Now) const;
  /// Whether \p E yields or falls asleep.
  bool givesUpTurn(const Edge &E) const;
  CellId cellOf(GroupId G, Hidden Part);

  Encoder &Net;
  Catalog &Names;
  const StateTable &States;

private:
  bool holdsTurns(PlaceId P) const;
  void store(const Turns &Now, petri::Tokens &Marking);

  CellId TurnsCell;
  /// Number 0, which needs no token, is the initial state.
  std::vector<Turns> Known;
  std::map<Turns, uint32_t> Numbers;
};

} // namespace wakeproof

#endif
