#include "test/unit/petri/ProgramNets.h"

#include "test/unit/petri/TestNets.h"

#include "llvm/ADT/StringExtras.h"

using namespace llvm;

namespace wakeproof::petri {

/// The program hangs when nothing can move and main has not reached "end".
static ProgramNet untilEnd(std::string Name, StringRef Text) {
  Net N = parseNet(Text);
  Formula Hang =
      Formula::allOf({Formula::dead(N), Formula::empty(placeNamed(N, "end"))});
  return {std::move(Name), std::move(N), std::move(Hang)};
}

/// "#" stands for the stage's number and "@" for the next one's.
static std::string forStage(StringRef Text, unsigned Stage) {
  std::string Result;
  for (char C : Text) {
    if (C == '#' || C == '@')
      Result += "_" + utostr(Stage + (C == '@'));
    else
      Result += C;
  }
  return Result;
}

ProgramNet pipeline(unsigned Stages, Fault Seeded) {
  std::string Text = "spawn_0";
  for (unsigned Stage = 0; Stage != Stages; ++Stage) {
    std::string Part = R"(
      lock# running#
      spawn# -> spawn# idle# unjoined#; spawn# -> spawn@ idle# unjoined#

      idle# lock# -> test#
      test# ?stop# -> woke#; test# ?running# -> test2#
      test2# ?queue# -> woke#; test2# !queue# -> doze#
      doze# -> asleep# lock#
      woke# !queue# -> leave#; leave# -> exited# lock#
      woke# queue# -> popped#; popped# -> work# lock#

      join# unjoined# exited# -> join#; join# !unjoined# -> close@
      notify# asleep# -> notify# idle#; notify# !asleep# -> join#
    )";
    if (Stage + 1 == Stages)
      Part += "work# -> idle#;";
    else
      Part += R"(
        work# lock@ -> push#; push# -> pushed# queue@; pushed# -> signal# lock@
        signal# asleep@ -> idle# idle@; signal# !asleep@ -> idle#;)";
    if (Seeded == Fault::NotifyOneAtTheEnd)
      Part += "notify# asleep# -> join# idle#;";
    if (Seeded == Fault::FlagSetWithoutLock)
      Part += "close# running# -> notify# stop#;";
    else
      Part += R"(close# lock# -> set#; set# running# -> unlock# stop#
                 unlock# -> notify# lock#;)";
    Text += forStage(Part, Stage);
  }
  Text += forStage("spawn# -> submit; close# -> end;", Stages);
  Text += R"(
    submit lock_0 -> push; push -> pushed queue_0; pushed -> signal lock_0
    signal asleep_0 -> submit idle_0; signal !asleep_0 -> submit
    submit -> close_0)";
  return untilEnd("pipeline of " + utostr(Stages), Text);
}

static ProgramNet gate() {
  return untilEnd("gate", R"(
    spawn lock shut
    spawn -> spawn arrive started unjoined; spawn lock -> set
    set shut -> notify open
    notify asleep -> notify arrive; notify !asleep -> join lock
    join unjoined exited -> join joined; join !unjoined -> end
    arrive lock -> test; test ?open -> exited lock; test ?shut -> asleep lock)");
}

/// Main waits until the last worker has counted down.
static ProgramNet waitGroup() {
  return untilEnd("wait group", R"(
    spawn lock
    spawn lock -> add; add -> spawn work count lock; spawn -> wait
    wait lock -> test; test !count -> end lock; test ?count -> asleep lock
    work lock -> down; down count -> check
    check ?count -> lock; check !count -> notify lock
    notify asleep -> wait; notify !asleep -> )");
}

/// A pool with a wait for idleness, on a second condition variable. Unless that
/// wait ends, no worker is told to stop.
static ProgramNet poolWithIdleWait() {
  return untilEnd("pool with a wait for idleness", R"(
    spawn lock running
    spawn -> spawn idle unjoined; spawn -> submit idle unjoined
    submit lock -> push; push -> pushed queue; pushed -> signal lock
    signal asleep -> submit idle; signal !asleep -> submit
    submit -> wait; wait lock -> check
    check ?queue -> rest; check !queue -> check2
    check2 ?busy -> rest; check2 !busy -> quiet lock; rest -> resting lock
    quiet -> submit; quiet lock -> set; set running -> notify stop lock
    notify asleep -> notify idle; notify !asleep -> join
    join unjoined exited -> join; join !unjoined -> end

    idle lock -> test; test ?stop -> woke; test ?running -> test2
    test2 ?queue -> woke; test2 !queue -> doze; doze -> asleep lock
    woke !queue -> exited lock; woke queue -> popped; popped -> work busy lock
    work lock -> finish; finish busy -> finished; finished -> tell lock
    tell resting -> idle wait; tell !resting -> idle)");
}

/// Any capacity, and any number of producers and of consumers, an item each.
static ProgramNet boundedBuffer() {
  return untilEnd("bounded buffer", R"(
    size lock
    size -> size room; size -> spawn room
    spawn -> spawn2 put unjoined; spawn2 -> spawn get unjoined; spawn -> join
    join unjoined exited -> join; join !unjoined -> end
    put lock -> putTest; putTest !room -> putAsleep lock
    putTest room -> putSignal item lock
    putSignal getAsleep -> exited get; putSignal !getAsleep -> exited
    get lock -> getTest; getTest !item -> getAsleep lock
    getTest item -> getSignal room lock
    getSignal putAsleep -> exited put; getSignal !putAsleep -> exited)");
}

/// Main sends one pill for each worker, with a notify_one each.
static ProgramNet poisonPills() {
  return untilEnd("poison pills", R"(
    spawn lock
    spawn -> spawn idle unjoined owed; spawn -> send
    send owed lock -> push; push -> signal pill lock; send !owed -> join
    signal asleep -> send idle; signal !asleep -> send
    join unjoined exited -> join; join !unjoined -> end
    idle lock -> test; test !pill -> asleep lock; test pill -> exited lock)");
}

/// One thread stuck while main goes on for ever: a worker sleeps on a task.
static ProgramNet endlessServer() {
  Net N = parseNet(R"(
    serve lock
    serve -> serve idle
    serve lock -> push; push -> signal queue lock
    signal asleep -> signal idle; signal !asleep -> serve
    idle lock -> test; test !queue -> asleep lock; test queue -> work lock
    work -> idle)");
  Formula Hang = Formula::allOf({Formula::marked(placeNamed(N, "asleep")),
                                 Formula::marked(placeNamed(N, "queue")),
                                 Formula::empty(placeNamed(N, "signal"))});
  return {"endless server", std::move(N), std::move(Hang)};
}

/// Any number of readers and writers, with writers preferred.
static ProgramNet readersAndWriters() {
  return untilEnd("readers and writers", R"(
    spawn lock
    spawn -> spawn read unjoined; spawn -> spawn write unjoined; spawn -> join
    join unjoined exited -> join; join !unjoined -> end
    read lock -> mayRead; mayRead ?wanted -> readAsleep lock
    mayRead !wanted -> reading readers lock
    reading lock -> readDone; readDone readers -> last
    last ?readers -> exited lock; last !readers -> wakeWriters lock
    write lock -> announce; announce -> mayWrite wanted; retry lock -> mayWrite
    mayWrite ?readers -> writeAsleep lock; mayWrite ?writer -> writeAsleep lock
    mayWrite !readers !writer -> writing writer lock
    writing lock -> writeDone; writeDone writer wanted -> wakeReaders lock
    wakeReaders readAsleep -> wakeReaders read
    wakeReaders !readAsleep -> wakeWriters
    wakeWriters writeAsleep -> wakeWriters retry
    wakeWriters !writeAsleep -> exited)");
}

/// Any number of threads meet; the last to arrive wakes the others.
static ProgramNet barrier() {
  return untilEnd("barrier", R"(
    size lock early
    size -> size missing toStart; size -> spawn
    spawn toStart -> spawn arrive unjoined; spawn !toStart -> join
    join unjoined exited -> join; join !unjoined -> end
    arrive lock -> down; down missing -> check
    check ?missing -> test; check !missing early -> notify late
    notify asleep -> notify retry; notify !asleep -> exited lock
    retry lock -> test; test ?early -> asleep lock; test ?late -> exited lock)");
}

/// Any number of threads share any positive number of permits.
static ProgramNet semaphore() {
  return untilEnd("semaphore", R"(
    size lock permit
    size -> size permit; size -> spawn
    spawn -> spawn acquire unjoined; spawn -> join
    join unjoined exited -> join; join !unjoined -> end
    acquire lock -> test; test !permit -> doze; doze -> asleep lock
    test ?permit -> take; take permit -> taken; taken -> inside lock
    inside lock -> give; give -> given permit; given -> signal lock
    signal asleep -> exited acquire; signal !asleep -> exited)");
}

static ProgramNet joinCount() {
  ProgramNet P = gate();
  P.Name = "joined + unjoined = started";
  P.Hang = Formula::exactly({{placeNamed(P.Model, "joined"), 1},
                             {placeNamed(P.Model, "unjoined"), 1},
                             {placeNamed(P.Model, "started"), -1}},
                            0)
               .negated();
  return P;
}

std::vector<ProgramNet> correctPrograms() {
  return {gate(),
          joinCount(),
          waitGroup(),
          endlessServer(),
          boundedBuffer(),
          poisonPills(),
          poolWithIdleWait(),
          pipeline(1),
          readersAndWriters(),
          barrier(),
          semaphore()};
}

} // namespace wakeproof::petri
