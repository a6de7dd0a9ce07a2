#include "usage-solver/ir/Upgrade.h"

using namespace llvm;

namespace wakeproof::ir {
namespace {

uint8_t fieldFlagsByName(StringRef Field) {
  if (Field == ElementsField)
    return ArrayElements;
  if (Field == DynamicClassField)
    return HiddenField | DynamicClass;
  return fieldDisplayName(Field).empty() ? HiddenField : 0;
}

uint32_t functionFlagsByName(StringRef Name, StringRef Shown, uint32_t Flags) {
  if ((Flags & Library) &&
      (Name.starts_with("main.start@") || Name.contains(".client.") ||
       Name.ends_with(".callback")))
    return Synthetic;
  // These destroy an array, or a variable at exit.
  if (Name.ends_with(".destroy") || Shown.starts_with("~"))
    return Destructor;

  uint32_t Result = 0;
  const auto [Owner, Member] = Shown.split("::");
  if (Member.starts_with("~"))
    Result = Destructor | Method;
  else if (!Member.empty() && Member == Owner)
    Result = Constructor | Method;
  // A name with internal linkage ends in that of its file, and so does main's.
  if (!(Flags & Library) && !Name.starts_with("main@") &&
      !Name.ends_with(".initialize") && !Name.ends_with(".register") &&
      (Name.contains('@') || Shown == "lambda"))
    Result |= Internal;
  return Result;
}

} // namespace

void upgradeFromVersion1(Module &M) {
  for (Function &F : M.Functions) {
    F.Flags |= functionFlagsByName(M.Symbols[F.Name], M.Symbols[F.DisplayName],
                                   F.Flags);
    for (Instr &I : F.Code) {
      if (I.Opcode == Op::Field)
        I.Mode |= fieldFlagsByName(M.Symbols[I.Name]);
      else if (I.Opcode == Op::Store && M.Symbols[I.Name] == "throw")
        I.Mode |= StartsThrow;
    }
  }
}

} // namespace wakeproof::ir
