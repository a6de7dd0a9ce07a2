#include "petri/proof/Spacer.h"

using namespace llvm;

namespace wakeproof::petri {

SpacerAnswer runSpacer(Smt &Z3, const Net &N, const Formula &Bad,
                       ArrayRef<Formula> Known) {
  z3::context &C = Z3.context();
  z3::fixedpoint Engine(C);
  z3::params Settings(C);
  Settings.set("engine", "spacer");
  // These would rewrite the one predicate, whose invariant we want to read.
  for (const char *Rewrite :
       {"xform.slice", "xform.inline_linear", "xform.inline_eager"})
    Settings.set(Rewrite, false);
  Engine.set(Settings);

  z3::expr_vector Tokens(C), Start(C), Facts(C);
  z3::sort_vector Sorts(C);
  for (size_t P = 0; P != N.Places.size(); ++P) {
    Tokens.push_back(Z3.tokens()[int(P)]);
    Start.push_back(C.int_val(N.Places[P].Tokens));
    Sorts.push_back(C.int_sort());
    Facts.push_back(Tokens.back() >= 0);
  }
  for (const Formula &F : Known)
    Facts.push_back(Z3.encode(F));
  z3::func_decl Reached = C.function("reached", Sorts, C.bool_sort());
  z3::func_decl Fails = C.function("fails", 0, nullptr, C.bool_sort());
  Engine.register_relation(Reached);
  Engine.register_relation(Fails);

  auto AddRule = [&](z3::expr Rule) {
    Engine.add_rule(Rule, C.str_symbol(""));
  };
  auto AddStep = [&](const Formula &Guard, const z3::expr &Head) {
    AddRule(z3::forall(
        Tokens,
        z3::implies(Reached(Tokens) && z3::mk_and(Facts) && Z3.encode(Guard),
                    Head)));
  };
  AddRule(Reached(Start));
  for (const Transition &T : N.Transitions) {
    z3::expr_vector Before(C), After(C);
    for (const Change &OnPlace : effectOf(T)) {
      Before.push_back(Tokens[int(OnPlace.Place)]);
      After.push_back(Before.back() + C.int_val(OnPlace.Tokens));
    }
    AddStep(Formula::enabled(T), Reached(Tokens).substitute(Before, After));
  }
  AddStep(Bad, Fails());

  SpacerAnswer Answer{z3::unknown, C.bool_val(true)};
  if (!Z3.grantRest())
    return Answer;
  z3::expr Query = Fails();
  try {
    Answer.Reachable = Engine.query(Query);
  } catch (const z3::exception &) {
    // This is how Spacer reports that it ran out of resources.
    Z3.account(Engine.statistics());
    if (Z3.hasResources())
      throw;
  }
  Z3.account(Engine.statistics());
  if (Answer.Reachable == z3::unsat)
    Answer.Invariant = Engine.get_cover_delta(-1, Reached).substitute(Tokens);
  return Answer;
}

} // namespace wakeproof::petri
