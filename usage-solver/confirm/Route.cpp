#include "usage-solver/confirm/Route.h"

namespace wakeproof::sites {

using namespace ir;

Route::Route(const ProjectFacts &Facts, llvm::ArrayRef<CodePoint> Points)
    : Facts(Facts) {
  std::vector<FunctionId> Queue;
  for (const CodePoint P : Points) {
    Goals.insert(P.key());
    if (Depths.try_emplace(P.Function, 0).second)
      Queue.push_back(P.Function);
  }
  for (size_t Next = 0; Next < Queue.size(); ++Next) {
    const uint32_t Depth = Depths[Queue[Next]] + 1;
    for (const CodePoint Call : Facts.Graph.callers(Queue[Next]))
      if (Depths.try_emplace(Call.Function, Depth).second)
        Queue.push_back(Call.Function);
  }
}

uint32_t Route::depthOf(FunctionId F) const {
  const auto It = Depths.find(F);
  return It == Depths.end() ? Far : It->second;
}

uint32_t Route::costAt(CodePoint P) const {
  // About as many steps as it takes to get through a function.
  constexpr uint32_t CallCost = 200;
  if (isGoal(P))
    return 0;
  uint32_t Depth = Far;
  if (Facts.Code.instr(P).Opcode == Op::Call)
    for (const FunctionId Target : Facts.Graph.targets(P))
      Depth = std::min(Depth, depthOf(Target));
  return Depth == Far ? Far : CallCost * (Depth + 1);
}

uint32_t Route::distanceFrom(CodePoint P) const {
  if (depthOf(P.Function) == Far || P.At == NoLabel)
    return Far;
  auto [It, IsNew] = Distances.try_emplace(P.Function);
  if (IsNew)
    It->second = distancesIn(Facts.Code.body(P.Function), [&](Label At) {
      return costAt({P.Function, At});
    });
  return It->second[P.At];
}

std::vector<uint32_t> distancesIn(const Body &Code,
                                  llvm::function_ref<uint32_t(Label)> CostAt) {
  std::vector<uint32_t> Distances(Code.Code.size() + 1, Route::Far);
  for (Label At = 0; At < Code.Code.size(); ++At)
    Distances[At] = CostAt(At);
  // Only a loop's jump goes backward, so few passes are needed.
  for (bool HasChanged = true; std::exchange(HasChanged, false);)
    for (Label At = Code.Code.size(); At-- > 0;) {
      const Instr &I = Code.Code[At];
      const bool GoesOn = I.Target == NoLabel && I.Opcode != Op::Return &&
                          I.Opcode != Op::Throw && I.Opcode != Op::Exit;
      for (const Label Next : {GoesOn ? At + 1 : I.Target, I.Else})
        if (Next != NoLabel && Distances[Next] != Route::Far &&
            Distances[Next] + 1 < Distances[At]) {
          Distances[At] = Distances[Next] + 1;
          HasChanged = true;
        }
    }
  return Distances;
}

} // namespace wakeproof::sites
