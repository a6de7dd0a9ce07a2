#include "test/unit/calculus/Program.h"

#include <algorithm>

namespace wakeproof::calculus {
namespace {

std::string variable(int Index) { return {"xyz"[Index]}; }

/// Adds the bodies that the term calls to Bodies.
std::string textOf(const Program &P, int Index, const std::string &N,
                   std::vector<int> &Bodies) {
  const Term &T = P.Terms[Index];
  const auto Text = [&](int Part) { return textOf(P, Part, N, Bodies); };
  const auto Prefix = [&](const std::string &Action) {
    return P.Terms[T.Next].Kind == Term::Done ? Action
                                              : Action + "." + Text(T.Next);
  };
  const auto If = [&](const std::string &Condition) {
    const std::string Then = Text(T.Next);
    return "(if " + Condition + " then " + Then + " else " + Text(T.Other) +
           ")";
  };
  const std::string X = variable(T.Variable);
  switch (T.Kind) {
  case Term::Done:
    return "done";
  case Term::Acq:
    return Prefix("acq(" + X + ")");
  case Term::Rel:
    return Prefix("rel(" + X + ")");
  case Term::Wait:
    return Prefix("wait(" + X + ")");
  case Term::Notify:
    return Prefix("notify(" + X + ")");
  case Term::NotifyAll:
    return Prefix("notifyAll(" + X + ")");
  case Term::Idle:
    return Prefix("idle");
  case Term::Yield:
    return Prefix("yield");
  case Term::New:
    return "new " + X + " in " + Text(T.Next);
  case Term::Fork: {
    const std::string Child = Text(T.Other);
    return "fork{" + Child + "} " + Text(T.Next);
  }
  case Term::IfFree:
    return If("*");
  case Term::IfConstant:
    return If(std::to_string(T.Number));
  case Term::IfPositive:
    return If(N + " > 0");
  case Term::IfSame:
    return If(X + " == " + variable(T.Number));
  case Term::Call:
    break;
  }
  if (std::ranges::count(Bodies, T.Next) == 0)
    Bodies.push_back(T.Next);
  std::string Call = "D" + std::to_string(T.Next) + "(";
  for (const int Arg : T.Args)
    Call += variable(Arg) + ", ";
  if (T.Number >= 0)
    return Call + std::to_string(T.Number) + ")";
  return Call + N + (T.Number == Term::Keep ? ")" : " - 1)");
}

/// The term with one step less; an acq may take a rel with it.
std::vector<Program> simplifications(const Program &P, size_t Index) {
  const Term &T = P.Terms[Index];
  std::vector<Program> Result;
  for (const int Part : {0, T.Kind == Term::Call ? 0 : T.Next, T.Other})
    Result.emplace_back(P).Terms[Index] = P.Terms[Part];
  if (T.Kind != Term::Acq)
    return Result;
  for (size_t Other = 0; Other < P.Terms.size(); ++Other) {
    if (P.Terms[Other].Kind != Term::Rel)
      continue;
    std::vector<Term> &Terms = Result.emplace_back(P).Terms;
    Terms[Other] = Terms[Terms[Other].Next];
    Terms[Index] = Terms[T.Next];
  }
  return Result;
}

} // namespace

std::string Program::text() const {
  std::vector<int> Bodies;
  const std::string Start = textOf(*this, Main, "0", Bodies);
  std::string Text;
  for (size_t Printed = 0; Printed < Bodies.size(); ++Printed) {
    const int Body = Bodies[Printed];
    Text += "def D" + std::to_string(Body) +
            "(x, y, z, n) = " + textOf(*this, Body, "n", Bodies) + "\n";
  }
  return Text + "main = new x in new y in new z in " + Start + "\n";
}

Program shrink(Program P, const std::function<bool(const Program &)> &Fails) {
  for (size_t Before = 0, Size = P.text().size(); Size != Before;) {
    Before = Size;
    for (size_t Index = P.Terms.size() - 1; Index > 0; --Index)
      for (const Program &Candidate : simplifications(P, Index))
        if (Candidate.text().size() < Size && Fails(Candidate)) {
          P = Candidate;
          Size = P.text().size();
          break;
        }
  }
  return P;
}

} // namespace wakeproof::calculus
