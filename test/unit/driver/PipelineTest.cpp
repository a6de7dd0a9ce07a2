#include "analyzer/driver/Pipeline.h"

#include "llvm/Support/MemoryBuffer.h"
#include "gmock/gmock.h"

using namespace llvm;
using namespace wakeproof;

namespace {

/// As an editor does: in this process, from a buffer that is on no disk.
Report analyzeBuffer(StringRef Text) {
  const std::string File = "/unsaved/main.c";
  auto Memory = makeIntrusiveRefCnt<vfs::InMemoryFileSystem>();
  auto Overlay = makeIntrusiveRefCnt<vfs::OverlayFileSystem>(
      vfs::createPhysicalFileSystem());
  Overlay->pushOverlay(Memory);
  Memory->addFile(File, 0, MemoryBuffer::getMemBufferCopy(Text));
  AnalysisOptions Options;
  Options.Files = Overlay;
  Sources Files;
  Files.setBuffer(File, Text.str());
  return reportOf(analyzeProgram(File, nullptr, {}, Options), Options.Solving,
                  Files);
}

TEST(Pipeline, AnalyzesUnsavedBuffersOneAfterAnother) {
  const std::string Start = "#include <pthread.h>\n"
                            "pthread_mutex_t m = PTHREAD_MUTEX_INITIALIZER;\n"
                            "int main(void) { pthread_mutex_lock(&m);\n";
  Report Broken = analyzeBuffer(Start);
  ASSERT_EQ(Broken.Failures.size(), 1U);
  EXPECT_EQ(Broken.Failures.front().Reason, "expected '}'");

  Report Faulty = analyzeBuffer(Start + "pthread_mutex_lock(&m); }");
  ASSERT_EQ(Faulty.Findings.size(), 1U);
  EXPECT_EQ(Faulty.Findings.front().Place.File, "/unsaved/main.c");
  EXPECT_EQ(Faulty.Findings.front().Place.Line, 4U);

  Report Fixed = analyzeBuffer(Start + "pthread_mutex_unlock(&m); }");
  EXPECT_EQ(exitStatus(Fixed, Verdict::Proved), 0);
  EXPECT_EQ(Fixed.Verdicts.size(), 1U);
}

} // namespace
