#include "usage-solver/slice/MissingFunctions.h"

#include "usage-solver/Budgets.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/StringSet.h"

namespace wakeproof {

using namespace ir;

static bool isMissing(const Function &F) {
  if ((F.Flags & (Stub | Library)) != Stub)
    return false;
  auto Has = [&](Op Opcode) {
    return llvm::any_of(F.Code,
                        [&](const Instr &I) { return I.Opcode == Opcode; });
  };
  // The stub of a method exposes its object, unless that is an annotated lock.
  return !Has(Op::Acquire) && !Has(Op::TryAcquire) && !Has(Op::Release) &&
         !Has(Op::Unsupported) && (!(F.Flags & Method) || Has(Op::Expose));
}

std::vector<MissingFunction> findMissingFunctions(const CallGraph &Graph,
                                                  ControlFlow &Flow) {
  std::vector<MissingFunction> Missing;
  llvm::StringSet<> Named;
  for (const Instance &Callee : Graph.Instances) {
    const Function &F = Callee.Function->Source;
    const llvm::StringRef Name = Graph.View.text(F.DisplayName);
    if (!isMissing(F) || Named.contains(Name))
      continue;
    const auto *Call = llvm::find_if(Callee.Callers, [&](Point P) {
      return Flow.of(P.Instance).Reachable.test(P.At);
    });
    if (Call == Callee.Callers.end())
      continue;
    Named.insert(Name);
    Missing.push_back({Name, Graph.userPlace(*Call)});
  }
  return Missing;
}

std::string listNames(llvm::ArrayRef<MissingFunction> Functions) {
  std::string List;
  for (const auto [Position, F] : llvm::enumerate(Functions)) {
    if (Position == budget::MissingNamed)
      return List + " and " + std::to_string(Functions.size() - Position) +
             " more";
    if (Position != 0)
      List += Position + 1 == Functions.size() ? " and " : ", ";
    List += "'" + F.Name.str() + "'";
  }
  return List;
}

} // namespace wakeproof
