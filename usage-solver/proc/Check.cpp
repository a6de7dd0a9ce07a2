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
using ValueSort = unsigned;
constexpr ValueSort Number = 0;
constexpr ValueSort Object = 1;
constexpr ValueSort Thread = 2;

StringRef sortName(ValueSort Kind) {
  if (Kind == Number)
    return "a number";
  return Kind == Object ? "an object" : "a thread";
}

/// Of an action's first argument. A second one is a number.
ValueSort firstSort(Command::Sort Kind) {
  if (is_contained(
          {Command::If, Command::Cooperate, Command::Spin, Command::Limit},
          Kind))
    return Number;
  return is_contained({Command::Join, Command::Detach, Command::Suspend,
                       Command::Resume, Command::Terminate},
                      Kind)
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
  using Scope = ScopedHashTableScope<StringRef, ValueSort>;

  struct Signature {
    const Definition *Target;
    /// The other parameters' sorts follow.
    ValueSort FirstParam;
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
                             Twine(It->second.Target->Name.Where.Line));
    NumSorts += D.Params.size();
    Sorts.grow(NumSorts);
  }

  void definition(const Definition &D) {
    if (Problem)
      return;
    const Scope Parameters(Variables);
    ValueSort Next = Signatures.at(D.Name.Text).FirstParam;
    for (const Identifier &Param : D.Params) {
      if (Variables.count(Param.Text))
        fail(Param.Where, "'" + D.Name.Text + "' has two parameters called '" +
                              Param.Text + "'");
      Variables.insert(Param.Text, Next++);
    }
    process(D.Body);
  }

  void process(const Process &Commands) {
    const Scope Locals(Variables);
    for (const Command &S : Commands) {
      if (S.Kind == Command::New) {
        Variables.insert(S.Name.Text, Object);
      } else if (S.Kind == Command::Call) {
        call(S);
      } else {
        for (const auto [Index, Arg] : enumerate(S.Args))
          require(Arg, Index == 0 ? firstSort(S.Kind) : Number);
        if (!S.Name.Text.empty())
          Variables.insert(S.Name.Text, S.forks() ? Thread : Number);
        const SaveAndRestore Outer(InAtomic, S.Kind == Command::Atomic ||
                                                 (InAtomic && !S.forks()));
        process(S.Body);
        process(S.Else);
      }
    }
  }

  void call(const Command &S) {
    if (InAtomic)
      return fail(S.Where, "a call never returns, so it cannot stand in an "
                           "atomic block");
    const auto It = Signatures.find(S.Name.Text);
    if (It == Signatures.end())
      return fail(S.Where,
                  "no action or definition is called '" + S.Name.Text + "'");
    const size_t Arity = It->second.Target->Params.size();
    if (S.Args.size() != Arity)
      return fail(S.Where, "'" + S.Name.Text + "' takes " + Twine(Arity) +
                               (Arity == 1 ? " argument" : " arguments") +
                               ", not " + Twine(S.Args.size()));
    for (const auto [Index, Arg] : enumerate(S.Args))
      require(Arg, It->second.FirstParam + Index);
  }

  void require(const Expr &E, ValueSort Needed) {
    const ValueSort Given = Sorts.findLeader(sortOf(E));
    Needed = Sorts.findLeader(Needed);
    if (Given == Needed || Given > Thread || Needed > Thread) {
      Sorts.join(Given, Needed);
      return;
    }
    const std::string Subject = E.Kind == Expr::Variable
                                    ? ("'" + E.Token.Text + "'").str()
                                    : "this expression";
    fail(E.Token.Where, Subject + " is " + sortName(Given) + ", but " +
                            sortName(Needed) + " is needed");
  }

  ValueSort sortOf(const Expr &E) {
    if (E.Kind == Expr::Self)
      return Thread;
    if (E.Kind == Expr::Variable && E.Token.Text == Outcome)
      return Number;
    if (E.Kind == Expr::Variable) {
      if (!Variables.count(E.Token.Text))
        fail(E.Token.Where, "unknown name '" + E.Token.Text + "'");
      return Variables.lookup(E.Token.Text);
    }
    if (E.Kind == Expr::Equal || E.Kind == Expr::NotEqual) {
      require(E.Operands[1], sortOf(E.Operands[0]));
      return Number;
    }
    for (const Expr &Operand : E.Operands)
      require(Operand, E.Kind == Expr::Alive ? Thread : Number);
    if (E.Kind == Expr::Divide || E.Kind == Expr::Remainder) {
      // The calculus has no way to fail, so a division must always be defined.
      const Expr &Divisor = E.Operands[1];
      if (Divisor.Kind != Expr::Integer || Divisor.Value == 0)
        fail(Divisor.Token.Where, "a divisor must be a positive integer");
    }
    return Number;
  }

  StringMap<Signature> Signatures;
  ScopedHashTable<StringRef, ValueSort> Variables;
  bool InAtomic = false;
  unsigned NumSorts = 3;
  /// A class's leader is its least member, so the named sorts lead theirs.
  IntEqClasses Sorts{NumSorts};
  std::optional<std::pair<Position, std::string>> Problem;
};

} // namespace

Error check(const Program &P, StringRef File) { return Checker().run(P, File); }

} // namespace wakeproof::proc
