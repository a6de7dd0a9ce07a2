#include "checks/AtomicFile.h"
#include "checks/Baseline.h"
#include "checks/Fixes.h"
#include "checks/ResultJson.h"
#include "checks/Statements.h"
#include "test/unit/checks/Witnesses.h"

#include <gmock/gmock.h>

#include <csignal>
#include <sys/resource.h>

using namespace wakeproof;
using namespace wakeproof::test;
using llvm::cantFail;
using testing::HasSubstr;

namespace {

Report poolReport(const std::string &Before = "", const std::string &After = "",
                  const std::string &File = "pool.cpp") {
  Sources Files = poolFiles(Before + PoolSource + After, File);
  return makeReport(
      resultOf({poolWitness(File, llvm::StringRef(Before).count('\n'))}),
      Files);
}

TEST(Checks, TheTableFollowsFault) {
  ASSERT_EQ(allChecks().size(), 9U);
  for (const CheckInfo &Check : allChecks())
    EXPECT_EQ(&checkFor(Check.Kind), &Check);
}

TEST(Checks, TheLastGlobDecides) {
  CheckFilter Filter;
  cantFail(Filter.apply("-*, deadlock-*lock*\n-*-leak"));
  EXPECT_TRUE(Filter.isEnabled(Fault::SelfLock));
  EXPECT_FALSE(Filter.isEnabled(Fault::LockLeak));
  EXPECT_FALSE(Filter.isEnabled(Fault::LostWakeup));
  EXPECT_THAT(toString(Filter.apply("deadlock-lost-wakup")),
              HasSubstr("no check matches 'deadlock-lost-wakup'"));
}

TEST(Report, OneWriteThatStrandsTwoWaitsIsOneFinding) {
  Witness Other = poolWitness();
  Other.Stuck[0].Place.Line = 10;
  Sources Files = poolFiles();
  const Report R =
      makeReport({resultOf({Other}, "Pool"), resultOf({poolWitness()})}, Files);
  ASSERT_EQ(R.Findings.size(), 1U);
  EXPECT_EQ(R.Findings[0].Place.Line, 9U);
  EXPECT_EQ(R.Findings[0].Context.at(0).Place.Line, 10U);
  EXPECT_EQ(R.Verdicts.size(), 2U);
}

TEST(Report, AFlawedWitnessIsAnError) {
  Witness W = poolWitness();
  W.KeyStep = 99;
  Sources Files;
  EXPECT_EQ(exitStatus(makeReport(resultOf({W}), Files)), 2);
}

TEST(Report, ExitStatus) {
  Report R;
  R.Verdicts = {{.Outcome = Verdict::Bounded}};
  EXPECT_EQ(exitStatus(R), 0);
  EXPECT_EQ(exitStatus(R, Verdict::Bounded), 0);
  EXPECT_EQ(exitStatus(R, Verdict::Proved), 1);
  EXPECT_EQ(exitStatus(poolReport()), 1);
}

TEST(Fingerprint, SurvivesMovesAndReformatting) {
  const std::string Plain = poolReport().Findings.at(0).Fingerprint;
  EXPECT_EQ(poolReport("\n\n", "", "/else/pool.cpp").Findings.at(0).Fingerprint,
            Plain);
  const auto With = [](llvm::StringRef Statement) {
    Sources Files = poolFiles(replaced(PoolSource, "stop = true;", Statement));
    return makeReport(resultOf({poolWitness()}), Files)
        .Findings.at(0)
        .Fingerprint;
  };
  EXPECT_EQ(With("\tstop=/* now */true; // Why."), Plain);
  EXPECT_NE(With("stop = other;"), Plain);
}

TEST(Fingerprint, TellsTwinsApartEvenIfOneIsHidden) {
  const EntryResult Twins =
      resultOf({poolWitness("pool.cpp", 11), poolWitness()});
  Sources Files = poolFiles(std::string(PoolSource) + PoolSource);
  const Report Both = makeReport(Twins, Files);
  ASSERT_EQ(Both.Findings.size(), 2U);
  EXPECT_NE(Both.Findings[0].Fingerprint, Both.Findings[1].Fingerprint);
  const Report Second =
      makeReport(Twins, Files,
                 {.Keep = [](const Finding &F) { return F.Place.Line > 11; }});
  EXPECT_EQ(Second.Findings.at(0).Fingerprint, Both.Findings[1].Fingerprint);
}

TEST(Statements, IgnoreLayoutCommentsAndDirectives) {
  Sources Files = poolFiles("f(1'000);\n#define X \\\n  y\n"
                            "log(\";}\", /* ; */\n  ';', // ;\n  m.lock());\n");
  EXPECT_EQ(statementText({"pool.cpp", 6, 5}, Files),
            "log(\";}\",';',m.lock())");
  EXPECT_EQ(statementText({"pool.cpp", 99, 1}, Files), "");
  EXPECT_EQ(statementText({"missing.cpp", 1, 1}, Files), "");
}

TEST(Statements, AHandlerBelongsToAnEnclosingTry) {
  Sources Files = poolFiles("try { throw a::B(1);\n"
                            "  try { g(); } catch (int) {}\n"
                            "} catch (...) { throw; }\n");
  EXPECT_EQ(typeThrownAt({"pool.cpp", 1, 7}, Files), "a::B");
  EXPECT_EQ(typeThrownAt({"pool.cpp", 3, 17}, Files), "");
  EXPECT_EQ(handlerAround({"pool.cpp", 1, 7}, Files),
            (SourcePlace{"pool.cpp", 3, 3}));
  EXPECT_FALSE(handlerAround({"pool.cpp", 3, 17}, Files));
}

TEST(NoLint, OnTheLineOrTheOneBefore) {
  const auto Hides = [](llvm::StringRef Old, const std::string &Comment) {
    Sources Files = poolFiles(replaced(PoolSource, Old, Old.str() + Comment));
    return makeReport(resultOf({poolWitness()}), Files).Hidden.ByNoLint == 1;
  };
  EXPECT_TRUE(Hides("});", "// NOLINT"));
  EXPECT_TRUE(Hides("});", "// NOLINT(misc-x, deadlock-*): by design"));
  EXPECT_FALSE(Hides("});", "// NOLINT(deadlock-self-lock)"));
  EXPECT_FALSE(Hides("});", "// NOLINT()"));
  EXPECT_FALSE(Hides("});", "// NOLINTNEXTLINE"));
  EXPECT_TRUE(Hides("(mutex);", "// NOLINTNEXTLINE(deadlock-lost-wakeup)"));
  EXPECT_FALSE(Hides("(mutex);", "// NOLINT"));
}

TEST(NoLint, BlocksMustPairUp) {
  const Report Paired =
      poolReport("// NOLINTBEGIN(deadlock-*)\n", "// NOLINTEND(deadlock-*)\n");
  EXPECT_EQ(exitStatus(Paired), 0);
  EXPECT_EQ(Paired.Verdicts.at(0).Outcome, Verdict::Deadlock);
  const Report Open = poolReport("// NOLINTBEGIN\n");
  EXPECT_EQ(Open.Findings.size(), 1U);
  EXPECT_THAT(Open.Failures.at(0).Reason, HasSubstr("line 1: NOLINTBEGIN"));
  EXPECT_TRUE(poolReport("// NOLINTBEGIN(misc-x)\n").Failures.empty());
}

TEST(Baseline, HidesWhatItKnows) {
  const TemporaryFolder Folder;
  cantFail(writeBaseline(Folder / "base",
                         baselineOf(poolReport(), Folder / "base")));
  const Baseline Known = cantFail(readBaseline(Folder / "base"));
  Report Moved = poolReport("\n", "", "other/pool.cpp");
  applyBaseline(Known, Moved);
  EXPECT_TRUE(Moved.Findings.empty());
  EXPECT_EQ(Moved.Hidden.ByBaseline, 1U);
  Report New = poolReport("", "", "queue.cpp");
  EXPECT_EQ(applyBaseline(Known, New).size(), 1U);
  EXPECT_EQ(New.Findings.size(), 1U);
}

TEST(Baseline, RefusesWhatIsNone) {
  const TemporaryFolder Folder;
  const auto Refusal = [&](llvm::StringRef Text) {
    return errorOf(readBaseline(Folder.write("base", Text)));
  };
  EXPECT_THAT(Refusal(""), HasSubstr("base: error: not a baseline"));
  EXPECT_THAT(Refusal(R"({"version": 3})"), HasSubstr("has version 3"));
  EXPECT_THAT(Refusal(R"({"version": 1, "findings": [1]})"),
              HasSubstr("no fingerprint"));
  EXPECT_THAT(Refusal(std::string(100000, '[')), HasSubstr("too deeply"));
  EXPECT_EQ(Refusal("\xEF\xBB\xBF{\"version\": 1,\r\n\"findings\": []}"),
            "no error");
}

TEST(AtomicFile, AFailedWriteLeavesTheOldFile) {
  const TemporaryFolder Folder;
  const std::string Path = Folder.write("file", "old");
  const auto WriteToFullDisk = [&] {
    // The first write installs LLVM's signal handlers.
    cantFail(writeFileAtomically(Path, "old"));
    std::signal(SIGXFSZ, SIG_IGN);
    const rlimit Limit{8, 8};
    setrlimit(RLIMIT_FSIZE, &Limit);
    std::_Exit(errorToBool(writeFileAtomically(Path, "more than 8 bytes")));
  };
  EXPECT_EXIT(WriteToFullDisk(), testing::ExitedWithCode(1), "");
  EXPECT_EQ(Folder.read("file"), "old");
}

TEST(AtomicFile, KeepsLinksAndPermissions) {
  namespace fs = llvm::sys::fs;
  const TemporaryFolder Folder;
  const std::string Path = Folder.write("file", "old");
  ASSERT_FALSE(fs::setPermissions(Path, fs::owner_all));
  ASSERT_FALSE(fs::create_link(Path, Folder / "link"));
  cantFail(writeFileAtomically(Folder / "link", "new"));
  EXPECT_EQ(Folder.read("file"), "new");
  EXPECT_EQ(*fs::getPermissions(Path), fs::owner_all);
}

std::string repaired(Cause Because, const std::string &Source = PoolSource) {
  Witness W = poolWitness();
  W.Because = Because;
  W.KeyStep = Because == Cause::WrongWaiter ? 5 : 4;
  Sources Files = poolFiles(Source);
  const std::vector<Fix> Fixes = proposeFixes(W, Files);
  return Fixes.empty()
             ? ""
             : cantFail(applyEdits(Fixes[0].Edits, Files)).at("pool.cpp");
}

TEST(Fixes, ForEachCauseThatHasOne) {
  EXPECT_THAT(repaired(Cause::ChangedWithoutMutex),
              HasSubstr("    {\n"
                        "      std::lock_guard<std::mutex> lock(mutex);\n"
                        "      stop = true;\n"
                        "    }\n"));
  EXPECT_THAT(repaired(Cause::NoNotify),
              HasSubstr("stop = true;\n    ready.notify_all();\n"));
  EXPECT_EQ(repaired(Cause::WrongWaiter),
            replaced(PoolSource, "notify_one", "notify_all"));
  EXPECT_EQ(repaired(Cause::NeverTrue), "");
}

TEST(Fixes, FollowTheStyleOfTheSource) {
  const std::string C =
      replaced(replaced(PoolSource, "stop = true;", "p->stop = 1;\r"),
               "ready.wait", "pthread_cond_wait");
  EXPECT_THAT(repaired(Cause::ChangedWithoutMutex, C),
              HasSubstr("pthread_mutex_lock(&p->mutex);\r\n    p->stop = 1;"));
}

TEST(Fixes, LeaveTheBodyOfAnIfWithoutBracesAlone) {
  EXPECT_EQ(
      repaired(Cause::NoNotify, replaced(PoolSource, "~Pool() {", "if (now)")),
      "");
}

TEST(Fixes, AreOfferedOnlyOnceConfirmed) {
  Sources Files = poolFiles();
  for (const bool Works : {false, true})
    EXPECT_EQ(makeReport(resultOf({poolWitness()}), Files,
                         {.ConfirmFix = [&](auto &, auto &) { return Works; }})
                  .Findings.at(0)
                  .Repair.has_value(),
              Works);
  EXPECT_FALSE(poolReport().Findings.at(0).Repair);
}

TEST(Fixes, MustNotOverlap) {
  Sources Files = poolFiles();
  const Edit A{{"pool.cpp", 1, 1}, 6, "class"};
  EXPECT_EQ(errorOf(applyEdits({A, A}, Files)), "no error");
  EXPECT_THAT(errorOf(applyEdits({A, {{"pool.cpp", 1, 3}, 1, ""}}, Files)),
              HasSubstr("overlap"));
}

TEST(ResultJson, LosesNothing) {
  EntryResult Result = resultOf({poolWitness("caf\xE9.cpp")});
  Result.Markings = ~uint64_t{0};
  const std::string Json = serializeResults(Result);
  const std::vector<EntryResult> Read = cantFail(parseResults(Json));
  EXPECT_EQ(serializeResults(Read), Json);
  EXPECT_EQ(Read.at(0).Markings, Result.Markings);
  EXPECT_EQ(Read.at(0).Witnesses.at(0).Stuck.at(0).Place.File, "caf\xE9.cpp");
}

TEST(ResultJson, RefusesDamage) {
  const std::string Json = serializeResults(resultOf({poolWitness()}));
  for (size_t Size = 0; Size < Json.size(); Size += 37)
    EXPECT_NE(errorOf(parseResults(Json.substr(0, Size))), "no error");
  for (const std::string Key : {"version", "does", "thread", "keyStep"})
    EXPECT_NE(errorOf(parseResults(
                  replaced(Json, '"' + Key + "\":", '"' + Key + "\":99"))),
              "no error");
}

TEST(ResultJson, VisitsEveryFileName) {
  EntryResult Result = resultOf({poolWitness()});
  Result.Files = {"pool.cpp"};
  Result.Witnesses[0].Stuck[0].Callers = {{"pool.cpp", 1, 1}};
  forEachFileName(Result, [](std::string &File) { File = "moved"; });
  EXPECT_EQ(serializeResults(Result).find("pool.cpp"), std::string::npos);
}

} // namespace
