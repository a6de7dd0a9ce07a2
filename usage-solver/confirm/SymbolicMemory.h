/// \file
/// Reads, writes and assumptions in a World, and the log that records them.
///
/// A cell that is read for the first time holds an unknown, limited to what the
/// project's initializers and stores can give. A second read gives the same.

#ifndef WAKEPROOF_USAGE_SOLVER_CONFIRM_SYMBOLICMEMORY_H
#define WAKEPROOF_USAGE_SOLVER_CONFIRM_SYMBOLICMEMORY_H

#include "usage-solver/confirm/World.h"
#include "usage-solver/typing/TypedProject.h"

namespace wakeproof::sites {

class SymbolicMemory {
public:
  explicit SymbolicMemory(const TypedProject &Typed);

  /// Forgets the log, and with it every World.
  void clear() { Entries.resize(1); }
  LogIndex log(World &W, ThreadIndex T, LogEntry::Sort Kind,
               TermId Object = NoTerm, TermId Value = NoTerm,
               unsigned Other = 0);
  const LogEntry &entry(LogIndex Index) const { return Entries[Index]; }
  /// The run that led to \p W, from its start.
  std::vector<LogIndex> history(const World &W) const;
  /// Where a message about the thread's next step would point.
  CodePoint siteOf(const SymbolicThread &Thread) const;

  /// \p Value, or what it is tied to.
  TermId resolve(const World &W, TermId Value) const;
  /// The same, for a value that is about to be used as an address.
  TermId follow(World &W, TermId Pointer) const;
  /// A value that this execution of the thread's instruction makes.
  TermId fresh(World &W, ThreadIndex T, TermKind Kind,
               TermId Inner = NoTerm) const;

  TermId load(World &W, ThreadIndex T, TermId Address);
  void store(World &W, ThreadIndex T, TermId Address, TermId Value);
  /// Makes the cells at and below \p Address unknown.
  void havoc(World &W, ThreadIndex T, TermId Address);
  /// Makes the cells unknown for which \p Selects holds.
  void havocIf(World &W, ThreadIndex T,
               llvm::function_ref<bool(TermId)> Selects);

  /// The functions that may change the shared cell at \p Address. Null if none
  /// does, or if the cell belongs to an object that the run has made.
  const llvm::BitVector *writersOf(TermId Address);

  /// Each returns false if the run cannot go on.
  bool assume(World &W, ThreadIndex T, TermId Condition, bool Holds,
              ir::Label NotTaken);
  bool limit(World &W, ThreadIndex T, TermId Value, Interval Range);

  /// What messages call an unknown that is no variable's value.
  void describe(TermId Unknown, std::string Text) {
    Descriptions[Unknown] = std::move(Text);
  }
  llvm::StringRef descriptionOf(TermId Unknown) const;
  /// Notes that \p Unknown is the result of code of the project's that changes
  /// something, and that was not followed.
  void markComputed(TermId Unknown) { Computed.insert(Unknown); }
  bool isComputed(TermId Unknown) const { return Computed.contains(Unknown); }
  /// The same, for a value that comes from outside the program.
  void markInput(TermId Unknown) { Inputs.insert(Unknown); }
  bool isInput(TermId Unknown) const { return Inputs.contains(Unknown); }

private:
  TermId initialValue(World &W, ThreadIndex T, TermId Address);
  void limitToStoredValues(World &W, ThreadIndex T, TermId Address,
                           TermId Value);
  bool tie(World &W, TermId A, TermId B) const;

  const TypedProject &Typed;
  const ProjectFacts &Facts;
  Terms &Table;
  std::vector<LogEntry> Entries{LogEntry()};
  llvm::DenseMap<TermId, std::string> Descriptions;
  llvm::DenseMap<TermId, const llvm::BitVector *> Writers;
  llvm::DenseSet<TermId> Computed, Inputs;
};

/// Whether \p T is a value that a run does not know, and may tie to another.
bool isUnknown(const Terms &Table, TermId T);

} // namespace wakeproof::sites

#endif
