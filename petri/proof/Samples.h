/// \file
/// Reachable markings from random runs, to hold guessed invariants against.

#ifndef WAKEPROOF_PETRI_PROOF_SAMPLES_H
#define WAKEPROOF_PETRI_PROOF_SAMPLES_H

#include "petri/proof/Cube.h"
#include "petri/search/Enabledness.h"

#include "llvm/ADT/BitVector.h"

#include <map>
#include <random>
#include <unordered_set>

namespace wakeproof::petri {

/// The runs are seeded, so the samples are the same every time.
class Samples {
public:
  explicit Samples(const Net &N);

  size_t size() const { return Count; }
  Marking operator[](size_t Id) const;

  /// Adds \p M, which must be reachable.
  void add(const Marking &M);
  /// Runs from sample \p From, and keeps some of the markings on the way.
  void walk(size_t From, size_t Steps);
  /// Makes \p Walks runs from samples drawn at random.
  void explore(size_t Walks, size_t Steps);

  /// The samples that satisfy \p I. Valid until a sample is added.
  const llvm::BitVector &satisfying(const Inequality &I);
  llvm::BitVector within(const Cube &C);
  /// The largest value of \p Terms among \p Chosen, if there are any.
  std::optional<int64_t> largest(const Sum &Terms,
                                 const llvm::BitVector &Chosen);

  /// Roughly the machine words looked at since the last call.
  uint64_t takeWork() { return std::exchange(Work, 0); }

private:
  int64_t valueOf(const Sum &Terms, size_t Id) const;
  void setTokens(PlaceId P, uint64_t Tokens);
  bool notePairs(PlaceId P);

  std::vector<llvm::SmallVector<Change, 4>> Effects;
  /// For each place, its tokens in each sample.
  std::vector<std::vector<int32_t>> Columns;
  size_t Count = 0;
  std::map<std::pair<Sum, int64_t>, llvm::BitVector> Satisfying;

  /// The state of a run. Each place has a level: no token, one, or more.
  Enabledness Current;
  llvm::BitVector Levels;
  /// For each level of each place, the levels that have been seen with it.
  std::vector<llvm::BitVector> SeenWith;
  /// A hash of the marking with its counts capped, and those seen so far.
  std::vector<uint64_t> Keys;
  uint64_t Pattern = 0;
  std::unordered_set<uint64_t> Patterns;
  std::mt19937_64 Random;
  uint64_t Work = 0;
};

} // namespace wakeproof::petri

#endif
