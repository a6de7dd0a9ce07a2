#include "usage-solver/interpreter/ThreadState.h"

#include "llvm/ADT/SetVector.h"
#include "llvm/ADT/SmallString.h"
#include "llvm/Support/LEB128.h"

namespace wakeproof {

Value PrivateObject::get(PathId Path) const {
  const auto *It =
      llvm::lower_bound(Cells, std::pair(Path, Value()), llvm::less_first());
  return It != Cells.end() && It->first == Path ? It->second : Value();
}

void PrivateObject::set(PathId Path, Value V) {
  auto *It = llvm::lower_bound(Cells, std::pair(Path, V), llvm::less_first());
  if (It == Cells.end() || It->first != Path) {
    if (!V.isZero())
      Cells.insert(It, {Path, V});
  } else if (V.isZero()) {
    Cells.erase(It);
  } else {
    It->second = V;
  }
}

void pushFrame(const Program &P, ThreadState &Thread, RoutineId Callee,
               llvm::ArrayRef<Value> Args) {
  const Routine &R = P.Routines[Callee];
  const uint32_t First = Thread.Regs.size();
  Thread.Frames.push_back({R.First, First});
  llvm::append_range(Thread.Regs, Args.take_front(R.Source->NumParams));
  Thread.Regs.resize(First + R.NumRegs);
}

Site userSite(const Program &P, llvm::ArrayRef<Frame> Frames) {
  for (const Frame &F : llvm::reverse(Frames))
    if (P.routineAt(F.At).isUsers() && P.Code[F.At].Loc.Line != 0)
      return F.At;
  return NoSite;
}

namespace {

/// Visits the registers of a frame that will be read again.
template <class Visitor>
void forEachLive(const Program &P, const Frame &F, bool IsCalling,
                 Visitor Visit) {
  const Statement &S = P.Code[F.At];
  for (const ir::Reg R : S.Live.set_bits())
    if (!IsCalling || (R != S.Dst && P.Code[F.At + 1].Live.test(R)) ||
        (S.Else != NoSite && P.Code[S.Else].Live.test(R)))
      Visit(F.FirstReg + R);
}

class Packer {
public:
  Packer(Catalog &Names, const ThreadState &State)
      : Names(Names), State(State), Numbers(State.Objects.size(), Unnumbered) {}

  llvm::SmallString<256> Bytes;
  StateInfo Info;

  void run() {
    for (const uint32_t N :
         {State.Group, State.Joining, static_cast<uint32_t>(State.Sleeps),
          State.WaitSet, State.WaitLock, State.WaitLevels})
      id(N);
    list(State.Children.Bounds, [&](GroupId G) { id(G); });
    list(State.Permits, [&](CellId C) { id(C); });
    list(State.Frames, [&](const Frame &F) { id(F.At); });
    for (const Frame &F : State.Frames)
      forEachLive(Names.Code, F, &F != &State.Frames.back(),
                  [&](uint32_t R) { value(State.Regs[R]); });
    list(State.ThreadLocals, [&](const auto &Local) {
      id(Local.first);
      value(Local.second);
    });
    list(State.Held, [&](const HeldLock &H) {
      value(H.Lock);
      number(H.Levels * 2 + H.IsShared);
    });
    // NOLINTNEXTLINE(modernize-loop-convert): the order grows meanwhile.
    for (size_t Next = 0; Next < Order.size(); ++Next) {
      const PrivateObject &Object = State.Objects[Order[Next]];
      id(Object.Origin);
      list(Object.Cells, [&](const auto &Cell) {
        id(Cell.first);
        value(Cell.second);
      });
    }
    fillInfo();
  }

private:
  static constexpr uint32_t Unnumbered = ~0U;

  void number(int64_t N) {
    std::array<uint8_t, 10> Buffer;
    Bytes.append(Buffer.data(),
                 Buffer.data() + llvm::encodeSLEB128(N, Buffer.data()));
  }
  /// Signed, so that "none" takes one byte.
  void id(uint32_t N) { number(static_cast<int32_t>(N)); }
  template <class Range, class Writer>
  void list(const Range &Items, Writer Write) {
    number(Items.size());
    llvm::for_each(Items, Write);
  }

  void value(Value V) {
    V = State.current(V);
    if (V.IsPrivate) {
      if (Numbers[V.Root] == Unnumbered) {
        Numbers[V.Root] = Order.size();
        Order.push_back(V.Root);
      }
      V.Root = Numbers[V.Root];
    } else if (V.hasRoot()) {
      keepAlive(V.Root);
    }
    number((int64_t{V.Root} << 5) + V.Kind * 2 + V.IsPrivate);
    number(V.Data);
  }

  void keepAlive(RootId R) {
    if (Names.root(R).Kind == Root::Allocated)
      Info.Roots.push_back(R);
  }

  void fillInfo() {
    Info.Group = State.Group;
    Info.At = State.Frames.back().At;
    if (State.Sleeps == Sleep::InWaitSet) {
      Info.WaitSet = State.WaitSet;
      Info.WaitLock = State.WaitLock;
    }
    if (State.WaitSet != NoCell)
      keepAlive(Names.cell(State.WaitSet).Object);
    for (const HeldLock &H : State.Held)
      if (const Value Lock = State.current(H.Lock); !Lock.IsPrivate)
        Info.Held.push_back(Names.cell(Lock.Root, Lock.Data));
    Info.Permits.assign(State.Permits.begin(), State.Permits.end());
    llvm::sort(Info.Roots);
    Info.Roots.erase(llvm::unique(Info.Roots), Info.Roots.end());
  }

  Catalog &Names;
  const ThreadState &State;
  llvm::SmallVector<uint32_t, 32> Numbers;
  llvm::SmallVector<uint32_t, 32> Order;
};

class Unpacker {
public:
  explicit Unpacker(llvm::StringRef Bytes)
      : Next(Bytes.bytes_begin()), End(Bytes.bytes_end()) {}

  ThreadState run(const Program &P) {
    ThreadState State;
    State.Group = number();
    State.Joining = number();
    State.Sleeps = static_cast<Sleep>(number());
    State.WaitSet = number();
    State.WaitLock = number();
    State.WaitLevels = number();
    list([&] { State.Children.Bounds.push_back(number()); });
    list([&] { State.Permits.push_back(number()); });
    uint32_t NumRegs = 0;
    list([&] {
      State.Frames.push_back({static_cast<Site>(number()), NumRegs});
      NumRegs += P.routineAt(State.Frames.back().At).NumRegs;
    });
    State.Regs.resize(NumRegs);
    for (const Frame &F : State.Frames)
      forEachLive(P, F, &F != &State.Frames.back(),
                  [&](uint32_t R) { State.Regs[R] = value(); });
    list([&] {
      const ir::Symbol Name = number();
      State.ThreadLocals.emplace_back(Name, value());
    });
    list([&] {
      const Value Lock = value();
      const uint32_t Levels = number();
      State.Held.push_back({Lock, Levels / 2, Levels % 2 != 0});
    });
    while (Next != End) {
      PrivateObject &Object = State.Objects.emplace_back();
      Object.Origin = number();
      list([&] {
        const PathId Path = number();
        Object.Cells.emplace_back(Path, value());
      });
    }
    return State;
  }

private:
  int64_t number() { return llvm::decodeSLEB128AndInc(Next, End); }
  template <class Reader> void list(Reader Read) {
    for (int64_t Left = number(); Left > 0; --Left)
      Read();
  }
  Value value() {
    const int64_t Head = number();
    return {static_cast<Value::Sort>(Head >> 1 & 15), (Head & 1) != 0,
            static_cast<uint32_t>(Head >> 5), number()};
  }

  const uint8_t *Next;
  const uint8_t *End;
};

} // namespace

void forEachLiveValue(const Program &P, ThreadState &State,
                      llvm::function_ref<void(Value &)> Visit) {
  llvm::SmallSetVector<uint32_t, 16> Objects;
  auto Reach = [&](Value &V) {
    V = State.current(V);
    if (V.IsPrivate)
      Objects.insert(V.Root);
    Visit(V);
  };
  for (const Frame &F : State.Frames)
    forEachLive(P, F, &F != &State.Frames.back(),
                [&](uint32_t R) { Reach(State.Regs[R]); });
  llvm::for_each(llvm::make_second_range(State.ThreadLocals), Reach);
  for (HeldLock &H : State.Held)
    Reach(H.Lock);
  for (size_t Next = 0; Next < Objects.size(); ++Next)
    llvm::for_each(llvm::make_second_range(State.Objects[Objects[Next]].Cells),
                   Reach);
}

StateId StateTable::intern(const ThreadState &State) {
  assert(!State.Frames.empty() && "a thread that has ended has no state");
  Packer Pack(Names, State);
  Pack.run();
  const auto [It, IsNew] = Ids.try_emplace(Pack.Bytes, Packed.size());
  if (IsNew) {
    Packed.push_back(It->first());
    Infos.push_back(std::move(Pack.Info));
  }
  return It->second;
}

ThreadState StateTable::load(StateId Id) const {
  return Unpacker(Packed[Id]).run(Names.Code);
}

StateId StateTable::woken(StateId Sleeper) {
  const auto [It, IsNew] = Woken.try_emplace(Sleeper);
  if (IsNew) {
    ThreadState State = load(Sleeper);
    assert(State.Sleeps == Sleep::InWaitSet && "only a sleeper is woken");
    State.Sleeps = Sleep::Woken;
    It->second = intern(State);
  }
  return It->second;
}

} // namespace wakeproof
