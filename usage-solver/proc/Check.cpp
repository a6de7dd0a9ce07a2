#include "usage-solver/proc/Check.h"

#include "llvm/ADT/IntEqClasses.h"
#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/ScopedHashTable.h"
#include "llvm/ADT/StringMap.h"

#include <optional>

using namespace llvm;

namespace wakeproof::proc {
namespace {

/// Parameters declare no sort, so sorts are inferred: each is a class of a
/// union-find, and these two classes must never meet.
using Sort = unsigned;
constexpr Sort Number = 0;
constexpr Sort Object = 1;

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
        for (const Expr &Arg : S.Args)
          require(Arg, S.Is == Step::If ? Number : Object);
        process(S.Body);
        process(S.Else);
      }
    }
  }

  void call(const Step &S) {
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
    if (Given == Needed || Given > Object || Needed > Object) {
      Sorts.join(Given, Needed);
      return;
    }
    const std::string Subject = E.Is == Expr::Variable
                                    ? ("'" + E.Token.Text + "'").str()
                                    : "this expression";
    fail(E.Token.Where,
         Subject + (Given == Object ? " is an object, but a number is needed"
                                    : " is a number, but an object is needed"));
  }

  Sort sortOf(const Expr &E) {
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
      require(Operand, Number);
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
  unsigned NumSorts = 2;
  /// A class's leader is its least member, so Number and Object lead theirs.
  IntEqClasses Sorts{NumSorts};
  std::optional<std::pair<Position, std::string>> Problem;
};

} // namespace

Error check(const Program &P, StringRef File) { return Checker().run(P, File); }

} // namespace wakeproof::proc
