#include "analyzer/driver/ModelPreamble.h"

#include "analyzer/driver/ClangSetup.h"
#include "analyzer/driver/Frontend.h"
#include "analyzer/driver/Paths.h"
#include "analyzer/driver/Record.h"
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

class ListUserFiles : public SkipAsLoweringDoes {
public:
  void AfterExecute(CompilerInstance &Compiler) override {
    Files = userFilesOf(Compiler.getSourceManager());
  }

  std::vector<std::string> Files;
};

StringRef fileOf(const CompilerInvocation &Invocation) {
  return Invocation.getFrontendOpts().Inputs.front().getFile();
}

PreambleBounds includesAtTop(const CompilerInvocation &Invocation,
                             const llvm::MemoryBuffer &Text) {
  return ComputePreambleBounds(Invocation.getLangOpts(), Text, /*MaxLines=*/0);
}

std::string digestOfFile(StringRef File, llvm::vfs::FileSystem &FS) {
  auto Text = FS.getBufferForFile(File);
  return Text ? digestOf((*Text)->getBuffer()) : "";
}

std::unique_ptr<ModelPreamble> compile(const CompilerInvocation &Invocation,
                                       const llvm::MemoryBuffer &Text,
                                       PreambleBounds Bounds,
                                       const FileSystemRef &FS,
                                       PreambleCallbacks &Callbacks) {
  DiagnosticConsumer Errors;
  auto Host = createCompiler(std::make_shared<CompilerInvocation>(Invocation),
                             FS, Errors);
#if LLVM_VERSION_MAJOR >= 22
  IntrusiveRefCntPtr<DiagnosticsEngine> Diagnostics = Host->getDiagnosticsPtr();
#else
  DiagnosticsEngine &Diagnostics = Host->getDiagnostics();
#endif
  auto Compiled = PrecompiledPreamble::Build(
      Invocation, &Text, Bounds, Diagnostics, FS,
      std::make_shared<PCHContainerOperations>(), /*StoreInMemory=*/true,
      /*StoragePath=*/"", Callbacks);
  // The consumer's count is cleared when the preamble is written.
  if (!Compiled || Host->getDiagnostics().hasErrorOccurred())
    return nullptr;
  return std::make_unique<ModelPreamble>(std::move(*Compiled));
}

} // namespace

ModelPreamble::ModelPreamble(PrecompiledPreamble Compiled)
    : Compiled(std::make_unique<PrecompiledPreamble>(std::move(Compiled))) {}

ModelPreamble::~ModelPreamble() = default;

std::unique_ptr<ModelPreamble>
ModelPreamble::build(CompilerInvocation &Invocation, const FileSystemRef &FS,
                     ArrayRef<std::string> Headers) {
  PreprocessorOptions &Preprocessor = Invocation.getPreprocessorOpts();
  // The file of an -imacros comes before the models.
  if (!Preprocessor.MacroIncludes.empty())
    return nullptr;
  llvm::erase_if(Preprocessor.Includes, [](StringRef File) {
    return !File.starts_with(ModelDirectory);
  });
  llvm::append_range(Preprocessor.Includes, Headers);

  FrontendInputFile &Input = Invocation.getFrontendOpts().Inputs.front();
  Input = FrontendInputFile((ModelDirectory + "empty").str(), Input.getKind());

  ListUserFiles Callbacks;
  std::unique_ptr<ModelPreamble> Result = compile(
      Invocation, *llvm::MemoryBuffer::getMemBuffer(""),
      PreambleBounds(0, /*PreambleEndsAtStartOfLine=*/true), FS, Callbacks);
  // A header of the user's may shadow one of the system's.
  return Callbacks.Files.empty() ? std::move(Result) : nullptr;
}

std::unique_ptr<ModelPreamble>
ModelPreamble::buildWithIncludes(CompilerInvocation &Invocation,
                                 const FileSystemRef &FS) {
  auto Text = FS->getBufferForFile(fileOf(Invocation));
  if (!Text)
    return nullptr;
  ListUserFiles Callbacks;
  std::unique_ptr<ModelPreamble> Result = compile(
      Invocation, **Text, includesAtTop(Invocation, **Text), FS, Callbacks);
  if (!Result)
    return nullptr;
  for (const std::string &File : Callbacks.Files)
    Result->Headers[File] = digestOfFile(File, *FS);
  Result->Headers.erase(canonicalPath(fileOf(Invocation), *FS));
  return Result;
}

bool ModelPreamble::fits(CompilerInvocation &Invocation,
                         const FileSystemRef &FS) const {
  auto Text = FS->getBufferForFile(fileOf(Invocation));
  // Clang compares sizes and whole seconds, which a quick edit slips past.
  bool Fits = Text &&
              Compiled->CanReuse(Invocation, **Text,
                                 includesAtTop(Invocation, **Text), *FS) &&
              llvm::all_of(Headers, [&](const auto &Header) {
                return digestOfFile(Header.first, *FS) == Header.second;
              });
  PreprocessorOptions &Preprocessor = Invocation.getPreprocessorOpts();
  for (const auto &[File, Buffer] : Preprocessor.RemappedFileBuffers)
    delete Buffer;
  Preprocessor.clearRemappedFiles();
  return Fits;
}

FileSystemRef ModelPreamble::addTo(CompilerInvocation &Invocation,
                                   FileSystemRef FS) const {
  auto Text = FS->getBufferForFile(fileOf(Invocation));
  if (Text)
    Compiled->AddImplicitPreamble(Invocation, FS, Text->release());
  return FS;
}
