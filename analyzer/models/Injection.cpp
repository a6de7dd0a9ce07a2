#include "analyzer/models/Injection.h"

#include "clang/Frontend/CompilerInvocation.h"
#include "clang/Lex/PreprocessorOptions.h"
#include "llvm/Support/MemoryBuffer.h"

using namespace clang;

namespace wakeproof {

void injectModels(CompilerInvocation &Invocation) {
  if (Invocation.getLangOpts().AsmPreprocessor)
    return;
  // Typo correction would offer the models' names.
  Invocation.getLangOpts().SpellChecking = false;

  // Only the command line's macros come before the models. Setting them aside
  // lets the models use ordinary names.
  PreprocessorOptions &Options = Invocation.getPreprocessorOpts();
  std::string SetAside;
  std::string Restore;
  for (const auto &[Definition, IsUndef] : Options.Macros) {
    std::string Name = Definition.substr(0, Definition.find_first_of("=( "));
    if (IsUndef || Name.empty() || Name.front() == '_')
      continue;
    SetAside += "#pragma push_macro(\"" + Name + "\")\n#undef " + Name + "\n";
    Restore += "#pragma pop_macro(\"" + Name + "\")\n";
  }
  std::string Text = "#pragma clang system_header\n"
                     "#ifndef __WAKEPROOF_MODELS\n"
                     "#define __WAKEPROOF_MODELS\n" +
                     SetAside + modelSource().str() + Restore + "#endif\n";

  std::string Path = (ModelDirectory + "models.h").str();
  Options.addRemappedFile(
      Path, llvm::MemoryBuffer::getMemBufferCopy(Text, Path).release());
  Options.Includes.insert(Options.Includes.begin(), Path);
}

} // namespace wakeproof
