/// \file
/// Lowers dynamic classes, their virtual functions, and pointers to members.

#include "analyzer/lower/FunctionFlags.h"
#include "analyzer/lower/FunctionLowering.h"

#include "clang/AST/CXXInheritance.h"

using namespace clang;

namespace wakeproof::lower {

Operand UnitLowering::classOf(QualType Type) {
  // A handler for a pointer also takes one to a derived or less const class.
  const bool IsPointer = Type->isPointerType();
  const QualType Object = (IsPointer ? Type->getPointeeType() : Type)
                              .getCanonicalType()
                              .getUnqualifiedType();
  const auto Like = [&](QualType Other) {
    return IsPointer ? Context.getPointerType(Other) : Other;
  };
  const Symbol Name = intern(Naming.linkName(Like(Object)));
  if (ClassIndex.contains(Name))
    return Operand::classNamed(Name);

  llvm::SmallSetVector<Symbol, 4> Bases;
  if (const CXXRecordDecl *Class = Object->getAsCXXRecordDecl();
      Class && Class->hasDefinition())
    for (const CXXBaseSpecifier &Base : Class->bases()) {
      const Symbol Direct = classOf(Like(Base.getType())).Value;
      Bases.insert(Direct);
      for (const Symbol Indirect : Module.Classes[ClassIndex[Direct]].Bases)
        Bases.insert(Indirect);
    }
  ClassIndex[Name] = Module.Classes.size();
  Module.Classes.push_back({Name, {Bases.begin(), Bases.end()}});
  return Operand::classNamed(Name);
}

Operand UnitLowering::classWithSlots(const CXXRecordDecl *Class) {
  const Operand Value = classOf(typeOf(Class));
  if (WithSlots.insert(Class->getCanonicalDecl()).second)
    fillSlots(Value.Value, Class, [&](const CXXMethodDecl *) {
      return synthesize({"__wakeproof_pure_call", "pure virtual call"},
                        [](FunctionLowering &F) { F.abort(); });
    });
  return Value;
}

Operand UnitLowering::standInClass(const CXXRecordDecl *Class, Overrider Pure) {
  const Symbol Base = classOf(typeOf(Class)).Value;
  const Symbol Name = intern(Naming.linkName(typeOf(Class)) + ".stand-in");
  if (ClassIndex.try_emplace(Name, Module.Classes.size()).second) {
    std::vector<Symbol> Bases = Module.Classes[ClassIndex[Base]].Bases;
    Bases.push_back(Base);
    Module.Classes.push_back({Name, std::move(Bases)});
    fillSlots(Name, Class, Pure);
  }
  return Operand::classNamed(Name);
}

Symbol UnitLowering::slotOf(const CXXMethodDecl *Method) {
  if (isa<CXXDestructorDecl>(Method))
    return intern("destructor");
  while (Method->size_overridden_methods() != 0)
    Method = *Method->begin_overridden_methods();
  return intern(Naming.linkName(Method));
}

void UnitLowering::fillSlots(Symbol Name, const CXXRecordDecl *Class,
                             Overrider Pure) {
  std::vector<std::pair<Symbol, Symbol>> Slots;
  if (const CXXDestructorDecl *Destructor = Class->getDestructor();
      Destructor && Destructor->isVirtual())
    Slots.emplace_back(slotOf(Destructor),
                       destroyer(typeOf(Class), Class->getLocation()).Value);

  CXXFinalOverriderMap Overriders;
  Class->getFinalOverriders(Overriders);
  for (const auto &[Root, BySubobject] : Overriders) {
    if (Root->size_overridden_methods() != 0 || isa<CXXDestructorDecl>(Root))
      continue;
    const CXXMethodDecl *Final = BySubobject.begin()->second.front().Method;
    const bool IsUnique = llvm::all_of(BySubobject, [&](const auto &Entry) {
      return Entry.second.front().Method == Final;
    });
    Operand Target;
    if (!IsUnique)
      Target = synthesize({"__wakeproof_ambiguous_call", "virtual call"},
                          [](FunctionLowering &F) {
                            F.unsupported("a virtual function of a base that "
                                          "its class has twice");
                          });
    else if (Final->isPureVirtual() || Final->isDeleted())
      Target = Pure(Final);
    else
      Target = function(Final);
    Slots.emplace_back(slotOf(Root), Target.Value);
  }
  Module.Classes[ClassIndex[Name]].Slots = std::move(Slots);
}

Operand UnitLowering::memberPointer(const ValueDecl *Member) {
  if (const auto *Method = dyn_cast<CXXMethodDecl>(Member)) {
    if (!Method->isVirtual())
      return function(Method);
    const unsigned Count = countParams(Method);
    return synthesize(
        {Naming.linkName(Method) + ".virtual", Naming.displayName(Method),
         Method->getLocation(), Count,
         ir::Library | ir::Mergeable | parameterFlags(Method)},
        [=](FunctionLowering &F) {
          Operands Args;
          for (unsigned Index = 0; Index < Count; ++Index)
            Args.push_back(Operand::reg(Index));
          const Operand Object = Args[isAggregate(Method->getReturnType())];
          F.Code.emit(Op::Return,
                      F.Calls.invoke(F.Calls.virtualCallee(
                                         Object, Method->getParent(), Method),
                                     Args));
        });
  }
  llvm::SmallVector<const FieldDecl *, 2> Path;
  if (const auto *Indirect = dyn_cast<IndirectFieldDecl>(Member))
    for (const NamedDecl *Step : Indirect->chain())
      Path.push_back(cast<FieldDecl>(Step));
  else
    Path.push_back(cast<FieldDecl>(Member));
  return synthesize({Naming.linkName(typeOf(Path.front()->getParent())) + "." +
                         Member->getNameAsString(),
                     Naming.displayName(Member), Member->getLocation(), 1},
                    [Path](FunctionLowering &F) {
                      Operand Address = Operand::reg(0);
                      for (const FieldDecl *Step : Path)
                        Address = F.Memory.field(Address, Step);
                      F.Code.emit(Op::Return, Address);
                    });
}

} // namespace wakeproof::lower
