#include "usage-solver/project/Project.h"

#include "usage-solver/Budgets.h"

namespace wakeproof::sites {

using namespace ir;

Project::Project(const Module &M, bool IsLibrary)
    : View(M), IsLibrary(IsLibrary), Bodies(M.Functions.size()),
      FieldFlags(M.Symbols.size()) {
  llvm::BitVector IsField(M.Symbols.size());
  for (const Function &F : M.Functions)
    for (const Instr &I : F.Code)
      if (I.Opcode == Op::Field) {
        FieldFlags[I.Name] |= I.Mode & ~Outward;
        if (I.Mode & ArrayElements)
          Elements = I.Name;
        IsField.set(I.Name);
      }
  for (const unsigned Field : IsField.set_bits())
    FieldsByOwner[View.text(Field).rsplit('.').first] += isVariableField(Field);
}

unsigned Project::numSiblings(Symbol Field) const {
  return FieldsByOwner.lookup(View.text(Field).rsplit('.').first);
}

bool Project::isModelState(Symbol Name) const {
  return View.global(Name) && View.text(Name).starts_with("__wakeproof_");
}

bool Project::isExceptionState(Symbol Name) const {
  const Global *G = View.global(Name);
  return G && G->IsThreadLocal && G->DisplayName == 0;
}

FunctionId Project::idOf(Symbol Name) const {
  const Function *F = View.function(Name);
  return F ? F - module().Functions.data() : NoFunction;
}

const Body &Project::body(FunctionId F) const {
  if (!Bodies[F])
    Bodies[F] = View.body(function(F).Name);
  return *Bodies[F];
}

bool Project::isInLoop(CodePoint P) const {
  return llvm::any_of(
      llvm::ArrayRef(body(P.Function).Code).drop_front(P.At),
      [&](const Instr &I) { return closesLoop(I) && I.Target <= P.At; });
}

FunctionId Project::directCallee(const Instr &Call) const {
  return Call.Opcode == Op::Call && Call.Args[0].Kind == Operand::Function
             ? idOf(Call.Args[0].Value)
             : NoFunction;
}

std::optional<Reg> Project::thisOf(FunctionId F) const {
  if (!hasFlag(F, Method))
    return std::nullopt;
  return hasFlag(F, ReturnsObject) ? 1 : 0;
}

llvm::StringRef Project::parameterName(FunctionId F, Reg R) const {
  const std::vector<Instr> &Code = function(F).Code;
  for (const auto [At, I] : llvm::enumerate(Code))
    if (At > 0 && I.Opcode == Op::Store && I.Args[1] == Operand::reg(R) &&
        Code[At - 1].Opcode == Op::Alloc)
      return View.text(Code[At - 1].Name);
  return "";
}

llvm::StringRef Project::shortName(Symbol Variable) const {
  if (const Global *G = View.global(Variable))
    return View.text(G->DisplayName);
  return fieldDisplayName(View.text(Variable));
}

std::string Project::qualifiedName(Symbol Variable) const {
  if (View.global(Variable))
    return shortName(Variable).str();
  // The instances of a template differ in a number after '#'.
  const llvm::StringRef Owner =
      View.text(Variable).rsplit('.').first.split('#').first;
  const size_t Scope = Owner.rfind(':');
  return (Owner.substr(Scope + 1) + "::" + shortName(Variable)).str();
}

/// A variable's declaration writes 0 to it, which is not counted.
static const Instr *soleWrite(const Body &Code, Operand Value) {
  if (!Value.isReg() || Value.Value < Code.Source.NumParams)
    return nullptr;
  llvm::ArrayRef<Label> Writes = Code.definitions(Value.Value);
  if (Writes.size() == 2 && Code.Source.Code[Writes[0]].Opcode == Op::Alloc)
    Writes = Writes.drop_front();
  return Writes.size() == 1 ? &Code.Code[Writes[0]] : nullptr;
}

Operand Project::resolve(const Body &Code, Operand Value) {
  for (unsigned Step = 0; Step < budget::DefinitionChain; ++Step) {
    const Instr *Write = soleWrite(Code, Value);
    if (!Write || Write->Opcode != Op::Copy)
      break;
    Value = Write->Args[0];
  }
  return Value;
}

const Instr *Project::definition(const Body &Code, Operand Value) {
  return soleWrite(Code, resolve(Code, Value));
}

Holder Project::holderOf(const Body &Code, Operand Address) const {
  Holder Result;
  for (unsigned Step = 0; Step < budget::DefinitionChain; ++Step) {
    Address = resolve(Code, Address);
    const Instr *Write = soleWrite(Code, Address);
    if (!Write || (Write->Opcode != Op::Field && Write->Opcode != Op::Offset &&
                   Write->Opcode != Op::Load))
      break;
    if (Write->Opcode == Op::Field && isVariableField(Write->Name) &&
        !(Write->Mode & Outward)) {
      Result.Kind = Holder::Variable;
      Result.Id = Write->Name;
      return Result;
    }
    Result.IsIndirect |= Write->Opcode == Op::Load;
    Address = Write->Args[0];
  }
  if (Address.isReg() || Address.Kind == Operand::Global) {
    Result.Kind = Address.isReg() ? Holder::Register : Holder::Variable;
    Result.Id = Address.Value;
  }
  return Result;
}

/// The object of the model that has returned \p Part, if it is such a result.
static std::optional<Operand> containerOf(const Project &All, const Body &Code,
                                          const Holder &Part) {
  const Instr *Call = Part.Kind == Holder::Register
                          ? Project::definition(Code, Operand::reg(Part.Id))
                          : nullptr;
  const FunctionId Callee = Call ? All.directCallee(*Call) : NoFunction;
  if (Callee == NoFunction || !All.isModel(Callee) || Call->Args.size() < 2)
    return std::nullopt;
  return Call->Args[1];
}

Holder Project::targetOf(const Body &Code, Operand Address) const {
  Holder Target = holderOf(Code, Address);
  for (unsigned Step = 0; Step < budget::DefinitionChain; ++Step)
    if (const std::optional<Operand> Whole = containerOf(*this, Code, Target))
      Target = holderOf(Code, *Whole);
    else
      break;
  return Target;
}

Reg Project::parameterWritten(const Body &Code, Operand Address) const {
  const Holder Target = targetOf(Code, Address);
  const Reg Base =
      Target.Kind == Holder::Register ? Target.Id : baseOf(Code, Address);
  return Base < Code.Source.NumParams ? Base : NoReg;
}

Reg Project::baseOf(const Body &Code, Operand Address) {
  for (unsigned Step = 0; Step < budget::DefinitionChain; ++Step) {
    Address = resolve(Code, Address);
    const Instr *Write = soleWrite(Code, Address);
    if (!Write || (Write->Opcode != Op::Field && Write->Opcode != Op::Offset))
      break;
    Address = Write->Args[0];
  }
  return Address.isReg() ? Address.Value : NoReg;
}

} // namespace wakeproof::sites
