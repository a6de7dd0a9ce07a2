/// \file
/// Bergstra and Middelburg's interleaving strategies, and those that leave the
/// next thread open.

#include "usage-solver/schedule/ScheduledNet.h"

namespace wakeproof {

/// Whether \p E went round a loop on shared data that it only read.
static bool polls(const Edge &E) {
  return E.Retests && !E.WritesData && !E.Changes.empty();
}

namespace {

/// Order is the thread vector, and Count the steps that its first has taken.
class Rotation final : public ScheduledNet {
public:
  /// A \p Quantum of 0 never runs out.
  Rotation(Encoder &Net, uint32_t Quantum)
      : ScheduledNet(Net), Quantum(Quantum) {}

private:
  static void rotate(Turns &Now) {
    std::rotate(Now.Order.begin(), Now.Order.begin() + 1, Now.Order.end());
    Now.Count = 0;
  }

  void fireTurn(llvm::ArrayRef<PlaceId> Marking, Turns Now,
                Visitor Visit) override {
    auto After = [&](const Edge &E, Turns &Then) {
      appendChildren(E, Then);
      // A loop on plain data has no action, but its time runs out too.
      Then.Count += Quantum != 0 && (E.IsAction || polls(E));
      if (givesUpTurn(E) || (Quantum != 0 && Then.Count == Quantum))
        rotate(Then);
    };
    for (size_t Left = Now.Order.size();
         Left > 0 && !fireThread(Marking, Now.Order.front(), Now, After, Visit);
         --Left)
      rotate(Now);
  }

  void remove(GroupId G, Turns &Now) const override {
    if (Now.Order.front() == G)
      Now.Count = 0;
    llvm::erase(Now.Order, G);
  }

  uint32_t Quantum;
};

/// Order holds the running thread, if there is one, and Count the preemptions
/// so far.
class FreeChoice final : public ScheduledNet {
public:
  FreeChoice(Encoder &Net, Scheduler Policy)
      : ScheduledNet(Net), MaxPreemptions(Policy.Bound),
        IsPreemptive(Policy.Kind == Scheduler::Preemptions) {}

private:
  void fireTurn(llvm::ArrayRef<PlaceId> Marking, Turns Now,
                Visitor Visit) override {
    auto Run = [&](GroupId G) {
      auto After = [&](const Edge &E, Turns &Then) {
        Then.Order.clear();
        if (!givesUpTurn(E))
          Then.Order.push_back(G);
      };
      return fireThread(Marking, G, Now, After, Visit, IsPreemptive);
    };
    const GroupId Running = Now.Order.empty() ? NoGroup : Now.Order.front();
    if (Running != NoGroup && Run(Running) && Now.Count++ == MaxPreemptions)
      return;
    for (const PlaceId P : llvm::make_filter_range(Marking, isState))
      if (const GroupId G = States.info(meaningOf(P)).Group; G != Running)
        Run(G);
  }

  void remove(GroupId G, Turns &Now) const override {
    llvm::erase(Now.Order, G);
  }

  uint32_t MaxPreemptions;
  bool IsPreemptive;
};

} // namespace

std::unique_ptr<petri::GrowingNet> schedule(Encoder &Net, Scheduler Policy) {
  switch (Policy.Kind) {
  case Scheduler::Any:
    return nullptr;
  case Scheduler::Cyclic:
  case Scheduler::Persistent:
    return std::make_unique<Rotation>(Net, Policy.Bound);
  case Scheduler::Cooperative:
  case Scheduler::Preemptions:
    return std::make_unique<FreeChoice>(Net, Policy);
  case Scheduler::FairThreads:
    return scheduleInInstants(Net);
  }
  llvm_unreachable("unknown scheduler");
}

} // namespace wakeproof
