#include "checks/Config.h"
#include "test/unit/checks/Witnesses.h"

#include <gmock/gmock.h>

using namespace wakeproof;
using namespace wakeproof::test;
using llvm::cantFail;
using testing::HasSubstr;

namespace {

std::string refusal(llvm::StringRef Text) {
  return errorOf(parseConfig(Text, "c.yaml"));
}

TEST(Config, ReadsEveryKey) {
  const Config C = cantFail(parseConfig(R"(version: 1
checks: ['-*', deadlock-misuse]
exclude: third_party
budgets: {markings: 1000}
require: bounded
scheduler: cyclic:2
fairness: weak
models:
  - function: os::wait
    effect: wait
    mutex: 1
)",
                                        "c.yaml"));
  EXPECT_EQ(C.Checks, "-*,deadlock-misuse");
  EXPECT_EQ(C.Exclude.at(0), "third_party");
  EXPECT_EQ(C.MaxMarkings, 1000U);
  EXPECT_EQ(C.Require, Verdict::Bounded);
  EXPECT_EQ(C.Scheduler, "cyclic:2");
  EXPECT_EQ(C.Fairness, "weak");
  EXPECT_EQ(C.Models.at(0).Function, "os::wait");
  EXPECT_EQ(C.Models.at(0).Fields.at("mutex"), "1");
  EXPECT_EQ(C.Models.at(0).Place.Line, 9U);
}

TEST(Config, MayBeEmptyOrSavedOnWindows) {
  for (const char *Text : {"", "# Nothing.\n", "---\nexclude:\n...\n",
                           "\xEF\xBB\xBFrequire: proved\r\n"})
    EXPECT_EQ(refusal(Text), "no error") << Text;
}

TEST(Config, NamesAMisspeltKey) {
  EXPECT_EQ(refusal("version: 1\nexlude: [a]"),
            "c.yaml:2:1: error: unknown key 'exlude'; did you mean 'exclude'?");
  EXPECT_THAT(refusal("budgets: {time: 1}"), HasSubstr("unknown key 'time'"));
  EXPECT_THAT(refusal("models: [{funtion: f}]"), HasSubstr("'funtion'"));
}

TEST(Config, RefusesBadValues) {
  for (const auto &[Text, Cause] :
       std::initializer_list<std::pair<std::string, const char *>>{
           {"version: 2", "reads version 1"},
           {"require: all", "cannot require 'all'"},
           {"require:", "expected a single value"},
           {"checks: deadlok-*", "no check matches"},
           {"budgets: {markings: -1}", "positive whole number"},
           {"exclude: ['[']", "glob"},
           {"exclude: *.pb.cc", "in quotes"},
           {"models: [{function: f}]", "needs a 'function' and an 'effect'"},
           {"require: proved\nrequire: proved", "stands twice"},
           {"- a", "'key: value'"},
           {"exclude: [a", "c.yaml:1:"},
           {"version: 1\n---\nversion: 1", "one YAML document"},
           {"exclude: " + std::string(2000, '['), "c.yaml:1:"}})
    EXPECT_THAT(refusal(Text), HasSubstr(Cause)) << Text;
}

TEST(Config, ExcludesFromItsOwnFolder) {
  const Config C = cantFail(parseConfig(
      "exclude: [vendor/, '*.pb.{h,cc}', '*/test', /opt/sdk]", "/p/c.yaml"));
  for (const char *File : {"/p/vendor/a/b.h", "/p/x/y.pb.cc", "/p/test/a.cpp",
                           "/p/x/test/a.cpp", "/opt/sdk/a.h"})
    EXPECT_TRUE(C.excludes(File)) << File;
  for (const char *File :
       {"/p/vendors/a.h", "/p/x/vendor/a.h", "/p/latest/a.h"})
    EXPECT_FALSE(C.excludes(File)) << File;
}

TEST(Config, TheNearestOneCounts) {
  const TemporaryFolder Folder;
  ASSERT_FALSE(llvm::sys::fs::create_directories(Folder / "a/b"));
  Folder.write(".wakeproof.yaml", "require: proved");
  Folder.write("a/.wakeproof.yaml", "require: bounded");
  EXPECT_EQ(cantFail(findConfig(Folder / "a/b/x.cpp")).Require,
            Verdict::Bounded);
  EXPECT_EQ(cantFail(findConfig(Folder / "x.cpp")).Require, Verdict::Proved);
}

} // namespace
