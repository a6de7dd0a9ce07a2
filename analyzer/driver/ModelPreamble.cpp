#include "analyzer/driver/ModelPreamble.h"

#include "analyzer/driver/ClangSetup.h"
#include "analyzer/models/Injection.h"

#include "clang/Frontend/CompilerInstance.h"
#include "clang/Frontend/PrecompiledPreamble.h"
#include "clang/Lex/PreprocessorOptions.h"

using namespace clang;
using namespace wakeproof;

namespace {

class SkipAsLoweringDoes : public PreambleCallbacks {
public:
  bool shouldSkipFunctionBody(Decl *D) override { return shouldSkipBody(D); }
};

} // namespace

ModelPreamble::ModelPreamble(PrecompiledPreamble Compiled)
    : Compiled(std::make_unique<PrecompiledPreamble>(std::move(Compiled))) {}

ModelPreamble::~ModelPreamble() = default;

std::unique_ptr<ModelPreamble>
ModelPreamble::build(CompilerInvocation &Invocation, const FileSystemRef &FS) {
  PreprocessorOptions &Preprocessor = Invocation.getPreprocessorOpts();
  // The file of an -imacros comes before the models.
  if (!Preprocessor.MacroIncludes.empty())
    return nullptr;
  llvm::erase_if(Preprocessor.Includes, [](StringRef File) {
    return !File.starts_with(ModelDirectory);
  });

  FrontendInputFile &Input = Invocation.getFrontendOpts().Inputs.front();
  Input = FrontendInputFile((ModelDirectory + "empty").str(), Input.getKind());

  DiagnosticConsumer Errors;
  auto Host = createCompiler(std::make_shared<CompilerInvocation>(Invocation),
                             FS, Errors);
#if LLVM_VERSION_MAJOR >= 22
  IntrusiveRefCntPtr<DiagnosticsEngine> Diagnostics = Host->getDiagnosticsPtr();
#else
  DiagnosticsEngine &Diagnostics = Host->getDiagnostics();
#endif
  SkipAsLoweringDoes Callbacks;
  auto Compiled = PrecompiledPreamble::Build(
      Invocation, llvm::MemoryBuffer::getMemBuffer("").get(),
      PreambleBounds(0, /*PreambleEndsAtStartOfLine=*/true), Diagnostics, FS,
      std::make_shared<PCHContainerOperations>(), /*StoreInMemory=*/true,
      /*StoragePath=*/"", Callbacks);
  if (!Compiled || Errors.getNumErrors() > 0)
    return nullptr;
  return std::make_unique<ModelPreamble>(std::move(*Compiled));
}

FileSystemRef ModelPreamble::addTo(CompilerInvocation &Invocation,
                                   FileSystemRef FS) const {
  auto Text = FS->getBufferForFile(
      Invocation.getFrontendOpts().Inputs.front().getFile());
  if (Text)
    Compiled->AddImplicitPreamble(Invocation, FS, Text->release());
  return FS;
}
