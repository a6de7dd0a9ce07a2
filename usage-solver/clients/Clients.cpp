#include "usage-solver/clients/Clients.h"

#include "usage-solver/clients/Harness.h"
#include "usage-solver/slice/Relevance.h"
#include "usage-solver/verdict/Summary.h"

#include "llvm/Support/FormatVariadic.h"

namespace wakeproof {

using namespace ir;

namespace {

struct Shape {
  int64_t Threads;
  int64_t Calls;
};
/// From the smallest up.
constexpr std::array<Shape, 6> Shapes = {
    {{1, 1}, {1, 2}, {2, 1}, {3, 1}, {2, 2}, {3, 2}}};
/// Each client gets this part of an entry's budget.
constexpr uint64_t SharesOfBudget = 10;

/// A slice for some of the methods.
struct Trial {
  Trial(ModuleView &View, const Entry &E, llvm::ArrayRef<Symbol> Methods)
      : Code(slice(View, addClientHarness(View, E, Methods), false)),
        Of(Code, Entry::Client) {}

  /// Whether anything but the harness synchronizes, or polls.
  bool synchronizes() const {
    return llvm::any_of(Code.Code, [](const Statement &S) {
      return S.Routine != 0 &&
             (wakeproof::synchronizes(S.Is) || S.Is == Op::OnceBegin ||
              (S.Is == Op::Load && (S.Mode & Polled)));
    });
  }

  Program Code;
  Subject Of;
};

class ClientJudge {
public:
  ClientJudge(ModuleView &View, const Entry &E, const SolverOptions &Options,
              EntryResult &Result)
      : View(View), E(E), Options(Options), Result(Result),
        Budget(std::max<uint64_t>(Options.MaxMarkings / SharesOfBudget, 1)),
        Methods(E.Methods) {}

  void run() {
    reslice();
    if (!Current->synchronizes())
      return Result.Entry.clear();
    if (Current->Code.Unseen)
      dropMethodsThatLeak();
    const size_t Before = Methods.size();
    if (!dropUnusableMethods())
      return Result.Entry.clear();
    if (Methods.size() != Before)
      reslice();
    if (!Current->synchronizes() && !LeftOut)
      return Result.Entry.clear();
    if (!Current->synchronizes())
      return conclude(Result, LeftOut);
    search();
  }

private:
  void reslice() { Current = std::make_unique<Trial>(View, E, Methods); }

  void leaveOut(Symbol Method, const Caveat &Why) {
    llvm::erase(Methods, Method);
    ++NumLeftOut;
    keepWorse(LeftOut, Why);
  }

  /// One method that hands the object to unseen code must not blind us to all.
  void dropMethodsThatLeak() {
    if (Trial(View, E, {}).Code.Unseen)
      return;
    std::vector<Symbol> Suspects;
    for (const Symbol Method : E.Methods) {
      const Trial Alone(View, E, Method);
      if (Alone.Code.Unseen)
        leaveOut(Method, *Alone.Code.Unseen);
      else if (Alone.Code.CallsUnseenCode)
        Suspects.push_back(Method);
    }
    reslice();
    // One method may give away what only another synchronizes on.
    if (const std::optional<Caveat> Why = Current->Code.Unseen) {
      for (const Symbol Method : Suspects)
        leaveOut(Method, *Why);
      reslice();
    }
  }

  /// Calls each method once. False if the class itself is a guard.
  bool dropUnusableMethods() {
    Inquiry Probe(Current->Of, {1, 1});
    Probe.pursue(Budget);
    const Exploration &Run = Probe.exploration();
    llvm::SetVector<Symbol> Holding, NeedsLock, Releasing;
    for (const EdgeId Id : Run.firedEdges()) {
      const Edge &Did = Run.Usages.edge(Id);
      if (Did.ReturnsHolding)
        Holding.insert(Did.ReturnsHolding);
      Releasing.insert(Did.ReleasesIn.begin(), Did.ReleasesIn.end());
      if (!llvm::is_contained(Methods, Did.During))
        continue;
      if (Did.Ends == Ending::Misuse &&
          (Did.Misuse == MisuseKind::UnlockWithoutLock ||
           Did.Misuse == MisuseKind::WaitWithoutLock))
        NeedsLock.insert(Did.During);
      else if (Did.Limit && Did.Limit->Limit == Verdict::Unknown)
        leaveOut(Did.During, *Did.Limit);
    }
    if (llvm::any_of(E.Constructors,
                     [&](Symbol C) { return Holding.contains(C); }))
      return false;
    // A method leaks if it lets go on some paths, and no other method can.
    llvm::erase_if(Methods, [&](Symbol Method) {
      return NeedsLock.contains(Method) ||
             (Holding.contains(Method) &&
              (!NeedsLock.empty() || !Releasing.contains(Method)));
    });
    return true;
  }

  void search() {
    std::optional<Caveat> Worst;
    std::optional<Shape> Largest;
    for (const Shape &Size : Shapes) {
      Inquiry Client(Current->Of, {Size.Threads, Size.Calls});
      Client.pursue(Budget);
      collect(Client, Result);
      if (const std::optional<Caveat> Limit = Client.worstCaveat())
        keepWorse(Worst, *Limit);
      const bool IsLast = !Client.Witnesses.empty() || !Client.isComplete() ||
                          Methods.empty() || &Size == &Shapes.back();
      if (Client.isComplete())
        Largest = Size;
      if (IsLast) {
        inspect(Client, Options, Result);
        break;
      }
    }
    if (!Largest)
      keepWorse(Worst, {Verdict::Unknown, pastBudget(Budget)});
    else if (!Worst || Worst->Limit != Verdict::Unknown)
      Worst = bounds(*Largest, Worst);
    conclude(Result, Worst);
  }

  Caveat bounds(Shape Largest, const std::optional<Caveat> &Other) const {
    Caveat All{Verdict::Bounded,
               llvm::formatv(
                   "clients of up to {0} {1}, each making up to {2} {3}",
                   Largest.Threads, Largest.Threads == 1 ? "thread" : "threads",
                   Largest.Calls, Largest.Calls == 1 ? "call" : "calls")};
    if (LeftOut) {
      All.Reason +=
          llvm::formatv("; without {0} of {1} methods, because {2}", NumLeftOut,
                        E.Methods.size(), LeftOut->Reason);
      All.Place = LeftOut->Place;
    } else if (Other) {
      All.Reason += "; " + Other->Reason;
      All.Place = Other->Place;
    }
    return All;
  }

  ModuleView &View;
  const Entry &E;
  const SolverOptions &Options;
  EntryResult &Result;
  uint64_t Budget;
  std::vector<Symbol> Methods;
  std::unique_ptr<Trial> Current;
  /// Why the first of the methods that cannot be followed cannot.
  std::optional<Caveat> LeftOut;
  unsigned NumLeftOut = 0;
};

} // namespace

void solveClients(ModuleView &View, const Entry &E,
                  const SolverOptions &Options, EntryResult &Result) {
  ClientJudge(View, E, Options, Result).run();
}

} // namespace wakeproof
