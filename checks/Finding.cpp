#include "checks/Finding.h"

namespace wakeproof {

std::vector<Note> notesOf(const Finding &F) {
  std::vector<Note> Notes;
  for (const ScheduleNote &Step : F.Schedule)
    Notes.push_back(
        {std::to_string(Notes.size() + 1) + ". " + Step.Text, Step.Place});
  for (const Note &Assumed : F.Assumes)
    Notes.push_back({"this assumes that " + Assumed.Text, Assumed.Place});
  Notes.insert(Notes.end(), F.Context.begin(), F.Context.end());
  if (!F.Advice.Text.empty())
    Notes.push_back(F.Advice);
  return Notes;
}

} // namespace wakeproof
