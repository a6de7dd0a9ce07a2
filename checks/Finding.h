/// \file
/// A witness put into words.

#ifndef WAKEPROOF_CHECKS_FINDING_H
#define WAKEPROOF_CHECKS_FINDING_H

#include "usage-solver/Result.h"

#include <string>
#include <vector>

namespace wakeproof {

/// A numbered line of the schedule that people read.
struct ScheduleNote {
  /// An index into Witness::Threads.
  unsigned Thread = 0;
  /// A clause that starts with the thread's name, without the number.
  std::string Text;
  SourcePlace Place;
  /// How many steps of the witness have run once this one has.
  unsigned StepsDone = 0;
  /// It says where the thread stays for ever.
  bool IsFinal = false;
  /// It belongs to the part that repeats for ever.
  bool Repeats = false;
};

struct Note {
  std::string Text;
  SourcePlace Place;
};

struct BlockedThread {
  std::string Thread;
  /// Such as "waits to lock 'm'". Empty if it commits a misuse or a leak.
  std::string Awaits;
  /// The innermost line outside the library, which may lie in a wrapper.
  SourcePlace Place;
};

/// A statement without which there would be no fault.
struct FaultPart {
  SourcePlace Place;
  /// Each is empty where it is not known.
  std::string Function;
  std::string Object;
};

/// Replaces Length bytes at Place, which lie on one line.
struct Edit {
  SourcePlace Place;
  unsigned Length = 0;
  std::string Replacement;
};

struct Fix {
  std::string Description;
  /// In the order of their places. They do not overlap.
  std::vector<Edit> Edits;
};

struct Finding {
  Fault Check = Fault::LostWakeup;
  std::string Entry;
  std::string Message;
  SourcePlace Place;
  std::vector<ScheduleNote> Schedule;
  std::vector<BlockedThread> Blocked;
  /// How the blamed thread got to Place, where that helps.
  std::vector<Note> Context;
  /// What the schedule takes the state at its start to be.
  std::vector<Note> Assumes;
  /// What to change, and where.
  Note Advice;
  /// They depend neither on the schedule nor on the analysis that found it.
  std::vector<FaultPart> Parts;
  /// Stays the same when lines move or the checkout does.
  std::string Fingerprint;
  /// What baselines of version 1 call each witness of this cause.
  std::vector<std::string> FormerFingerprints;
  /// Only a repair that ReportOptions::ConfirmFix accepted.
  std::optional<Fix> Repair;
  Witness Evidence;
};

/// All notes as a compiler shows them: the numbered schedule, what it
/// assumes, the context, and the advice last.
std::vector<Note> notesOf(const Finding &F);

} // namespace wakeproof

#endif
