#include "usage-solver/proc/Check.h"

#include "llvm/ADT/IntEqClasses.h"
#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/ScopedHashTable.h"
#include "llvm/ADT/StringMap.h"
#include "llvm/Support/SaveAndRestore.h"

#include <optional>

using namespace llvm;

namespace wakeproof::proc {
namespace {

/// Parameters declare no sort, so sorts are inferred: each is a class of a
/// union-find, and these three classes must never meet.
using Sort = unsigned;
constexpr Sort Number = 0;
constexpr Sort Object = 1;
constexpr Sort Thread = 2;

StringRef sortName(Sort Is) {
  if (Is == Number)
    return "a number";
  return Is == Object ? "an object" : "a thread";
}

/// Of an action's first argument. A second one is a number.
Sort firstSort(Step::Kind Is) {
  if (is_contained({Step::If, Step::Cooperate, Step::Spin, Step::Limit}, Is))
    return Number;
  return is_contained({Step::Join, Step::Detach, Step::Suspend, Step::Resume,
                       Step::Terminate},
                      Is)
             ? Thread
             : Object;
}

class Checker {
public:
  Error run(const Program &P, StringRef File) {
    for (const Definition &D : P.Definitions)
      declare(D);
    for (const Definition &D : P.Definitions)
      definition(D);
    process(P.Main.Body);
    if (Problem)
      return errorAt(File, Problem->first, Problem->second);
    return Error::success();
  }

private:
  using Scope = ScopedHashTableScope<StringRef, Sort>;

  struct Signature {
    const Definition *Is;
    /// The other parameters' sorts follow.
    Sort FirstParam;
  };

  void fail(Position Where, const Twine &Why) {
    if (!Problem)
      Problem.emplace(Where, Why.str());
  }

  void declare(const Definition &D) {
    const auto [It, IsNew] =
        Signatures.try_emplace(D.Name.Text, Signature{&D, NumSorts});
    if (!IsNew)
      fail(D.Name.Where, "'" + D.Name.Text + "' is already defined on line " +
                             Twine(It->second.Is->Name.Where.Line));
    NumSorts += D.Params.size();
    Sorts.grow(NumSorts);
  }

  void definition(const Definition &D) {
    if (Problem)
      return;
    const Scope Parameters(Variables);
    Sort Next = Signatures.at(D.Name.Text).FirstParam;
    for (const Identifier &Param : D.Params) {
      if (Variables.count(Param.Text))
        fail(Param.Where, "'" + D.Name.Text + "' has two parameters called '" +
                              Param.Text + "'");
      Variables.insert(Param.Text, Next++);
    }
    process(D.Body);
  }

  void process(const Process &Steps) {
    const Scope Locals(Variables);
    for (const Step &S : Steps) {
      if (S.Is == Step::New) {
        Variables.insert(S.Name.Text, Object);
      } else if (S.Is == Step::Call) {
        call(S);
      } else {
        for (const auto [Index, Arg] : enumerate(S.Args))
          require(Arg, Index == 0 ? firstSort(S.Is) : Number);
        if (!S.Name.Text.empty())
          Variables.insert(S.Name.Text, S.forks() ? Thread : Number);
        const SaveAndRestore Outer(InAtomic, S.Is == Step::Atomic ||
                                                 (InAtomic && !S.forks()));
        process(S.Body);
        process(S.Else);
      }
    }
  }

  void call(const Step &S) {
    if (InAtomic)
      return fail(S.Where, "a call never returns, so it cannot stand in an "
                           "atomic block");
    const auto It = Signatures.find(S.Name.Text);
    if (It == Signatures.end())
      return fail(S.Where,
                  "no action or definition is called '" + S.Name.Text + "'");
    const size_t Arity = It->second.Is->Params.size();
    if (S.Args.size() != Arity)
      return fail(S.Where, "'" + S.Name.Text + "' takes " + Twine(Arity) +
                               (Arity == 1 ? " argument" : " arguments") +
                               ", not " + Twine(S.Args.size()));
    for (const auto [Index, Arg] : enumerate(S.Args))
      require(Arg, It->second.FirstParam + Index);
  }

  void require(const Expr &E, Sort Needed) {
    const Sort Given = Sorts.findLeader(sortOf(E));
    Needed = Sorts.findLeader(Needed);
    if (Given == Needed || Given > Thread || Needed > Thread) {
      Sorts.join(Given, Needed);
      return;
    }
    const std::string Subject = E.Is == Expr::Variable
                                    ? ("'" + E.Token.Text + "'").str()
                                    : "this expression";
    fail(E.Token.Where, Subject + " is " + sortName(Given) + ", but " +
                            sortName(Needed) + " is needed");
  }

  Sort sortOf(const Expr &E) {
    if (E.Is == Expr::Self)
      return Thread;
    if (E.Is == Expr::Variable && E.Token.Text == Outcome)
      return Number;
    if (E.Is == Expr::Variable) {
      if (!Variables.count(E.Token.Text))
        fail(E.Token.Where, "unknown name '" + E.Token.Text + "'");
      return Variables.lookup(E.Token.Text);
    }
    if (E.Is == Expr::Equal || E.Is == Expr::NotEqual) {
      require(E.Operands[1], sortOf(E.Operands[0]));
      return Number;
    }
    for (const Expr &Operand : E.Operands)
      require(Operand, E.Is == Expr::Alive ? Thread : Number);
    if (E.Is == Expr::Divide || E.Is == Expr::Remainder) {
      // The calculus has no way to fail, so a division must always be defined.
      const Expr &Divisor = E.Operands[1];
      if (Divisor.Is != Expr::Integer || Divisor.Value == 0)
        fail(Divisor.Token.Where, "a divisor must be a positive integer");
    }
    return Number;
  }

  StringMap<Signature> Signatures;
  ScopedHashTable<StringRef, Sort> Variables;
  bool InAtomic = false;
  unsigned NumSorts = 3;
  /// A class's leader is its least member, so the named sorts lead theirs.
  IntEqClasses Sorts{NumSorts};
  std::optional<std::pair<Position, std::string>> Problem;
};

} // namespace

Error check(const Program &P, StringRef File) { return Checker().run(P, File); }

} // namespace wakeproof::proc
