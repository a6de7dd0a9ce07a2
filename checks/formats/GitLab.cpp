#include "checks/Display.h"
#include "checks/formats/Printers.h"

#include "llvm/Support/JSON.h"

using namespace llvm;

namespace wakeproof {

/// GitLab's Code Quality report is an array of issues, and has no notes.
void printGitLab(const PrintJob &Job) {
  json::Array Issues;
  for (const Finding &F : Job.R.Findings) {
    const std::string Where =
        toUtf8(placeText({pathFromRoot(F.Advice.Place.File, Job.Options.Root),
                          F.Advice.Place.Line}));
    Issues.push_back(json::Object{
        {"description",
         F.Message + ". To fix it: " + F.Advice.Text + " (" + Where + ")."},
        {"check_name", checkFor(F.Check).Name},
        {"fingerprint", F.Fingerprint},
        {"severity", "major"},
        {"location",
         json::Object{
             {"path", toUtf8(pathFromRoot(F.Place.File, Job.Options.Root))},
             {"lines", json::Object{{"begin", std::max(F.Place.Line, 1U)}}}}}});
  }
  json::OStream(Job.OS, 2).value(std::move(Issues));
  Job.OS << '\n';
}

} // namespace wakeproof
