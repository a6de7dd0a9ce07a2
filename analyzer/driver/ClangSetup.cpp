#include "analyzer/driver/ClangSetup.h"

#include "clang/Basic/TargetInfo.h"
#include "clang/Frontend/CompilerInstance.h"
#include "clang/Frontend/TextDiagnosticBuffer.h"
#include "clang/Frontend/TextDiagnosticPrinter.h"
#if LLVM_VERSION_MAJOR >= 22
#include "clang/Driver/CreateInvocationFromArgs.h"
#else
#include "clang/Frontend/Utils.h"
#endif

using namespace clang;

std::unique_ptr<CompilerInstance>
wakeproof::createCompiler(std::shared_ptr<CompilerInvocation> Invocation,
                          const FileSystemRef &FS,
                          DiagnosticConsumer &Diagnostics) {
#if LLVM_VERSION_MAJOR >= 22
  auto Compiler = std::make_unique<CompilerInstance>(std::move(Invocation));
  Compiler->createVirtualFileSystem(FS, &Diagnostics);
  Compiler->createDiagnostics(&Diagnostics, /*ShouldOwnClient=*/false);
  Compiler->createFileManager();
#else
  auto Compiler = std::make_unique<CompilerInstance>();
  Compiler->setInvocation(std::move(Invocation));
  Compiler->createDiagnostics(&Diagnostics, /*ShouldOwnClient=*/false);
  Compiler->createFileManager(createVFSFromCompilerInvocation(
      Compiler->getInvocation(), Compiler->getDiagnostics(), FS));
#endif
  return Compiler;
}

Expected<std::shared_ptr<CompilerInvocation>>
wakeproof::parseCompilerArguments(ArrayRef<std::string> Arguments,
                                  const FileSystemRef &FS) {
  std::vector<const char *> Pointers;
  for (const std::string &Argument : Arguments)
    Pointers.push_back(Argument.c_str());
  TextDiagnosticBuffer Errors;
  auto Probe =
      createCompiler(std::make_shared<CompilerInvocation>(), FS, Errors);
  CreateInvocationOptions Settings;
  Settings.VFS = FS;
  Settings.Diags = &Probe->getDiagnostics();
  std::shared_ptr<CompilerInvocation> Invocation =
      createInvocation(Pointers, Settings);
  if (Invocation && Errors.getNumErrors() == 0) {
    // Only the target knows which processors and features there are.
    Probe->getTargetOpts() = Invocation->getTargetOpts();
    if (Probe->createTarget() && Errors.getNumErrors() == 0)
      return Invocation;
  }
  return llvm::createStringError(Errors.err_begin() == Errors.err_end()
                                     ? "the command compiles nothing"
                                     : Errors.err_begin()->second);
}

std::string wakeproof::captureDiagnostics(
    bool UsesColor, llvm::function_ref<void(DiagnosticConsumer &)> Run) {
  std::string Text;
  llvm::raw_string_ostream OS(Text);
  OS.enable_colors(UsesColor);
#if LLVM_VERSION_MAJOR >= 22
  DiagnosticOptions Style;
  Style.ShowColors = UsesColor;
#else
  auto *Style = new DiagnosticOptions; // The printer counts its references.
  Style->ShowColors = UsesColor;
#endif
  TextDiagnosticPrinter Printer(OS, Style);
  Run(Printer);
  return Text;
}
