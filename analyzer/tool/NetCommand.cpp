#include "analyzer/tool/NetCommand.h"

#include "analyzer/tool/Options.h"
#include "analyzer/tool/Output.h"
#include "petri/Deadlock.h"
#include "petri/Dot.h"
#include "petri/Pnml.h"
#include "petri/PrintableName.h"

#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/MemoryBuffer.h"

using namespace llvm;
using namespace wakeproof;
using namespace wakeproof::petri;

namespace {

struct NetFlags {
  cl::list<std::string> Files{cl::Positional};
  cl::opt<bool> Count{"count", cl::desc("Visit and count all markings")};
  cl::opt<bool> Live{
      "live", cl::desc("Ask whether every transition can always fire again")};
  cl::opt<bool> Witness{"witness",
                        cl::desc("Show the firings that lead there")};
  cl::opt<bool> Stats{"stats", cl::desc("Show the markings and bytes stored")};
  cl::opt<bool> Dot{"dot", cl::desc("Only draw the net, for Graphviz")};
  cl::opt<unsigned> Bound{"bound", cl::value_desc("N"),
                          cl::init(SearchOptions().TokenBound),
                          cl::desc("Most tokens in a place (default: 65535)")};
  cl::opt<unsigned> MaxMarkings{
      "max-markings", cl::value_desc("N"),
      cl::init(SearchOptions().MaxMarkings),
      cl::desc("Most markings to store (default: 100000000)")};
  cl::opt<unsigned> MaxMemory{
      "max-memory", cl::value_desc("MIB"),
      cl::init(SearchOptions().MaxBytes >> 20),
      cl::desc("Most memory for stored markings (default: 4096)")};
  cl::opt<unsigned> ProofLimit{
      "proof-limit", cl::value_desc("N"),
      cl::init(ProofOptions().ResourceLimit),
      cl::desc("Most work for a proof, in Z3's units (default: 4000000)")};
  cl::list<std::string> Without{
      "without", cl::value_desc("PARTS"), cl::CommaSeparated,
      cl::desc("Switch off any of packing, incremental, stubborn,\n"
               "structural and proof")};

  Expected<DeadlockOptions> options() const;
};

Expected<DeadlockOptions> NetFlags::options() const {
  if (Files.size() != 1)
    return createStringError("'wakeproof net' takes one PNML file");
  if (Bound == 0 || MaxMarkings == 0 || MaxMemory == 0)
    return createStringError(
        "--bound, --max-markings and --max-memory must be at least 1");
  DeadlockOptions Options;
  SearchOptions &Search = Options.Search;
  Search.TokenBound = Bound;
  Search.MaxMarkings = MaxMarkings;
  Search.MaxBytes = size_t(MaxMemory) << 20;
  Search.Witnesses = Witness;
  Options.Proof.ResourceLimit = ProofLimit;
  if (Count)
    Search.StubbornSets = Search.StopAtDeadlock = Options.StructuralReductions =
        false;

  const std::pair<StringRef, bool *> Parts[] = {
      {"packing", &Search.PackMarkings},
      {"incremental", &Search.IncrementalEnabledness},
      {"stubborn", &Search.StubbornSets},
      {"structural", &Options.StructuralReductions},
      {"proof", &Options.Prove}};
  for (const std::string &Name : Without) {
    const auto *Part =
        find_if(Parts, [&](const auto &P) { return P.first == Name; });
    if (Part == std::end(Parts))
      return createStringError("unknown value '" + Name +
                               "' for --without; the valid ones are " +
                               join(make_first_range(Parts), ", "));
    *Part->second = false;
  }
  return Options;
}

/// Answers one question about one net, and gives the exit status.
class NetQuery {
public:
  NetQuery(const Net &N, const NetFlags &Flags, const DeadlockOptions &Options)
      : N(N), Flags(Flags), Options(Options) {}

  int askDeadlock() const;
  int askLiveness() const;

private:
  void printWitness(ArrayRef<TransitionId> Witness) const;
  void printFigures(const Coverage &Searched) const;
  std::string whyIncomplete(const Coverage &Searched) const;
  int leaveOpen(const Twine &Why) const {
    outs().flush();
    return fail(createStringError(Flags.Files[0] + ": " + Why));
  }

  const Net &N;
  const NetFlags &Flags;
  const DeadlockOptions &Options;
};

void NetQuery::printWitness(ArrayRef<TransitionId> Witness) const {
  outs() << "witness: " << Witness.size()
         << (Witness.size() == 1 ? " firing\n" : " firings\n");
  for (TransitionId T : Witness)
    outs() << "  " << printableName(N.Transitions[T].Name) << '\n';
  Marking Reached = initialMarking(N);
  if (!fire(N, Witness, Reached))
    report_fatal_error("the witness does not replay");
  outs() << "reaches:\n";
  for (auto [P, Tokens] : zip_equal(N.Places, Reached))
    if (Tokens != 0)
      outs() << "  " << printableName(P.Name) << " = " << Tokens << '\n';
}

void NetQuery::printFigures(const Coverage &Searched) const {
  if (Flags.Count)
    outs() << "markings: " << (Searched.isComplete() ? "" : "more than ")
           << Searched.Markings << '\n';
  if (Flags.Stats)
    outs() << "stored: " << Searched.Markings << "\nbytes: " << Searched.Bytes
           << '\n';
}

std::string NetQuery::whyIncomplete(const Coverage &Searched) const {
  SmallVector<std::string, 2> Reasons;
  if (Searched.PassedBound)
    Reasons.push_back(
        "place '" + printableName(N.Places[*Searched.PassedBound].Name) +
        "' passes the bound of " + utostr(Flags.Bound) + " tokens (--bound)");
  if (Searched.OutOfBudget)
    Reasons.push_back("the search ran past its budget after " +
                      utostr(Searched.Markings) + " markings (" +
                      (Searched.Bytes < Options.Search.MaxBytes
                           ? "--max-markings)"
                           : "--max-memory)"));
  return join(Reasons, ", and ");
}

int NetQuery::askDeadlock() const {
  DeadlockAnswer Answer = decideDeadlock(N, Options);
  bool Found = Answer.Verdict == DeadlockAnswer::Yes;
  bool Open = Answer.Verdict == DeadlockAnswer::Unknown;
  StringRef Decided = Found ? "yes" : "no";
  outs() << "deadlock: " << (Open ? "unknown" : Decided) << '\n';
  printFigures(Answer.Searched);
  if (Answer.Proof && Answer.Proof->isProved())
    outs() << "proved by: " << Answer.Proof->Explanation << '\n';
  if (Answer.Witness)
    printWitness(*Answer.Witness);
  else if (Found && Flags.Witness)
    outs() << "witness: too long to show\n";

  if (Open && Answer.Proof)
    return leaveOpen(
        whyIncomplete(Answer.Searched) + "; " +
        (Answer.Proof->Outcome == ProofResult::Refuted
             ? "a deadlock seems to lie beyond"
             : "no proof: " + printableName(Answer.Proof->Explanation)));
  if (Open || (Flags.Count && !Answer.Searched.isComplete()))
    return leaveOpen(whyIncomplete(Answer.Searched));
  return Found;
}

int NetQuery::askLiveness() const {
  ComponentSearch Search = findTerminalComponents(N, Options.Search);
  auto Lacking = find_if(Search.Components, [&](const TerminalComponent &C) {
    return C.Live.size() != N.Transitions.size();
  });
  bool Found = Lacking != Search.Components.end();
  StringRef Otherwise = Search.isComplete() ? "yes" : "unknown";
  outs() << "live: " << (Found ? "no" : Otherwise) << '\n';
  printFigures(Search);
  if (Found) {
    outs() << "never again:\n";
    for (auto [Id, T] : enumerate(N.Transitions))
      if (!std::binary_search(Lacking->Live.begin(), Lacking->Live.end(), Id))
        outs() << "  " << printableName(T.Name) << '\n';
    if (Flags.Witness)
      printWitness(Lacking->Witness);
  }
  if (!Search.isComplete() && (!Found || Flags.Count))
    return leaveOpen(whyIncomplete(Search));
  return Found;
}

Expected<Net> readNet(const std::string &File) {
  ErrorOr<std::unique_ptr<MemoryBuffer>> Text =
      MemoryBuffer::getFileOrSTDIN(File);
  if (!Text)
    return createStringError(File + ": " + Text.getError().message());
  return readPnml(**Text);
}

} // namespace

int wakeproof::runNetCommand(ArrayRef<const char *> Args) {
  CommandLine Line;
  NetFlags Flags;
  if (std::optional<int> Status = Line.parse(
          Args,
          "Usage: wakeproof net [OPTIONS] MODEL.pnml\n\n"
          "Tells whether a Petri net can reach a marking that enables no "
          "transition.\n",
          "  wakeproof net --witness philosophers.pnml\n"
          "  wakeproof net --count kanban.pnml\n"))
    return *Status;
  Expected<DeadlockOptions> Options = Flags.options();
  if (!Options)
    return fail(Options.takeError());
  Expected<Net> N = readNet(Flags.Files[0]);
  if (!N)
    return fail(N.takeError());
  if (Flags.Dot) {
    writeDot(*N, outs());
    return 0;
  }
  NetQuery Ask(*N, Flags, *Options);
  return Flags.Live ? Ask.askLiveness() : Ask.askDeadlock();
}
