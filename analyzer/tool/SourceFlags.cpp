#include "analyzer/tool/SourceFlags.h"

using namespace llvm;
using namespace wakeproof;

SourceFlags::SourceFlags(ArrayRef<const char *> &Arguments)
    : Files(cl::Positional),
      Build("p", cl::value_desc("BUILD"),
            cl::desc("The folder with compile_commands.json")) {
  const auto *Dashes = find(Arguments, StringRef("--"));
  HasCompilerFlags = Dashes != Arguments.end();
  if (HasCompilerFlags)
    CompilerFlags.assign(Dashes + 1, Arguments.end());
  Arguments = {Arguments.begin(), Dashes};
}

Expected<std::optional<Database>> SourceFlags::loadDatabase() const {
  std::optional<std::string> Path;
  const auto *Compiled = find_if(files(), [](StringRef File) {
    return !is_contained({FileKind::Proc, FileKind::IR}, fileKindOf(File));
  });
  if (namesDatabase())
    Path = Build;
  else if (files().empty())
    Path = Database::find(".");
  else if (!HasCompilerFlags && Compiled != files().end())
    Path = Database::find(*Compiled);
  if (!Path)
    return std::nullopt;
  return Database::load(*Path, CompilerFlags);
}
