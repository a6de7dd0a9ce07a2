#include "analyzer/models/ApiTable.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/StringExtras.h"

#include <vector>

using namespace llvm;

namespace wakeproof {

/// Each is a function __wakeproof__effect_NAME in include/runtime.h.
static constexpr StringLiteral Effects[] = {"lock",
                                            "lock-shared",
                                            "lock-recursive",
                                            "try-lock",
                                            "try-lock-shared",
                                            "try-lock-recursive",
                                            "unlock",
                                            "wait",
                                            "timed-wait",
                                            "notify",
                                            "notify-all",
                                            "yield",
                                            "suspend",
                                            "resume",
                                            "terminate",
                                            "is-alive",
                                            "join",
                                            "detach",
                                            "atomic-begin",
                                            "atomic-end",
                                            "cooperate",
                                            "await",
                                            "generate",
                                            "ignore"};

bool ApiModel::needsObject() const {
  return !is_contained<StringRef>(
      {"yield", "atomic-begin", "atomic-end", "cooperate", "ignore"}, Effect);
}

bool ApiModel::needsThread() const {
  return is_contained<StringRef>(
      {"suspend", "resume", "terminate", "is-alive", "join", "detach"}, Effect);
}

bool ApiModel::needsMutex() const {
  return Effect == "wait" || Effect == "timed-wait";
}

static Error refuse(StringRef Function, const Twine &Why) {
  return createStringError("the model of '" + Function + "' " + Why);
}

static Error parsePosition(StringRef Function, StringRef Key, StringRef Text,
                           std::optional<int> &Position) {
  if (Text.empty())
    return Error::success();
  int Index = ApiModel::This;
  if (Text != "this" && (Text.getAsInteger(10, Index) || Index < 0))
    return refuse(Function, "has '" + Text + "' as its " + Key +
                                "; write 'this', or an argument's position "
                                "from 0");
  Position = Index;
  return Error::success();
}

Error ApiTable::add(StringRef Function, StringRef Effect, StringRef Object,
                    StringRef Mutex, StringRef Success) {
  Function = Function.trim();
  Function.consume_front("::");
  if (Function.empty())
    return createStringError("a model needs the name of a function");
  if (!Function.contains("operator") &&
      Function.find_first_of("<>() ") != StringRef::npos)
    return refuse(Function, "must be named without parameters or template "
                            "arguments, as in 'base::Mutex::Lock'");
  if (!is_contained(Effects, Effect))
    return refuse(Function, "has the unknown effect '" + Effect +
                                "'; the effects are " +
                                join(ArrayRef(Effects), ", "));

  ApiModel Model{Effect.str()};
  if (Error E = parsePosition(Function, "object", Object, Model.Object))
    return E;
  if (Error E = parsePosition(Function, "mutex", Mutex, Model.Mutex))
    return E;
  if (Model.Mutex && !Model.needsMutex())
    return refuse(Function, "names a mutex, which only a wait has; name the "
                            "lock as its object");
  if (!Success.empty()) {
    int64_t Value = Success == "true";
    if (Success != "true" && Success != "false" &&
        Success.getAsInteger(10, Value))
      return refuse(Function, "has '" + Success +
                                  "' as its success; write an integer, "
                                  "'true' or 'false'");
    Model.Success = Value;
  } else if (Effect == "is-alive") {
    Model.Success = 1;
  }
  if (!Models.try_emplace(Function, std::move(Model)).second)
    return refuse(Function, "is given twice");
  return Error::success();
}

const ApiModel *ApiTable::find(StringRef Function) const {
  auto It = Models.find(Function);
  return It == Models.end() ? nullptr : &It->second;
}

std::string ApiTable::fingerprint() const {
  auto Spell = [](auto Value) { return Value ? std::to_string(*Value) : "-"; };
  std::vector<std::string> Lines;
  for (const auto &[Name, Model] : Models)
    Lines.push_back(join_items(" ", Name, Model.Effect, Spell(Model.Object),
                               Spell(Model.Mutex), Spell(Model.Success)));
  sort(Lines);
  return join(Lines, "\n");
}

} // namespace wakeproof
