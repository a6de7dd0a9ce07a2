#include "checks/wording/Values.h"

#include "checks/wording/Names.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/StringExtras.h"

using namespace llvm;

namespace wakeproof {
namespace {

bool startsWithWord(StringRef Text, std::initializer_list<StringRef> Words) {
  return is_contained(Words, Text.take_while(isIdentifierChar));
}

/// What is assigned, compared or stored, if \p After follows a name.
StringRef operandIn(StringRef After) {
  for (const StringRef Operator :
       {"==", "!=", "=", "{", "(", ".store(", ".exchange("})
    if (After.consume_front(Operator))
      return After.ltrim();
  return "";
}

/// The enumerator in a line such as `state = State::Done;`.
StringRef enumeratorStored(StringRef Line, StringRef Name) {
  const size_t At = findWord(Line, Name);
  if (At == StringRef::npos || findWord(Line, Name, At + 1) != StringRef::npos)
    return "";
  StringRef After = Line.substr(At + Name.size()).ltrim();
  if (!After.consume_front("=") && !After.consume_front(".store("))
    return "";
  After = After.ltrim();
  const StringRef Word =
      After.take_while([](char C) { return isIdentifierChar(C) || C == ':'; });
  const StringRef Rest = After.substr(Word.size());
  if (Word.size() < 2 || Rest.empty() || !StringRef(";,)").contains(Rest[0]))
    return "";
  const bool LooksConstant = Word.contains("::") || isUpper(Word[0]) ||
                             (Word[0] == 'k' && isUpper(Word[1]));
  return LooksConstant ? Word : "";
}

} // namespace

ValueWords::ValueWords(const Witness &W, Sources &Files) : W(W), Files(Files) {
  for (const ScheduleStep &Step : W.Schedule)
    FileNames.insert(Step.Place.File);
  for (const StuckThread &Stuck : W.Stuck)
    FileNames.insert(Stuck.Place.File);
}

std::optional<ValueWords::Kind> ValueWords::kindAt(StringRef Before,
                                                   StringRef After) {
  for (const StringRef Type : {"bool", "<bool>", "atomic_flag"})
    if (Before.ends_with(Type))
      return Kind::Flag;
  for (const StringRef Type : {"int", "size_t", "unsigned", "long", "<int>"})
    if (Before.ends_with(Type))
      return Kind::Number;
  if (startsWithWord(operandIn(After), {"true", "false"}))
    return Kind::Flag;
  if (startsWithWord(operandIn(After), {"nullptr", "NULL"}))
    return Kind::Pointer;
  if (After.consume_front(".") &&
      startsWithWord(After, {"empty", "size", "push", "push_back", "emplace",
                             "emplace_back", "insert"}))
    return Kind::Container;
  return std::nullopt;
}

ValueWords::Kind ValueWords::kindOf(const std::string &Object) const {
  auto [Known, IsNew] = Kinds.try_emplace(Object, Kind::Number);
  if (!IsNew)
    return Known->second;
  const StringRef Name = identifierOf(Object);
  for (const std::string &File : FileNames) {
    const StringRef Text = Files.text(File).value_or("");
    for (size_t At = findWord(Text, Name); At != StringRef::npos;
         At = findWord(Text, Name, At + 1))
      if (const std::optional<Kind> Inferred =
              kindAt(Text.take_front(At).rtrim(),
                     Text.substr(At + Name.size()).ltrim()))
        return Known->second = *Inferred;
  }
  for (const ScheduleStep &Step : W.Schedule)
    if (Step.Object == Object && Step.Value == "set")
      return Known->second = Kind::Pointer;
  return Kind::Number;
}

bool ValueWords::isContainer(const std::string &Object) const {
  return kindOf(Object) == Kind::Container;
}

bool ValueWords::isFlag(const std::string &Object) const {
  return kindOf(Object) == Kind::Flag;
}

std::string ValueWords::state(const std::string &Object,
                              const std::string &Value) const {
  switch (kindOf(Object)) {
  case Kind::Flag:
    if (Value == "0" || Value == "1")
      return Value == "0" ? "false" : "true";
    return Value;
  case Kind::Container:
    if (Value == "set")
      return "non-empty";
    return Value == "0" ? "empty" : "of size " + Value;
  case Kind::Pointer:
    return Value == "0" ? "null" : "non-null";
  case Kind::Number:
    break;
  }
  for (const ScheduleStep &Step : W.Schedule) {
    if (Step.Kind != Action::Write || Step.Object != Object ||
        Step.Value != Value)
      continue;
    const StringRef Name = enumeratorStored(
        Files.line(Step.Place.File, Step.Place.Line).value_or(""),
        identifierOf(Object));
    if (!Name.empty())
      return Name.str();
  }
  return Value;
}

} // namespace wakeproof
