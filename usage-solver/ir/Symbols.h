/// \file
/// Visits every symbol in a part of a module, to check or to renumber it.
///
/// The structured bindings stop compiling when a struct of IR.h gains a member.
/// Add it here, and to Print.cpp, Parse.cpp and Summary.cpp.

#ifndef WAKEPROOF_USAGE_SOLVER_IR_SYMBOLS_H
#define WAKEPROOF_USAGE_SOLVER_IR_SYMBOLS_H

#include "usage-solver/ir/IR.h"

#include <concepts>

namespace wakeproof::ir {

template <class T, class Plain>
concept MaybeConst = std::same_as<std::remove_const_t<T>, Plain>;

inline bool holdsSymbol(const Operand &A) {
  return A.Kind != Operand::Register && A.Kind != Operand::Integer;
}

/// Visit takes a Symbol, or for an operand an int64_t, by reference.
void forEachSymbol(MaybeConst<Instr> auto &I, auto &&Visit) {
  auto &[Opcode, Mode, Dst, Name, Target, Else, Loc, Args] = I;
  Visit(Name);
  Visit(Loc.File);
  for (auto &A : Args)
    if (holdsSymbol(A))
      Visit(A.Value);
}

void forEachSymbol(MaybeConst<Function> auto &F, auto &&Visit) {
  auto &[Name, DisplayName, Loc, Flags, NumParams, NumRegs, Code] = F;
  Visit(Name);
  Visit(DisplayName);
  Visit(Loc.File);
  for (auto &I : Code)
    forEachSymbol(I, Visit);
}

void forEachSymbol(MaybeConst<Global> auto &G, auto &&Visit) {
  auto &[Name, DisplayName, Loc, Initializer, IsConstantInitialized,
         IsThreadLocal, IsDefined, IsVisible] = G;
  Visit(Name);
  Visit(DisplayName);
  Visit(Loc.File);
  Visit(Initializer);
}

void forEachSymbol(MaybeConst<Class> auto &C, auto &&Visit) {
  auto &[Name, Bases, Slots] = C;
  Visit(Name);
  for (auto &Base : Bases)
    Visit(Base);
  for (auto &[Slot, Overrider] : Slots) {
    Visit(Slot);
    Visit(Overrider);
  }
}

void forEachSymbol(MaybeConst<Entry> auto &E, auto &&Visit) {
  auto &[Opcode, Name, Loc, Start, Constructors, Methods, Destructor,
         NeedsSecondInstance] = E;
  Visit(Name);
  Visit(Loc.File);
  Visit(Start);
  for (auto &Constructor : Constructors)
    Visit(Constructor);
  for (auto &Method : Methods)
    Visit(Method);
  Visit(Destructor);
}

} // namespace wakeproof::ir

#endif
