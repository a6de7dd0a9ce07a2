#include "usage-solver/ir/OpTable.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/StringExtras.h"

#include <array>

using namespace llvm;

namespace wakeproof::ir {
namespace {

constexpr StringLiteral LockModes = "plain recursive shared";

// Summaries store these names: after renaming one, raise SummaryVersion.
constexpr OpInfo Table[] = {
    {Op::Copy, "copy", 1, 3, "", "address enclosing reference limit"},
    {Op::Binary, "binary", 2, 2,
     "add sub mul div udiv rem urem and or xor shl shr ushr eq ne lt le ult "
     "ule"},
    {Op::Wrap, "wrap", 2, 2, "", "signed"},
    {Op::Real, "real", 1, 2,
     "add sub mul div to_single from_signed from_unsigned to_integer"},
    {Op::Text, "text", 1, 3,
     "from_chars to_chars from_integer repeat concat size compare char_at "
     "substring find source"},
    {Op::Input, "input", 0, 2, "number text clock"},
    {Op::Choose, "choose", 1, 1},
    {Op::Lost, "lost", 0, 0},
    {Op::Alloc, "alloc", 0, 0},
    {Op::Field, "field", 1, 2, "", "outer hidden elements class"},
    {Op::Offset, "offset", 2, 2},
    {Op::Load, "load", 1, 1, "", "polled quiet byte"},
    {Op::Store, "store", 2, 2, "", "polled quiet byte throw"},
    {Op::Havoc, "havoc", 1, 1, "", "input bytes"},
    {Op::Expose, "expose", 1, 1},
    {Op::Lookup, "lookup", 1, 2},
    {Op::IsA, "is_a", 2, 2},
    {Op::Jump, "jump", 0, 0, "forward loop endless"},
    {Op::Branch, "branch", 1, 1},
    {Op::Call, "call", 1, AnyNumber},
    {Op::Return, "return", 0, 1},
    {Op::Throw, "throw", 0, 0},
    {Op::Exit, "exit", 0, 0, "normal abort"},
    {Op::Unsupported, "unsupported", 0, 0},
    {Op::Misuse, "misuse", 1, 1,
     "unlock_without_lock wait_without_lock notify_without_lock two_mutexes "
     "join_not_joinable detach_not_joinable join_self joinable_destroyed "
     "destroyed_under_sleeper suspend_not_active resume_not_suspended"},
    {Op::Acquire, "acquire", 1, 1, LockModes},
    {Op::TryAcquire, "try_acquire", 1, 1, LockModes},
    {Op::Release, "release", 1, 1},
    {Op::Holds, "holds", 1, 1},
    {Op::Wait, "wait", 1, 2, "", "timed calculus exact"},
    {Op::Enqueue, "enqueue", 1, 1},
    {Op::Notify, "notify", 1, 1},
    {Op::NotifyAll, "notify_all", 1, 1},
    {Op::DestroyWait, "destroy_wait", 1, 1},
    {Op::OnceBegin, "once_begin", 1, 1},
    {Op::OnceEnd, "once_end", 2, 2},
    {Op::AtomicBegin, "atomic_begin", 1, 1, "read write blocking"},
    {Op::AtomicEnd, "atomic_end", 0, 0},
    {Op::Block, "block", 1, 1,
     "future latch barrier semaphore atomic_wait stop_callback suspension "
     "event next_instant atomic_block thread_limit other"},
    {Op::Permit, "permit", 1, 1, "give take"},
    {Op::Fork, "fork", 1, AnyNumber, "", "handover may_fail"},
    {Op::Join, "join", 1, 1},
    {Op::Detach, "detach", 1, 1},
    {Op::Self, "self", 0, 0},
    {Op::Yield, "yield", 0, 0},
    {Op::Idle, "idle", 0, 0},
    {Op::Suspend, "suspend", 1, 1},
    {Op::Resume, "resume", 1, 1},
    {Op::Terminate, "terminate", 1, 2},
    {Op::IsAlive, "is_alive", 1, 1},
    {Op::LimitThreads, "limit_threads", 1, 1},
    {Op::AtomicBlock, "atomic_block", 0, 0, "end begin"},
    {Op::Cooperate, "cooperate", 0, 0},
    {Op::AwaitEvent, "await_event", 1, 2, "", "timed"},
    {Op::Generate, "generate", 1, 2, "", "next"},
    {Op::EventValue, "event_value", 2, 2},
};

SmallVector<StringRef, 24> words(StringRef List) {
  SmallVector<StringRef, 24> Words;
  List.split(Words, ' ', /*MaxSplit=*/-1, /*KeepEmpty=*/false);
  return Words;
}

std::optional<unsigned> indexOfWord(StringRef List, StringRef Word) {
  const auto Words = words(List);
  const auto *It = find(Words, Word);
  if (It == Words.end())
    return std::nullopt;
  return It - Words.begin();
}

} // namespace

bool OpInfo::allowsMode(uint8_t Mode) const {
  if (Mode == 0)
    return true;
  if (!Flags.empty())
    return Mode >> (Flags.count(' ') + 1) == 0;
  return Mode <= Modes.count(' ');
}

ArrayRef<OpInfo> allOps() { return Table; }

const OpInfo *infoOf(Op Opcode) {
  static constexpr auto Index = [] {
    std::array<const OpInfo *, 256> Result{};
    for (const OpInfo &Info : Table)
      Result[static_cast<uint8_t>(Info.Opcode)] = &Info;
    return Result;
  }();
  return Index[static_cast<uint8_t>(Opcode)];
}

std::string mnemonic(Op Opcode, uint8_t Mode) {
  const OpInfo *Info = infoOf(Opcode);
  if (!Info)
    return "op" + utostr(static_cast<uint8_t>(Opcode));
  std::string Text = Info->Name.str();
  if (!Info->allowsMode(Mode))
    return Text + "." + utostr(Mode);
  if (!Info->Modes.empty())
    return Text + "." + words(Info->Modes)[Mode].str();
  for (const auto [Bit, Flag] : enumerate(words(Info->Flags)))
    if (Mode >> Bit & 1)
      Text += "." + Flag.str();
  return Text;
}

std::optional<std::pair<Op, uint8_t>> parseMnemonic(StringRef Text) {
  SmallVector<StringRef, 4> Parts;
  Text.split(Parts, '.');
  // Stored summaries may have the name that release 0.1 gave to this op.
  if (Parts[0] == "smudge")
    Parts[0] = "havoc";
  const OpInfo *Info =
      find_if(Table, [&](const OpInfo &I) { return I.Name == Parts[0]; });
  if (Info == std::end(Table))
    return std::nullopt;
  const bool HasFlags = !Info->Flags.empty();
  if (!HasFlags && Parts.size() > 2)
    return std::nullopt;
  unsigned Mode = 0;
  for (const StringRef Part : drop_begin(Parts)) {
    const auto Index = indexOfWord(HasFlags ? Info->Flags : Info->Modes, Part);
    if (!Index)
      return std::nullopt;
    Mode |= HasFlags ? 1U << *Index : *Index;
  }
  return {{Info->Opcode, Mode}};
}

} // namespace wakeproof::ir
