#include "usage-solver/confirm/PathSolver.h"

#include "usage-solver/Budgets.h"

#include "llvm/ADT/IntEqClasses.h"
#include "llvm/ADT/STLExtras.h"

#include <z3++.h>

namespace wakeproof::sites {

using ir::BinaryOp;

struct PathSolver::Translator {
  explicit Translator(const Terms &Table) : Table(Table) {}

  z3::expr word(int64_t N) { return Context.bv_val(N, 64); }
  z3::expr truth(const z3::expr &Holds) {
    return z3::ite(Holds, word(1), word(0));
  }
  z3::expr binary(BinaryOp Operator, const z3::expr &A, const z3::expr &B);
  z3::expr translate(TermId T);
  bool check(llvm::ArrayRef<TermId> Conditions);

  const Terms &Table;
  z3::context Context;
  std::map<TermId, z3::expr> Known;
};

z3::expr PathSolver::Translator::binary(BinaryOp Operator, const z3::expr &A,
                                        const z3::expr &B) {
  switch (Operator) {
  case BinaryOp::Add:
    return A + B;
  case BinaryOp::Sub:
    return A - B;
  case BinaryOp::Mul:
    return A * B;
  case BinaryOp::Div:
    return A / B;
  case BinaryOp::UDiv:
    return z3::udiv(A, B);
  case BinaryOp::Rem:
    return z3::srem(A, B);
  case BinaryOp::URem:
    return z3::urem(A, B);
  case BinaryOp::And:
    return A & B;
  case BinaryOp::Or:
    return A | B;
  case BinaryOp::Xor:
    return A ^ B;
  case BinaryOp::Shl:
    return z3::shl(A, B);
  case BinaryOp::Shr:
    return z3::ashr(A, B);
  case BinaryOp::UShr:
    return z3::lshr(A, B);
  case BinaryOp::Eq:
    return truth(A == B);
  case BinaryOp::Lt:
    return truth(A < B);
  case BinaryOp::ULt:
    return truth(z3::ult(A, B));
  default:
    llvm_unreachable("terms have no other comparison");
  }
}

z3::expr PathSolver::Translator::translate(TermId T) {
  if (const auto It = Known.find(T); It != Known.end())
    return It->second;
  // Objects lie far apart, and far from the numbers that programs count with.
  constexpr int64_t ObjectSpacing = int64_t(1) << 36;
  const Term &Whole = Table[T];
  z3::expr Result = word(Whole.Value);
  if (Whole.Kind == TermKind::Binary) {
    const z3::expr Left = translate(Whole.Left);
    Result =
        binary(static_cast<BinaryOp>(Whole.Mode), Left, translate(Whole.Right));
  } else if (Whole.Kind == TermKind::Wrap) {
    const z3::expr Low = translate(Whole.Left).extract(Whole.Value - 1, 0);
    Result = Whole.Mode ? z3::sext(Low, 64 - Whole.Value)
                        : z3::zext(Low, 64 - Whole.Value);
  } else if (Whole.Kind == TermKind::Element) {
    Result = translate(Whole.Left) + translate(Whole.Right);
  } else if (Whole.Kind == TermKind::Field &&
             !Table.isNeverNull(Table.objectOf(T))) {
    // The order of two locks' addresses is that of their objects.
    Result = translate(Whole.Left) + word(Whole.Value % 4096 + 1);
  } else if (Table.isNeverNull(T)) {
    Result = word(int64_t(T) * ObjectSpacing);
  } else if (Whole.Kind != TermKind::Integer) {
    Result = Context.constant(Context.int_symbol(T), Context.bv_sort(64));
  }
  return Known.emplace(T, Result).first->second;
}

bool PathSolver::Translator::check(llvm::ArrayRef<TermId> Conditions) {
  try {
    z3::solver Solver(Context, z3::solver::simple());
    Solver.set("rlimit", budget::PathResources);
    for (const TermId Condition : Conditions)
      Solver.add(translate(Condition) != word(0));
    return Solver.check() == z3::sat;
  } catch (const z3::exception &) {
    return false;
  }
}

PathSolver::PathSolver(const Terms &Table) : Table(Table) {}
PathSolver::~PathSolver() = default;

static void forEachUnknown(const Terms &Table, TermId T,
                           llvm::function_ref<void(TermId)> Visit) {
  const Term &Whole = Table[T];
  if (Whole.Kind == TermKind::Binary || Whole.Kind == TermKind::Wrap ||
      Whole.Kind == TermKind::Element || Whole.Kind == TermKind::Field) {
    forEachUnknown(Table, Whole.Left, Visit);
    if (Whole.Right)
      forEachUnknown(Table, Whole.Right, Visit);
  } else if (Whole.Kind != TermKind::Integer && !Table.isNeverNull(T)) {
    Visit(T);
  }
}

bool PathSolver::isSatisfiable(llvm::ArrayRef<TermId> Conditions) {
  // Conditions that share no unknown are asked apart, so answers are reused.
  llvm::IntEqClasses Parts(Conditions.size());
  llvm::DenseMap<TermId, unsigned> FirstUse;
  for (const auto [Index, Condition] : llvm::enumerate(Conditions))
    forEachUnknown(Table, Condition, [&, Index = Index](TermId Unknown) {
      Parts.join(Index, FirstUse.try_emplace(Unknown, Index).first->second);
    });
  Parts.compress();
  std::vector<std::vector<TermId>> Questions(Parts.getNumClasses());
  for (const auto [Index, Condition] : llvm::enumerate(Conditions))
    Questions[Parts[Index]].push_back(Condition);
  return llvm::all_of(Questions, [&](std::vector<TermId> &Question) {
    llvm::sort(Question);
    Question.erase(llvm::unique(Question), Question.end());
    const auto [It, IsNew] = Answers.try_emplace(Question);
    if (IsNew && !Z3)
      Z3 = std::make_unique<Translator>(Table);
    return IsNew ? It->second = Z3->check(Question) : It->second;
  });
}

} // namespace wakeproof::sites
