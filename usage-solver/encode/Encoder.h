/// \file
/// Encodes the interpreter's edges as a Petri net, on the fly. A thread is a
/// token on the place of its state, and a shared cell has a place for each
/// value. An edge becomes one transition for each choice of the sleepers that
/// it wakes. If a thread's edges are independent of all others, they fire
/// alone: a partial-order reduction by ample sets.
///
/// Invariants:
/// 1. A marking is a sorted list of places, with a place repeated for each
///    token.
/// 2. At most one place of a cell is marked, and none while the cell holds 0.
/// 3. A marking that has a sink has nothing else.

#ifndef WAKEPROOF_USAGE_SOLVER_ENCODE_ENCODER_H
#define WAKEPROOF_USAGE_SOLVER_ENCODE_ENCODER_H

#include "petri/growing/Search.h"
#include "usage-solver/interpreter/TransitionCache.h"

namespace wakeproof {

using petri::NodeId;
using petri::PlaceId;
using petri::TransitionId;

/// A run that reaches one of these places is over, and nothing else is marked.
enum Sink : PlaceId { Exited, Aborted, Misused, CutOff, NumSinks };

inline PlaceId placeOfFact(FactId F) { return NumSinks + 2 * F; }
inline PlaceId placeOfState(StateId S) { return NumSinks + 2 * S + 1; }
inline bool isFact(PlaceId P) {
  return P >= NumSinks && (P - NumSinks) % 2 == 0;
}
inline bool isState(PlaceId P) { return P >= NumSinks && !isFact(P); }
/// The fact or the state.
inline uint32_t meaningOf(PlaceId P) {
  assert(P >= NumSinks && "a sink has no fact or state");
  return (P - NumSinks) / 2;
}

/// A transition: an edge with the sleepers that it wakes.
struct Move {
  EdgeId Edge = 0;
  /// Sorted, and without what is only read.
  llvm::SmallVector<PlaceId, 4> Takes;
  llvm::SmallVector<PlaceId, 4> Gives;
  /// The position of the notification among the edge's acts, and whom it wakes.
  llvm::SmallVector<std::pair<uint32_t, StateId>, 0> Wakes;
  /// The sink that it leads to, if any.
  std::optional<Sink> Ends;
};

class Encoder : public petri::GrowingNet {
public:
  /// With \p CollectsGarbage, a transition also takes the facts about objects
  /// that it leaves unreachable.
  Encoder(TransitionCache &Transitions, bool CollectsGarbage)
      : Transitions(Transitions), CollectsGarbage(CollectsGarbage) {}

  /// Gives a cell that no marking mentions a fixed value.
  void assume(CellId C, FactId F) {
    Facts.resize(Transitions.Names.numCells());
    Facts[C] = F;
  }

  bool fireAll(llvm::ArrayRef<PlaceId> Marking, bool MayReduce,
               Visitor Visit) override;
  unsigned promise(llvm::ArrayRef<PlaceId> Marking) const override;

  const Offer &offer(llvm::ArrayRef<PlaceId> Marking, StateId Thread);
  /// Fires the transitions of one thread, and says what else it faces.
  const Offer &fireThread(llvm::ArrayRef<PlaceId> Marking, StateId Thread,
                          Visitor Visit);
  void fire(llvm::ArrayRef<PlaceId> Marking, TransitionId T,
            petri::Tokens &Result) const;

  /// Fires the transitions of \p Thread, and returns whether one of them is no
  /// spurious wake-up.
  bool probeMove(llvm::ArrayRef<PlaceId> Marking, StateId Thread);
  /// A variant of \p T that leads from \p From to \p To.
  TransitionId redirect(TransitionId T, llvm::ArrayRef<PlaceId> From,
                        llvm::ArrayRef<PlaceId> To);

  const Move &move(TransitionId T) const { return Moves[T]; }
  const Edge &edge(TransitionId T) const {
    return Transitions.edge(Moves[T].Edge);
  }

  TransitionCache &Transitions;

private:
  /// Makes the marking's facts and threads quick to look up.
  class Unpacked;
  using WakeList = llvm::SmallVector<std::pair<uint32_t, StateId>>;

  void fireEdge(const Unpacked &Now, EdgeId Id, Visitor Visit);
  void chooseSleepers(const Unpacked &Now, EdgeId Id, uint32_t FromAct,
                      llvm::SmallVector<StateId> Sleepers, WakeList Wakes,
                      Visitor Visit);
  void finish(const Unpacked &Now, TransitionId T, Visitor Visit);
  TransitionId plainMove(EdgeId Id);
  template <class Changer>
  TransitionId variant(TransitionId Base, llvm::ArrayRef<uint32_t> Key,
                       Changer Change);
  void findGarbage(llvm::ArrayRef<PlaceId> Marking, petri::Tokens &Garbage);

  bool CollectsGarbage;
  std::deque<Move> Moves;
  std::vector<TransitionId> PlainMoves;
  llvm::BumpPtrAllocator Keys;
  llvm::DenseMap<std::pair<TransitionId, llvm::ArrayRef<uint32_t>>,
                 TransitionId>
      Variants;
  /// By cell. Between calls, only what is assumed.
  std::vector<FactId> Facts;
  llvm::BitVector Reached;
};

} // namespace wakeproof

#endif
