#include "analyzer/driver/Solving.h"

#include "analyzer/driver/EntryCache.h"
#include "analyzer/driver/Paths.h"
#include "analyzer/driver/Record.h"
#include "analyzer/driver/Workers.h"
#include "checks/ResultJson.h"
#include "usage-solver/ir/Link.h"
#include "usage-solver/ir/Summary.h"
#include "usage-solver/ir/Text.h"
#include "usage-solver/sites/SiteAnalysis.h"

#include <deque>
#include <set>

using namespace llvm;
using namespace wakeproof;

namespace {

/// The binding stops compiling when the options gain a member. Add it to the
/// key if it can change a verdict.
std::string keyOf(const SolverOptions &Options) {
  const auto &[Strict, MaxMarkings, Reduce, Policy, Fairness, ExplainSchedulers,
               ChecksCallbacks, Dump, DumpStream] = Options;
  return makeRecord({Strict ? "strict" : "", std::to_string(MaxMarkings),
                     Reduce ? "reduce" : "", nameOf(Policy),
                     Fairness ? nameOf(*Fairness) : "",
                     std::string(ExplainSchedulers ? "explain" : "") +
                         (ChecksCallbacks ? "callbacks" : "")});
}

std::optional<std::vector<EntryResult>> cachedResults(const Cache *Store,
                                                      StringRef Key) {
  if (auto Text = Store ? Store->load(Key) : std::nullopt)
    return expectedToOptional(parseResults(*Text));
  return std::nullopt;
}

class Solving {
public:
  Solving(const SolveOptions &Options, const RunOptions &Run)
      : Options(Options), Run(Run), Store(isDumping() ? nullptr : Run.Store),
        Pool(isDumping() ? 0 : Run.Processes, Run.Limits) {}

  void solveProgram(const ir::Module &M, bool HasClients) {
    std::vector<const ir::Entry *> Entries = pickEntries(M, HasClients);
    if (Entries.empty() || dumpsSites())
      return;
    Reach Graph(M);
    BitVector Focus = focusIn(M);
    Progress Line(shown(), "checking", Entries.size());
    for (auto [Index, E] : enumerate(Entries)) {
      BitVector Reached = Graph.of(*E);
      if (!Options.Focus.empty() && !Reached.anyCommon(Focus))
        continue;
      if (startEntry(M, *E, Graph, Reached))
        Line.show(Index, M.Symbols[E->Name]);
    }
  }

  void solveSites(const ir::Module &M, sites::Coverage Covers) {
    // A site's verdict is about all schedules.
    if ((isDumping() && !dumpsSites()) || !Options.Solver.Policy.isAny() ||
        any_of(
            M.Entries,
            [](const ir::Entry &E) { return E.Kind == ir::Entry::Process; }) ||
        !takesNextJob())
      return;
    Task &T = Tasks.emplace_back();
    T.IsOfSites = true;
    T.IsRunning = true;
    Pool.start(
        [&] {
          return serializeResults(
              sites::analyzeSites(M, Covers, Options.Solver));
        },
        [&T](Expected<std::string> Text) { receive(T, std::move(Text)); });
  }

  Outcome finish() {
    awaitLastJobs();
    Outcome Result;
    for (Task &T : Tasks) {
      if (T.Crash)
        Result.Failures.push_back(std::move(*T.Crash));
      // A class that turned out to touch no synchronization has no name.
      if (!T.Result.Entry.empty() || !T.Result.Sites.empty())
        Result.Results.push_back(std::move(T.Result));
    }
    return Result;
  }

private:
  struct Task {
    EntryResult Result;
    std::optional<Failure> Crash;
    bool IsOfSites = false;
    bool IsRunning = false;
  };

  ProgressStyle shown() const {
    return isDumping() ? ProgressStyle::None : Run.Shows;
  }

  /// The last search is often the longest, so the line must outlast it.
  void awaitLastJobs() {
    const auto IsRunning = [](const Task &T) { return T.IsRunning; };
    Progress Line(shown() == ProgressStyle::Line ? ProgressStyle::Line
                                                 : ProgressStyle::None,
                  "checking", Tasks.size());
    while (const size_t Left = count_if(Tasks, IsRunning)) {
      const Task &Oldest = *find_if(Tasks, IsRunning);
      Line.show(Tasks.size() - Left,
                Oldest.IsOfSites ? "the sites" : Oldest.Result.Entry.c_str());
      Pool.awaitOne();
    }
  }

  bool isDumping() const { return Options.Solver.Dump != Stage::None; }

  bool dumpsSites() const {
    return Options.Solver.Dump == Stage::Types ||
           Options.Solver.Dump == Stage::LockOrder;
  }
  bool takesNextJob() {
    return NumJobs++ % Options.Share.Count + 1 == Options.Share.Index;
  }

  static SourcePlace placeOf(const ir::Module &M, const ir::Entry &E) {
    return {M.Symbols[E.Loc.File].str(), E.Loc.Line, E.Loc.Column};
  }

  std::vector<const ir::Entry *> pickEntries(const ir::Module &M,
                                             bool HasClients) {
    std::vector<const ir::Entry *> Entries;
    for (const ir::Entry &E : M.Entries) {
      SourcePlace Place = placeOf(M, E);
      // A class is checked in the first program that has it.
      if (E.Kind == ir::Entry::Client &&
          !(HasClients && Clients.emplace(M.Symbols[E.Name], Place).second))
        continue;
      if (Options.Settings && Options.Settings->excludes(
                                  absolutePath(Place.File, Options.SourceRoot)))
        continue;
      if (takesNextJob())
        Entries.push_back(&E);
    }
    return Entries;
  }

  BitVector focusIn(const ir::Module &M) const {
    BitVector Focus(M.Symbols.size());
    for (const std::string &File : Options.Focus) {
      StringRef Name = relativePath(File, Options.SourceRoot);
      for (ir::Symbol S = 0; S < M.Symbols.size(); ++S)
        if (M.Symbols[S] == Name)
          Focus.set(S);
    }
    return Focus;
  }

  /// False if the cache knows the result.
  bool startEntry(const ir::Module &M, const ir::Entry &E, Reach &Graph,
                  const BitVector &Reached) {
    Task &T = Tasks.emplace_back();
    std::optional<EntryCache> Slot;
    if (Store)
      Slot.emplace(*Store, keyOf(Options.Solver), M, Graph, E, Reached);
    if (std::optional<EntryResult> Known = Slot ? Slot->load() : std::nullopt) {
      T.Result = std::move(*Known);
      return false;
    }
    T.Result.Entry = M.Symbols[E.Name];
    T.Result.EntryPlace = placeOf(M, E);
    T.IsRunning = true;
    Pool.start(
        [&] {
          ir::Module Part = Graph.extract(E, Reached);
          EntryResult Result =
              solve(Part, Part.Entries.front(), Options.Solver);
          if (Slot)
            Slot->store(Result);
          return serializeResults(Result);
        },
        [&T](Expected<std::string> Text) { receive(T, std::move(Text)); });
    return true;
  }

  static void receive(Task &T, Expected<std::string> Text) {
    T.IsRunning = false;
    if (!Text)
      T.Result.Reason = "the analysis " + toString(Text.takeError());
    else if (auto Results = parseResults(*Text); !Results)
      T.Result.Reason =
          "the analysis gave a faulty result: " + toString(Results.takeError());
    else {
      T.Result = std::move(Results->front());
      return;
    }
    if (T.IsOfSites) {
      T.Crash = {"", "wakeproof: error: for the sites, " + T.Result.Reason};
      return;
    }
    const SourcePlace &Place = T.Result.EntryPlace;
    T.Result.Outcome = Verdict::Unknown;
    T.Result.ReasonPlace = Place;
    T.Crash = {Place.File, Place.File + ": error: for '" + T.Result.Entry +
                               "', " + T.Result.Reason};
  }

  const SolveOptions &Options;
  const RunOptions &Run;
  const Cache *Store;
  std::set<std::pair<std::string, SourcePlace>> Clients;
  size_t NumJobs = 0;
  /// Jobs that are under way refer to theirs.
  std::deque<Task> Tasks;
  Workers Pool;
};

} // namespace

Outcome wakeproof::solveModules(ArrayRef<const ir::Module *> Modules,
                                const SolveOptions &Options,
                                const RunOptions &Run) {
  Solving Work(Options, Run);
  for (const ProgramPlan &Plan : planPrograms(Modules, Options.Scope)) {
    if (Plan.Modules.empty() || (Options.IRStream && !Plan.HasEntries))
      continue;
    std::vector<const ir::Module *> Parts;
    Parts.reserve(Plan.Modules.size());
    for (size_t Index : Plan.Modules)
      Parts.push_back(Modules[Index]);
    if (Run.Shows == ProgressStyle::Log)
      errs() << "linking " << Parts.size() << " of " << Modules.size()
             << " files\n";
    ir::Module Linked = ir::link(Parts);
    if (Options.IRStream) {
      ir::print(Linked, *Options.IRStream);
      continue;
    }
    if (Plan.HasSites)
      Work.solveSites(Linked, Options.Scope == Extent::Project
                                  ? sites::Coverage::Project
                              : Plan.HasClients ? sites::Coverage::Files
                                                : sites::Coverage::Program);
    if (Plan.HasEntries)
      Work.solveProgram(Linked, Plan.HasClients);
  }
  return Work.finish();
}

std::string wakeproof::questionDigest(ArrayRef<Unit> Units,
                                      const SolveOptions &Options) {
  std::string Question = makeRecord(
      {Options.Scope == Extent::Project ? "project" : "program",
       keyOf(Options.Solver),
       Options.Settings ? makeRecord(Options.Settings->Exclude) : ""});
  for (const Unit &U : Units)
    Question += digestOf(U.Summary);
  return digestOf(Question);
}

Outcome wakeproof::solveUnits(ArrayRef<Unit> Units, const SolveOptions &Options,
                              const RunOptions &Run) {
  if (Units.empty())
    return {.IsVacuous = true};
  bool Prints = Options.IRStream || Options.Solver.Dump != Stage::None;
  const Cache *Store = Prints ? nullptr : Run.Store;
  std::string Key;
  if (Store)
    Key = makeRecord({"run", questionDigest(Units, Options), Options.SourceRoot,
                      makeRecord(Options.Focus),
                      Options.Settings ? Options.Settings->Path : "",
                      std::to_string(Options.Share.Index),
                      std::to_string(Options.Share.Count)});
  if (auto Known = cachedResults(Store, Key))
    return {std::move(*Known), {}};

  std::deque<ir::Module> Owned;
  std::vector<const ir::Module *> Modules;
  std::vector<Failure> Unreadable;
  for (const Unit &U : Units) {
    if (Expected<ir::Module> M = ir::readSummary(U.Summary, U.File))
      Modules.push_back(&Owned.emplace_back(std::move(*M)));
    else
      Unreadable.push_back({U.File, toString(M.takeError())});
  }
  Outcome Result = solveModules(Modules, Options, Run);
  append_range(Result.Failures, Unreadable);
  if (Store && Result.Failures.empty())
    Store->store(Key, serializeResults(Result.Results));
  return Result;
}
