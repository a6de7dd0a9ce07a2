#include "usage-solver/calculus/Notation.h"

#include "usage-solver/Budgets.h"
#include "usage-solver/interpreter/Naming.h"

#include "llvm/ADT/StringExtras.h"

#include <map>
#include <set>

namespace wakeproof {

namespace {

/// One alternative of a usage: `Kind.Next`, `Next | Child`, or `0`.
struct Summand {
  std::optional<Act::Sort> Kind;
  uint32_t Next = 0;
  uint32_t Child = 0;

  auto operator<=>(const Summand &) const = default;
};
using Sum = std::set<Summand>;

/// The graph as one object sees it, with equal usages merged.
class Projection {
public:
  Projection(const UsageGraph &Graph, uint32_t Object)
      : Graph(Graph), Object(Object) {
    findUsers();
    number(0);
    while (Sums.size() < Order.size())
      Sums.push_back(sumAt(Order[Sums.size()]));
    minimize();
  }

  /// Usage 0 is the whole.
  std::vector<Sum> Sums;

private:
  bool touches(const UsageGraph::Arc &A) const {
    return A.isOnObject() && A.Object == Object;
  }

  void findUsers() {
    Uses.resize(Graph.Nodes.size());
    for (bool Changed = true; std::exchange(Changed, false);)
      for (size_t N = Uses.size(); N-- > 0;)
        if (!Uses[N] &&
            llvm::any_of(Graph.Nodes[N].Arcs, [&](const UsageGraph::Arc &A) {
              return touches(A) || Uses[A.To] ||
                     (A.Kind == Act::Fork && Uses[A.Object]);
            }))
          Uses[N] = Changed = true;
  }

  uint32_t number(uint32_t Node) {
    const auto [It, IsNew] = Numbers.try_emplace(Node, Order.size());
    if (IsNew)
      Order.push_back(Node);
    return It->second;
  }

  Sum sumAt(uint32_t Start) {
    Sum Result;
    llvm::SetVector<uint32_t> Silent;
    Silent.insert(Start);
    for (size_t Next = 0; Next < Silent.size(); ++Next) {
      if (!Uses[Silent[Next]]) {
        Result.emplace();
        continue;
      }
      for (const UsageGraph::Arc &A : Graph.Nodes[Silent[Next]].Arcs) {
        const bool ForksUser = A.Kind == Act::Fork && Uses[A.Object];
        if (touches(A))
          Result.insert({A.Kind, number(A.To)});
        else if (ForksUser && Uses[A.To])
          Result.insert({Act::Fork, number(A.To), number(A.Object)});
        else
          Silent.insert(ForksUser ? A.Object : A.To);
      }
    }
    return Result;
  }

  /// Splits classes of usages until their members cannot be told apart.
  void minimize() {
    std::vector<uint32_t> Classes(Sums.size());
    std::vector<Sum> Merged(1);
    for (size_t Before = 0; Before != Merged.size();) {
      Before = Merged.size();
      Merged.clear();
      std::map<std::pair<uint32_t, Sum>, uint32_t> Ids;
      std::vector<uint32_t> Finer;
      for (auto [Position, Own] : llvm::enumerate(Sums)) {
        Sum Seen;
        for (const Summand &S : Own)
          Seen.insert({S.Kind, Classes[S.Next], Classes[S.Child]});
        const auto [It, IsNew] =
            Ids.try_emplace({Classes[Position], Seen}, Ids.size());
        if (IsNew)
          Merged.push_back(Seen);
        Finer.push_back(It->second);
      }
      Classes = std::move(Finer);
    }
    Sums = std::move(Merged);
  }

  const UsageGraph &Graph;
  uint32_t Object;
  /// Whether the object is touched from a node on.
  std::vector<bool> Uses;
  llvm::DenseMap<uint32_t, uint32_t> Numbers;
  std::vector<uint32_t> Order;
};

class Printer {
public:
  explicit Printer(std::vector<Sum> Sums)
      : Sums(std::move(Sums)), Variables(this->Sums.size()) {}

  enum Binding : uint8_t { Parallel, Choice, Prefix };
  struct Text {
    std::string Chars;
    Binding Binds = Prefix;

    std::string within(Binding Outer) const {
      return Binds < Outer ? "(" + Chars + ")" : Chars;
    }
  };

  Text print(uint32_t Term) {
    if (Open.contains(Term)) {
      if (Variables[Term].empty())
        Variables[Term] = freshVariable();
      return {Variables[Term]};
    }
    if (++Prefixes > budget::PrintedPrefixes)
      return {"..."};
    Open.insert(Term);
    llvm::SmallVector<Text> Parts;
    for (const Summand &S : Sums[Term])
      Parts.push_back(print(S));
    Open.erase(Term);

    Text Result = Parts.empty() ? Text{"0"} : Parts.front();
    for (const Text &Part : llvm::drop_begin(Parts, Parts.empty() ? 0 : 1))
      Result = {Result.within(Choice) + " + " + Part.within(Choice), Choice};
    if (const std::string Variable = std::exchange(Variables[Term], {});
        !Variable.empty())
      Result = {"\xCE\xBC" + Variable + "." + Result.within(Prefix)};
    return Result;
  }

private:
  Text print(const Summand &S) {
    if (!S.Kind)
      return {"0"};
    const Text Next = print(S.Next);
    if (S.Kind == Act::Fork)
      return {operand(Next) + " | " + operand(print(S.Child)), Parallel};
    return {prefixOf(*S.Kind).str() +
            (Next.Chars == "0" ? "" : "." + Next.within(Prefix))};
  }
  static std::string operand(const Text &T) {
    return T.Binds == Parallel ? T.Chars : T.within(Prefix);
  }
  std::string freshVariable() {
    constexpr unsigned Letters = 26;
    const unsigned N = NumVariables++;
    return static_cast<char>('a' + N % Letters) +
           (N < Letters ? "" : std::to_string(N / Letters));
  }

  std::vector<Sum> Sums;
  std::vector<std::string> Variables;
  llvm::DenseSet<uint32_t> Open;
  unsigned Prefixes = 0;
  unsigned NumVariables = 0;
};

} // namespace

void printUsages(const UsageGraph &Graph, const Catalog &Names,
                 llvm::raw_ostream &OS) {
  std::multimap<std::string, uint32_t> ByName;
  for (auto [Object, Cell] : llvm::enumerate(Graph.Objects))
    ByName.emplace(nameOf(Names, Cell, Detail::Unique), Object);
  for (const auto &[Name, Object] : ByName)
    OS << Name << ": "
       << Printer(Projection(Graph, Object).Sums).print(0U).Chars << "\n";
}

} // namespace wakeproof
