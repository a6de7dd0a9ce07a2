/// \file
/// Usages, their reduction and their reliability, straight from Laneve and
/// Padovani's Table 4, Definition 4 and Appendix D.

#ifndef WAKEPROOF_TEST_UNIT_CALCULUS_USAGE_H
#define WAKEPROOF_TEST_UNIT_CALCULUS_USAGE_H

#include "test/unit/calculus/Dice.h"
#include "test/unit/calculus/Program.h"

#include <optional>

namespace wakeproof::calculus {

struct Usage {
  enum Sort {
    Zero,
    Acq,
    Rel,
    Wait,
    Waiting,
    Notify,
    NotifyAll,
    /// Left goes on with the lock, if it is held, and Right is the new thread.
    Parallel,
    Sum,
    /// Stands for Left. A recursion is a cycle through one.
    Mu,
  };
  struct Node {
    Sort Kind = Zero;
    int Left = 0;
    int Right = 0;
  };

  /// Node 0 is the usage 0.
  std::vector<Node> Nodes{Node()};
  int Root = 0;

  int add(Sort Kind, int Left = 0, int Right = 0) {
    Nodes.push_back({Kind, Left, Right});
    return static_cast<int>(Nodes.size()) - 1;
  }
};

/// Whether the type 0·U is reliable. Gives up if it reduces to too many types.
std::optional<bool> isReliable(const Usage &U);

/// A usage that the typing rules can give: recursion is guarded by a prefix,
/// and each thread's lock counter is right.
Usage randomUsage(Dice &Random, bool MayRecurse);

/// The program in which x has the usage. Term I stands for node I, and a sum
/// is a free choice.
Program programOf(const Usage &U);

} // namespace wakeproof::calculus

#endif
