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
constexpr std::array<Shape, 7> Shapes = {
    {{0, 0}, {1, 1}, {1, 2}, {2, 1}, {3, 1}, {2, 2}, {3, 2}}};
/// A project has many classes, so each gets only this part of the budget.
constexpr uint64_t SharesOfBudget = 12;
/// The next larger client costs at least about this many times as much.
constexpr uint64_t Growth = 4;
/// A slice of more statements gets less of the budget in proportion. Its
/// clients are too large to finish, and what can be found in them is found
/// early.
constexpr uint64_t LargeSlice = 4000;

/// The clients that call some of the methods.
class Trial {
public:
  Trial(ModuleView &View, const Entry &E, std::vector<Symbol> Methods,
        const SolverOptions &Options)
      : Methods(std::move(Methods)),
        Code(slice(View, addClientHarness(View, E, this->Methods),
                   !Options.Policy.isAny())),
        Of(Code, Entry::Client, Options.Policy),
        Budget(1 + Options.MaxMarkings / SharesOfBudget * LargeSlice /
                       std::max(LargeSlice, Code.Code.size())) {}

  /// Whether anything but the harness synchronizes, or polls.
  bool synchronizes() const {
    return llvm::any_of(Code.Code, [](const Statement &S) {
      return S.Routine != 0 &&
             (wakeproof::synchronizes(S.Is) || S.Is == Op::OnceBegin ||
              (S.Is == Op::Load && (S.Mode & Polled)));
    });
  }

  const std::vector<Symbol> Methods;
  const Program Code;
  Subject Of;
  const uint64_t Budget;
};

/// What calling each method once shows about how the class is meant to be used.
struct Manners {
  explicit Manners(const Exploration &Run) {
    for (const EdgeId Id : Run.firedEdges()) {
      const Edge &Did = Run.Usages.edge(Id);
      Holding.insert(Did.ReturnsHolding);
      Releasing.insert(Did.ReleasesIn.begin(), Did.ReleasesIn.end());
      if (Did.Ends == Ending::Misuse &&
          (Did.Misuse == MisuseKind::UnlockWithoutLock ||
           Did.Misuse == MisuseKind::WaitWithoutLock))
        NeedingLock.insert(Did.During);
      else if (Did.Limit && Did.Limit->Limit == Verdict::Unknown)
        Unfollowed.try_emplace(Did.During, *Did.Limit);
    }
  }

  /// A method that returns with a lock leaks it only if it lets go on some
  /// paths, and no other method can.
  bool locksOnPurpose(Symbol Method) const {
    return NeedingLock.contains(Method) ||
           (Holding.contains(Method) &&
            (!NeedingLock.empty() || !Releasing.contains(Method)));
  }

  bool neverLetsGo(Symbol Method) const {
    return Holding.contains(Method) && !Releasing.contains(Method);
  }

  /// A method that fails on a new object may let go only after another call.
  /// But if a second method does that, then that is how the lock is given back.
  void reconsider(const Manners &Later) {
    if (Later.NeedingLock.empty() &&
        llvm::all_of(Later.Releasing, [&](Symbol Method) {
          return Releasing.contains(Method) || Holding.contains(Method);
        }))
      Releasing.insert(Later.Releasing.begin(), Later.Releasing.end());
  }

  llvm::DenseSet<Symbol> Holding, Releasing, NeedingLock;
  llvm::DenseMap<Symbol, Caveat> Unfollowed;
};

class ClientJudge {
public:
  ClientJudge(ModuleView &View, const Entry &E, const SolverOptions &Options,
              EntryResult &Result)
      : View(View), E(E), Options(Options), Result(Result) {}

  /// None if there is nothing to judge.
  std::optional<Caveat> run() {
    auto All = std::make_unique<Trial>(View, E, E.Methods, Options);
    if (!All->synchronizes())
      return std::nullopt;
    std::unique_ptr<Trial> Seen = withoutLeaks(*All);
    if (!Seen)
      return judge(std::move(All));
    const std::optional<Caveat> Limit = judge(std::move(Seen));
    // Unseen code cannot undo a lock cycle, so those are still worth a look.
    if (Result.Witnesses.empty() && All->Code.Code.size() <= LargeSlice)
      judge(std::move(All));
    return Limit;
  }

private:
  void leaveOut(const Caveat &Why) {
    ++NumLeftOut;
    keepWorse(LeftOut, Why);
  }

  /// One method that hands the object to unseen code must not blind us to all.
  std::unique_ptr<Trial> withoutLeaks(const Trial &All) {
    auto Leaks = [&](Symbol Call) {
      return All.Code.CallUnseenCode.contains(Call);
    };
    if (llvm::any_of(E.Constructors, Leaks) || llvm::none_of(E.Methods, Leaks))
      return nullptr;
    std::vector<Symbol> Rest;
    for (const Symbol Method : E.Methods)
      if (Leaks(Method))
        leaveOut(*All.Code.Unseen);
      else
        Rest.push_back(Method);
    return std::make_unique<Trial>(View, E, std::move(Rest), Options);
  }

  std::optional<Caveat> judge(std::unique_ptr<Trial> Clients) {
    std::vector<Symbol> Usable;
    {
      Inquiry Probe(Clients->Of, {1, 1});
      Probe.pursue(Clients->Budget / Growth + 1);
      Manners Shown(Probe.exploration());
      if (Shown.NeedingLock.empty() &&
          llvm::any_of(Clients->Methods,
                       [&](Symbol M) { return Shown.neverLetsGo(M); })) {
        Inquiry Twice(Clients->Of, {1, 2});
        Twice.pursue(Clients->Budget / Growth + 1);
        Shown.reconsider(Manners(Twice.exploration()));
      }
      // A guard's lock is its owner's business.
      if (llvm::any_of(E.Constructors,
                       [&](Symbol C) { return Shown.Holding.contains(C); }))
        return std::nullopt;
      for (const Symbol Method : Clients->Methods)
        if (const auto It = Shown.Unfollowed.find(Method);
            It != Shown.Unfollowed.end())
          leaveOut(It->second);
        else if (!Shown.locksOnPurpose(Method))
          Usable.push_back(Method);
    }
    if (Usable != Clients->Methods)
      Clients = std::make_unique<Trial>(View, E, std::move(Usable), Options);
    return Clients->synchronizes() ? search(*Clients) : LeftOut;
  }

  Caveat search(Trial &Clients) {
    std::optional<Caveat> Worst;
    std::optional<Shape> Largest;
    uint64_t Left = Clients.Budget;
    for (const Shape &Size : Shapes) {
      Inquiry Client(Clients.Of, {Size.Threads, Size.Calls});
      // One thread is no test, so it may not use up what two will need.
      Client.pursue(Size.Threads < 2 ? Clients.Budget / Growth + 1 : Left);
      Left -= std::min(Left - 1, Client.Cost);
      collect(Client, Result);
      // What limits the client without calls limits the next one too.
      if (const std::optional<Caveat> Limit = Client.worstCaveat();
          Limit && (Size.Threads > 0 || Clients.Methods.empty()))
        keepWorse(Worst, *Limit);
      if (Client.isComplete())
        Largest = Size;
      const bool IsWorthGoingOn =
          Size.Threads < 2 ? Client.isComplete() || Size.Calls == 2
                           : Client.isComplete() && Client.Cost * Growth < Left;
      if (!Client.Witnesses.empty() || !IsWorthGoingOn ||
          Clients.Methods.empty() || &Size == &Shapes.back()) {
        inspect(Client, Options, Result);
        break;
      }
    }
    if (!Largest || (Largest->Threads == 0 && !Clients.Methods.empty()))
      keepWorse(Worst, {Verdict::Unknown, pastBudget(Clients.Budget)});
    if (Worst && Worst->Limit == Verdict::Unknown)
      return *Worst;
    return bounds(Largest.value_or(Shapes.front()), Worst);
  }

  Caveat bounds(Shape Largest, const std::optional<Caveat> &Other) const {
    Caveat All{Verdict::Bounded,
               llvm::formatv(
                   "clients of up to {0} {1}, each making up to {2} {3}",
                   Largest.Threads, Largest.Threads == 1 ? "thread" : "threads",
                   Largest.Calls, Largest.Calls == 1 ? "call" : "calls")};
    if (Largest.Threads == 0)
      All.Reason = "a client that only constructs and destroys it";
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
  /// Why the first of the methods that cannot be followed cannot.
  std::optional<Caveat> LeftOut;
  unsigned NumLeftOut = 0;
};

} // namespace

void solveClients(ModuleView &View, const Entry &E,
                  const SolverOptions &Options, EntryResult &Result) {
  const std::optional<Caveat> Limit =
      ClientJudge(View, E, Options, Result).run();
  if (Limit || !Result.Witnesses.empty())
    conclude(Result, Limit);
  else
    Result.Entry.clear();
}

} // namespace wakeproof
