#include "usage-solver/clients/Clients.h"

#include "usage-solver/Budgets.h"
#include "usage-solver/clients/ClientSlice.h"
#include "usage-solver/clients/LockingProtocol.h"
#include "usage-solver/verdict/Conclusion.h"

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

class ClientJudge {
public:
  ClientJudge(ModuleView &View, const Entry &E, const SolverOptions &Options,
              EntryResult &Result)
      : View(View), E(E), Options(Options), Result(Result) {}

  /// None if there is nothing to judge.
  std::optional<Caveat> run() {
    auto All = std::make_unique<ClientSlice>(View, E, E.Methods, Options);
    if (!All->synchronizes())
      return std::nullopt;
    collectCode(All->Code, Result);
    CanJoin = All->clientsCanJoin();
    std::unique_ptr<ClientSlice> Seen = withoutLeaks(*All);
    if (!Seen)
      return judge(std::move(All));
    const std::optional<Caveat> Limit = judge(std::move(Seen));
    // Unseen code cannot undo a lock cycle, so those are still worth a look.
    if (Result.Witnesses.empty() && All->Code.Code.size() <= budget::LargeSlice)
      judge(std::move(All));
    return Limit;
  }

private:
  void leaveOut(const Caveat &Why) {
    ++NumLeftOut;
    keepWorse(LeftOut, Why);
  }

  /// The slice without the methods that call unseen code, so that they do not
  /// make the verdict on the others unknown. Null if no such slice helps.
  std::unique_ptr<ClientSlice> withoutLeaks(const ClientSlice &All) {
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
    return std::make_unique<ClientSlice>(View, E, std::move(Rest), Options);
  }

  std::optional<Caveat> judge(std::unique_ptr<ClientSlice> Clients) {
    Clients->Context.ClientsCanJoin = CanJoin;
    if (Clients->Code.Code.size() > budget::HugeSlice && !Options.DumpStream)
      return tooLarge(*Clients);
    std::vector<Symbol> Usable, SetUp;
    {
      SearchDriver Probe(Clients->Context, {1, 1});
      Probe.searchUpTo(Clients->Budget / budget::ClientGrowth + 1);
      LockingProtocol Shown;
      Shown.observe(Probe.exploration());
      if (llvm::any_of(Clients->Methods,
                       [&](Symbol M) { return Shown.isInDoubt(M); })) {
        SearchDriver Twice(Clients->Context, {1, 2});
        Twice.searchUpTo(Clients->Budget / budget::ClientGrowth + 1);
        Shown.observeLater(Twice.exploration());
      }
      if (Shown.isGuard(E))
        return std::nullopt;
      for (const Symbol Method : Clients->Methods)
        if (const Caveat *Why = Shown.whyUnfollowed(Method))
          leaveOut(*Why);
        else if (Shown.setsUp(Method))
          SetUp.push_back(Method);
        else if (!Shown.locksOnPurpose(Method))
          Usable.push_back(Method);
    }
    if (Usable != Clients->Methods)
      Clients = std::make_unique<ClientSlice>(View, E, std::move(Usable),
                                              Options, SetUp);
    Clients->Context.ClientsCanJoin = CanJoin;
    return Clients->synchronizes() ? search(*Clients) : LeftOut;
  }

  Caveat tooLarge(const ClientSlice &Clients) {
    Result.StoppedEarly = true;
    return {Verdict::Unknown,
            llvm::formatv("its slice of {0} statements is too large for a "
                          "synthesized client; "
                          "its sites have verdicts of their own",
                          Clients.Code.Code.size())};
  }

  Caveat search(ClientSlice &Clients) {
    std::optional<Caveat> Worst;
    std::optional<Shape> Largest;
    uint64_t Left = Clients.Budget;
    for (const Shape &Size : Shapes) {
      SearchDriver Client(Clients.Context, {Size.Threads, Size.Calls});
      // Most faults need two threads, so smaller clients get only a part of the
      // budget.
      Client.searchUpTo(
          Size.Threads < 2 ? Clients.Budget / budget::ClientGrowth + 1 : Left);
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
                           : Client.isComplete() &&
                                 Client.Cost * budget::ClientGrowth < Left;
      if (!Client.Witnesses.empty() || !IsWorthGoingOn ||
          Clients.Methods.empty() || &Size == &Shapes.back()) {
        inspect(Client, Options, Result);
        break;
      }
    }
    if (!Largest)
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
  bool CanJoin = false;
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
