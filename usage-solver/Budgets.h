/// \file
/// Every limit on the solver's effort, each with its reason. All count work and
/// none counts time, so a result is the same on every machine.
///
/// Invariant: running into a limit may cost time or weaken a verdict to bounded
/// or unknown. It never turns a fault into a proof.

#ifndef WAKEPROOF_USAGE_SOLVER_BUDGETS_H
#define WAKEPROOF_USAGE_SOLVER_BUDGETS_H

#include <cstddef>
#include <cstdint>

namespace wakeproof::budget {

// Slicing.

/// Past this many instructions no callee gets a copy for its call, so that the
/// alias analysis stays near the size of the program.
constexpr uint32_t CopiedInstructions = 120'000;
/// A function of the user's is copied for each call if it has at most this many
/// instructions. That is meant to cover accessors and wrappers.
constexpr size_t SmallFunction = 48;
/// Copies of the user's functions nest at most this deep, since their number
/// grows exponentially with the depth.
constexpr unsigned NestedUserCopies = 3;
/// A slice of more statements is computed again without the bytes of buffers,
/// which bring in all encoding, hashing and logging.
constexpr size_t SliceWithBytes = 12'000;
/// A call graph of this many instructions is sliced without bytes at once, to
/// save the first attempt.
constexpr size_t GraphWithBytes = 8 * SliceWithBytes;
/// An assertion is kept if it is at most this many operations away from values
/// that the slice has anyway. The bound also ends cycles of definitions.
constexpr unsigned AssertionDepth = 6;
/// A loop's condition is traced through this many copies to a constant. The
/// bound also ends cycles of copies.
constexpr unsigned ConstantCopies = 4;

// One step of a thread.

/// After this many statements a step ends at the next loop, so that a thread
/// that only computes lets the search go on.
constexpr uint32_t LongStep = 4000;
/// After this many statements a step ends even if it meets no loop.
constexpr uint32_t LongestStep = 4 * LongStep;
/// An indivisible section cannot be cut, so after this many statements it is
/// taken not to end.
constexpr uint32_t LongestSection = LongStep * LongStep;
/// After this many acts a step ends at the next loop, since each edge stores
/// its acts.
constexpr size_t ActsPerStep = 256;
/// A step is run once for each combination of its choices. Ending it after this
/// many lets equal states merge again.
constexpr size_t ChoicesPerStep = 3;
/// A counter above this value is forgotten in a loop that only a guess ends,
/// since it would give new states for ever.
constexpr int64_t GuessedRounds = 128;
/// A step goes round a counted loop this often before it tries to skip the
/// rest. Short loops are quicker to run.
constexpr unsigned RoundsBeforeSkipping = 4;
/// Calls nest at most this deep, so that recursion has finitely many states.
constexpr size_t Frames = 400;
/// At most this many objects of one allocation site are shared at a time.
/// Finding a free name takes time linear in their number.
constexpr uint32_t SharedObjectsPerSite = 4096;
/// At most this many named threads of one fork run at a time. Finding a free
/// name takes time linear in their number.
constexpr uint32_t NamedThreadsPerFork = 1024;
/// Longer texts are not followed, so that a text that keeps growing has
/// finitely many values.
constexpr size_t TextSize = 256;
/// An integer up to this size may be added to an address as a tag or an
/// alignment. It is the size of a page.
constexpr int64_t AddressTag = 4096;

// Inputs.

/// A range of at most this many values is tried in full, which is exact and
/// still cheap.
constexpr uint64_t FewValues = 8;
/// An input with more derived inputs and ancestors than this is sampled
/// instead, since a loop could derive new ones for ever.
constexpr uint64_t DerivedInputs = 8;
/// A derived input of at most this many values, such as a flag, is split at
/// once. A test would split it anyway.
constexpr uint64_t VeryFewValues = 3;
/// An input that must be a definite number, such as a count, is tried at this
/// many small values. Each multiplies the markings.
constexpr int64_t SampledValues = 3;
/// When a count-down is folded, an upper bound of at least this is widened to
/// the greatest integer, so that all rounds have one state.
constexpr int64_t FoldedInputBound = 1 << 10;
/// Values up to this far from a bound are tried before Z3 is asked, since most
/// conditions hold for one of them.
constexpr int64_t ExampleDistance = 64;
/// The limit for one question, in Z3's own units. Unlike a time limit, it gives
/// the same answer on every machine.
constexpr unsigned Z3Resources = 500'000;
/// A synthesized client gets one of this many shares of that limit, since a
/// project has many classes and their inputs are made up.
constexpr unsigned Z3SharesForClients = 16;
/// After this many questions that Z3 could not answer, it is not asked again:
/// each has cost the whole limit.
constexpr unsigned Z3Failures = 2;
/// Z3 is asked at most this many questions for a program, since its time is not
/// charged to the search.
constexpr unsigned Z3Questions = 64;

// The search.

/// The size of one search unless the user gives another. It bounds an entry's
/// time and memory.
constexpr uint64_t DefaultMarkings = 500'000;
/// A run with more live threads is cut off, since each firing copies the
/// marking.
constexpr size_t Threads = 20'000;
/// A firing is charged one statement for this many tokens, so that large
/// markings use the budget up sooner.
constexpr size_t TokensPerStatement = 6;
/// Running this many statements is charged as one marking, which takes about as
/// long.
constexpr uint64_t StatementsPerMarking = 150;
/// A search of fewer markings makes no depth-first dives. It is over before
/// they would pay.
constexpr uint64_t DivesFrom = 2000;
/// A round makes at most this many dives, so that short ones do not go on for
/// ever.
constexpr unsigned DivesPerRound = 64;
/// Dives get one of this many shares of a round. The rest is breadth first,
/// which keeps witnesses short.
constexpr uint64_t DiveShares = 8;
/// The markings of the first round. It is short, to learn cheaply where threads
/// race and which need names.
constexpr uint64_t FirstRound = 256;
/// Each round is this many times as large as the last, so that judging all
/// rounds costs a constant factor.
constexpr uint64_t RoundGrowth = 2;
/// Rounds grow faster for starvation, where each is searched for fair cycles
/// once for every thread.
constexpr uint64_t StarvationRoundGrowth = 4;
/// A search that has a witness stops at this many markings, since the verdict
/// can no longer change.
constexpr uint64_t EnoughWithFinding = 30'000;
/// All restarts together may cost this many budgets, so that a program that
/// keeps teaching new races still ends.
constexpr uint64_t RestartFactor = 2;

// Verdicts and witnesses.

/// At most this many hangs of one cause are kept. Only the nearest becomes a
/// witness.
constexpr size_t HangsPerCause = 256;
/// A thread is run alone for this many steps to see whether it would get on. It
/// may never stop by itself.
constexpr unsigned LookAhead = 200;
/// The nested fixed point over guesses gets this many rounds, each linear in
/// the graph. After that, no guess may stand in a loop.
constexpr unsigned AttractorRounds = 32;
/// A failed check at start-up ends the program within this many steps. All
/// their choices are followed.
constexpr unsigned StepsToGiveUp = 4;
/// This many states at one wait are unpacked to find its callers. Later ones
/// mostly differ in their data only.
constexpr unsigned StatesPerWait = 256;
/// A fault is tried with up to this many preemptions. Each number costs a whole
/// search.
constexpr uint32_t Preemptions = 4;
/// A usage graph stops growing at this size, since a process may count without
/// end.
constexpr size_t UsageNodes = 100'000;
/// A printed usage is cut after this many prefixes, since a term can be
/// exponentially larger than its automaton.
constexpr unsigned PrintedPrefixes = 600;

// Proofs.

/// A proof is tried if the search is not over after this many markings. Smaller
/// programs are quicker to search.
constexpr uint64_t BeforeProofs = 8192;
/// With this many different threads, clusters are tried first, since not even
/// that short search is quick.
constexpr unsigned ThreadsForClustersFirst = 12;
/// The first thread may take this many steps before it synchronizes. It might
/// compute for ever.
constexpr unsigned SetupSteps = 100'000;
/// The first thread may set this many cells before it synchronizes. All of them
/// are kept for the whole proof.
constexpr size_t SetupCells = 200'000;
/// A cluster's marking is charged once more for each this many tokens, since
/// its cost grows with its size.
constexpr size_t TokensPerMarking = 1000;
/// One cluster gets one of this many shares of the budget, and all together
/// this many budgets. A larger cluster gains little on the whole search.
constexpr uint64_t ClusterShares = 10;
/// A cell that has held this many numbers is taken to be a counter. Flags and
/// small enumerations hold fewer.
constexpr size_t CounterValues = 6;
/// Z3 is not asked for an invariant of a net with more edges, which it cannot
/// be expected to find.
constexpr size_t InvariantEdges = 400;

// Synthesized clients.

/// A class gets one of this many shares of the budget, since a project has many
/// classes.
constexpr uint64_t ClassShares = 12;
/// A slice of more statements gets less of the budget in proportion. Its
/// clients are too large to finish, and what can be found in them is found
/// early.
constexpr size_t LargeSlice = 4000;
/// A slice of more statements gets no client, since not even the smallest would
/// finish.
constexpr size_t HugeSlice = 8 * budget::LargeSlice;
/// The next larger client costs at least about this many times as much, so it
/// is not started with less left.
constexpr uint64_t ClientGrowth = 4;

// Facts about a whole project.

/// An address is traced through this many definitions. The bound also ends
/// cycles of copies.
constexpr unsigned DefinitionChain = 16;
/// The origins of a pointer are looked for in this many nodes. More are only
/// met where `void *` has merged much of the project.
constexpr size_t FlowNodes = 20'000;
/// A new object is traced through this many copies and calls, which covers a
/// factory over an allocation wrapper.
constexpr unsigned FactoryDepth = 8;
/// A function of at most this many instructions, its callees included, is
/// followed although it does not synchronize. That is meant to cover accessors.
constexpr uint32_t SmallInlined = 160;
/// A guard's destructor reaches its lock through at most this many calls.
constexpr unsigned GuardDepth = 3;

// Typing.

/// A function may take this many steps for each of its instructions, which
/// keeps typing linear in the code.
constexpr size_t TypingSteps = 200;
/// Paths with the same locks stay apart only while a label has fewer states.
constexpr size_t SelectorStates = 8;
/// A label has at most this many states. Real code has few sets of held locks.
constexpr size_t LockStates = 32;
/// Only numbers up to this keep paths apart, so that loops are not unrolled.
constexpr int64_t SelectorValue = 2;
/// A lock is counted up to this many levels, so that a loop comes to an end.
constexpr int LockLevels = 3;
/// A larger term becomes an unknown, so that a loop cannot grow one for ever.
constexpr unsigned TermSize = 24;
/// A state remembers this many cells and conditions, since each merge compares
/// them all.
constexpr size_t TypedCells = 32;
constexpr size_t TypedConditions = 48;
/// A usage has this many events by their paths, and the rest by their classes.
constexpr size_t UsageEvents = 32;
/// An outcome lists this many writes, beside those to guards.
constexpr size_t UsageWrites = 8;
/// An event has this many conditions, since each call evaluates them again.
constexpr size_t GuardTerms = 6;
/// A longer path means little to callers, and counts by its class.
constexpr unsigned ExportedPath = 10;
/// The events of more targets of one call count by their classes.
constexpr size_t ExactTargets = 8;
/// A callback that a model calls may call another, this many deep.
constexpr unsigned DeferredCalls = 3;
/// Wrappers nest at most this deep.
constexpr unsigned WrapperDepth = 5;
/// An event has at most this many fields: a mutex, a condition variable, its
/// state, and a setting or two.
constexpr size_t EventFields = 5;
/// A pointer with more origins keeps only those that some site names.
constexpr size_t PointerClasses = 8;
/// Leaks are cut off and their callers typed again this many times. One leak
/// can hide another only in a caller.
constexpr unsigned LeakRounds = 3;

// Confirming a candidate.

/// The instructions that one candidate may run, and those for its second
/// search. Each candidate has its own, so one hides no other.
constexpr size_t ConfirmSteps = 150'000;
constexpr size_t NoveltySteps = 40'000;
/// All candidates of one kind get their full budget until they have taken this
/// many steps, and so many more for each instruction of the project. After that
/// each gets less and less, down to the least.
constexpr size_t ProjectSteps = 6'000'000;
constexpr size_t StepsPerInstruction = 1;
constexpr size_t LeastSteps = 3000;
/// One question to Z3 counts as this many steps.
constexpr size_t SolverCallSteps = 2000;
/// Z3's resource units for one question, about a quarter of a second.
constexpr unsigned PathResources = 1'000'000;
/// This many paths pass each branch with the same locks, and in the second
/// search this many for each branch that is new.
constexpr unsigned PathsPerBranch = 4;
constexpr unsigned NovelPaths = 2;
/// A loop runs this many rounds, enough for a table of locks.
constexpr unsigned LoopRounds = 130;
/// Calls nest this deep, and hold one function this often.
constexpr size_t ConfirmFrames = 48;
constexpr int ConfirmRecursion = 2;
/// This many targets of one call are tried, the nearest to the goal first.
constexpr size_t ConfirmTargets = 6;
/// A thread may choose among the targets of this many calls. Each may be one
/// that the project stores, but several together seldom are.
constexpr unsigned GuessedTargets = 1;
/// A larger value becomes an unknown, which keeps Z3's questions small.
constexpr unsigned SymbolicSize = 60;
/// An assumed counter is at most this, so that it never wraps around.
constexpr int64_t CounterValue = 1 << 30;
/// So many callers of a function, so many levels up, are asked whether they
/// rule a witness out.
constexpr size_t CallersTried = 6;
constexpr unsigned CallerLevels = 3;
/// The threads of a scenario are tied to the same objects in this many tries.
constexpr unsigned TyingRounds = 4;
/// An object is assumed to be reached through at most this many pointers. One
/// that lies farther away is seldom the very one that another thread has.
constexpr unsigned TiedPointers = 3;
/// A cycle of this many locks is tried. Longer ones are rare, and need as many
/// threads at one moment.
constexpr size_t CycleLength = 3;
/// For each edge of a cycle, this many of the places that make it are tried.
constexpr size_t PlacesPerEdge = 4;
/// This many threads or notifiers are tried for a wait under a lock.
constexpr size_t PartnersTried = 8;
/// A witness lists its last so many assumptions, which are nearest to the hang.
constexpr size_t ShownAssumptions = 6;

// Monitors.

/// This many ways round a wait's loop are read for the data that it tests.
constexpr unsigned PredicatePaths = 12;
/// A change is followed up this many calls, for a notification that comes
/// later.
constexpr unsigned RoleLevels = 5;
/// This many functions that change a monitor's data are run against one wait.
constexpr size_t RolesTried = 24;
/// A waiter is started at this many points of one role, on each path.
constexpr unsigned ArrivalPoints = 3;
/// This many ways to the wait are tried at each of those points.
constexpr unsigned WaysToSleep = 4;
/// A reason names this many missing functions, so that it can still be read.
constexpr size_t MissingNamed = 20;

} // namespace wakeproof::budget

#endif
