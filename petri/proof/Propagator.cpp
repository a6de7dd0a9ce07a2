#include "petri/proof/Propagator.h"

#include "llvm/ADT/STLExtras.h"

using namespace llvm;

namespace wakeproof::petri {

/// An upper bound that is none. Bounds beyond it are not kept, so that no sum
/// overflows.
constexpr int64_t Unbounded = 1 << 24;

Propagator::Propagator(size_t Places) : Watchers(2 * Places) {
  for (size_t P = 0; P != Places; ++P)
    Bounds.insert(Bounds.end(), {0, Unbounded});
}

void Propagator::add(Clause New) {
  for (const Inequality &I : New)
    for (const Term &T : I.Terms)
      Watchers[boundOf(T)].push_back(Clauses.size());
  Queue.push_back(Clauses.size());
  IsQueued.push_back(true);
  Clauses.push_back(std::move(New));
}

void Propagator::exclude(const Cube &C) {
  Clause Outside;
  for (const Inequality &I : C)
    Outside.push_back(I.negated());
  add(std::move(Outside));
  propagate();
}

void Propagator::restore(Checkpoint Earlier) {
  for (; Clauses.size() != Earlier.Clauses; Clauses.pop_back())
    for (const Inequality &I : Clauses.back())
      for (const Term &T : I.Terms)
        Watchers[boundOf(T)].pop_back();
  IsQueued.resize(Clauses.size());
  for (; Trail.size() != Earlier.Narrowings; Trail.pop_back())
    Bounds[Trail.back().first] = Trail.back().second;
  Contradictory = Earlier.Contradictory;
}

bool Propagator::refutes(const Cube &C) {
  Checkpoint Before = checkpoint();
  for (const Inequality &I : C)
    add({I});
  propagate();
  bool Refuted = Contradictory;
  restore(Before);
  return Refuted;
}

Cube Propagator::consequences(const Cube &C) {
  Checkpoint Before = checkpoint();
  for (const Inequality &I : C)
    add({I});
  propagate();
  Cube Implied;
  for (PlaceId P = 0; P != Bounds.size() / 2; ++P)
    if (Bounds[2 * P] > 0 || Bounds[2 * P + 1] == 0)
      Implied.push_back(Inequality::sign(P, Bounds[2 * P] > 0));
  restore(Before);
  return Implied;
}

void Propagator::propagate() {
  // Lower bounds can push each other up without end.
  size_t Patience = 4 * Clauses.size() + 64;
  for (size_t Next = 0; Next != Queue.size(); ++Next) {
    IsQueued[Queue[Next]] = false;
    if (Contradictory || Next > Patience)
      continue;
    const Inequality *Only = nullptr;
    unsigned Possible = 0;
    for (const Inequality &I : Clauses[Queue[Next]]) {
      if (!canHold(I))
        continue;
      Only = &I;
      if (++Possible == 2)
        break;
    }
    if (Possible == 0)
      Contradictory = true;
    else if (Possible == 1)
      enforce(*Only);
  }
  Queue.clear();
}

bool Propagator::canHold(const Inequality &I) {
  Work += I.Terms.size();
  int64_t Most = 0;
  for (const Term &T : I.Terms) {
    if (Bounds[boundOf(T)] == Unbounded)
      return true;
    Most += T.Factor * Bounds[boundOf(T)];
  }
  return Most >= I.Least;
}

void Propagator::enforce(const Inequality &I) {
  Work += I.Terms.size();
  // By how much the bounded terms can exceed what is asked.
  int64_t Slack = -I.Least;
  const Term *Free = nullptr;
  for (const Term &T : I.Terms) {
    if (Bounds[boundOf(T)] != Unbounded)
      Slack += T.Factor * Bounds[boundOf(T)];
    else if (std::exchange(Free, &T))
      return;
  }
  if (Free)
    return narrow(boundOf(*Free) ^ 1,
                  (Free->Factor - 1 - Slack) / Free->Factor);
  for (const Term &T : I.Terms)
    narrow(boundOf(T) ^ 1, Bounds[boundOf(T)] - Slack / T.Factor);
}

void Propagator::narrow(size_t Bound, int64_t Value) {
  bool IsUpper = Bound % 2 != 0;
  if (Value >= Unbounded ||
      (IsUpper ? Value >= Bounds[Bound] : Value <= Bounds[Bound]))
    return;
  Trail.emplace_back(Bound, std::exchange(Bounds[Bound], Value));
  for (uint32_t Id : Watchers[Bound])
    if (!std::exchange(IsQueued[Id], true))
      Queue.push_back(Id);
}

} // namespace wakeproof::petri
