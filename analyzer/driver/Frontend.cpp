#include "analyzer/driver/Frontend.h"

#include "analyzer/driver/ClangSetup.h"
#include "analyzer/driver/Paths.h"
#include "analyzer/driver/SharedPreamble.h"
#include "analyzer/driver/Version.h"
#include "analyzer/models/Injection.h"
#include "usage-solver/ir/Text.h"
#include "usage-solver/proc/Proc.h"

#include "clang/Frontend/CompilerInstance.h"
#include "clang/Frontend/FrontendAction.h"
#include "clang/Lex/PPCallbacks.h"
#include "clang/Lex/Preprocessor.h"
#include "clang/Lex/PreprocessorOptions.h"
#include "clang/Sema/Sema.h"
#include "clang/Sema/SemaConsumer.h"

using namespace clang;
using namespace wakeproof;
using llvm::createStringError;

namespace {

bool isUserCode(const Decl *D) {
  const SourceManager &Sources = D->getASTContext().getSourceManager();
  return !Sources.isInSystemHeader(D->getLocation());
}

/// Does what Sema does at the end of a unit, but only for the user's templates,
/// whose errors must show. Lowering instantiates the others as it needs them.
void instantiateUserTemplates(Sema &S) {
  if (ExternalSemaSource *Preamble = S.getExternalSource()) {
    SmallVector<Sema::PendingImplicitInstantiation> Earlier;
    Preamble->ReadPendingInstantiations(Earlier);
    S.PendingInstantiations.insert(S.PendingInstantiations.begin(),
                                   Earlier.begin(), Earlier.end());
  }
  do {
    while (!S.PendingInstantiations.empty()) {
      auto [D, Where] = S.PendingInstantiations.front();
      S.PendingInstantiations.pop_front();
      if (auto *Variable = dyn_cast<VarDecl>(D)) {
        if (!Variable->getMostRecentDecl()->isInvalidDecl())
          S.InstantiateVariableDefinition(Where, Variable, /*Recursive=*/false,
                                          /*DefinitionRequired=*/false,
                                          /*AtEndOfTU=*/true);
        continue;
      }
      auto *Function = cast<FunctionDecl>(D);
      if (isUserCode(Function))
        S.InstantiateFunctionDefinition(Where, Function, /*Recursive=*/false,
                                        /*DefinitionRequired=*/false,
                                        /*AtEndOfTU=*/true);
      Function->setInstantiationIsPending(false);
    }
  } while (S.DefineUsedVTables());
}

class LoweringConsumer : public SemaConsumer {
public:
  LoweringConsumer(const ParseOptions &Options,
                   std::optional<LoweredFile> &Result)
      : Options(Options), Result(Result) {}

  void InitializeSema(Sema &S) override { Actions = &S; }
  bool shouldSkipFunctionBody(Decl *D) override { return shouldSkipBody(D); }

  void HandleTranslationUnit(ASTContext &Context) override {
    // Sema has let go of this scope, but declares builtins in it on first use.
    Actions->TUScope = Actions->getCurScope();
    instantiateUserTemplates(*Actions);
    if (!Context.getDiagnostics().hasErrorOccurred())
      Result = lowerParsedUnit(*Actions, Options);
  }

private:
  const ParseOptions &Options;
  std::optional<LoweredFile> &Result;
  Sema *Actions = nullptr;
};

class LibraryMacroWatcher : public PPCallbacks {
public:
  LibraryMacroWatcher(const SourceManager &Sources, bool &Seen)
      : Sources(Sources), Seen(Seen) {}

  void MacroDefined(const Token &Name, const MacroDirective *) override {
    note(Name);
  }
  void MacroUndefined(const Token &Name, const MacroDefinition &,
                      const MacroDirective *) override {
    note(Name);
  }

private:
  void note(const Token &Name) {
    const SourceLocation Where = Name.getLocation();
    // The command line's macros lie in no file, and hold in a preamble too.
    Seen |= configuresLibrary(Name.getIdentifierInfo()->getName()) &&
            !Sources.isInSystemHeader(Where) &&
            Sources.getFileEntryRefForID(Sources.getFileID(Where));
  }

  const SourceManager &Sources;
  bool &Seen;
};

class LoweringAction : public ASTFrontendAction {
public:
  LoweringAction(const ParseOptions &Options,
                 std::optional<LoweredFile> &Result)
      : Options(Options), Result(Result) {}

  /// At the end of a prefix, Sema leaves pending instantiations alone.
  TranslationUnitKind getTranslationUnitKind() override { return TU_Prefix; }

protected:
  std::unique_ptr<ASTConsumer> CreateASTConsumer(CompilerInstance &Compiler,
                                                 StringRef) override {
    Compiler.getPreprocessor().addPPCallbacks(
        std::make_unique<LibraryMacroWatcher>(Compiler.getSourceManager(),
                                              ConfiguresLibrary));
    return std::make_unique<LoweringConsumer>(Options, Result);
  }

  void EndSourceFileAction() override {
    if (Result)
      Result->ConfiguresLibrary = ConfiguresLibrary;
  }

private:
  const ParseOptions &Options;
  bool ConfiguresLibrary = false;
  std::optional<LoweredFile> &Result;
};

/// Gives each file of a location the name that \p Rename returns.
void renameFiles(ir::Module &M,
                 llvm::function_ref<std::string(StringRef)> Rename) {
  llvm::DenseMap<ir::Symbol, ir::Symbol> Renamed{{0, 0}};
  auto Update = [&](ir::Location &Loc) {
    auto [It, IsNew] = Renamed.try_emplace(Loc.File);
    if (IsNew)
      It->second = M.Symbols.intern(Rename(M.Symbols[Loc.File]));
    Loc.File = It->second;
  };
  for (ir::Function &F : M.Functions) {
    Update(F.Loc);
    for (ir::Instr &I : F.Code)
      Update(I.Loc);
  }
  for (ir::Global &G : M.Globals)
    Update(G.Loc);
  for (ir::Entry &E : M.Entries)
    Update(E.Loc);
}

void doOnlyWhatLoweringNeeds(CompilerInvocation &Invocation,
                             const ParseOptions &Options) {
  auto &Frontend = Invocation.getFrontendOpts();
  Frontend.SkipFunctionBodies = true;
  Frontend.DisableFree = Options.LeaksMemory;
  Frontend.AddPluginActions.clear();
  Frontend.StatsFile.clear();
  Invocation.getDependencyOutputOpts() = {};
  Invocation.getLangOpts().SpellChecking = false;

  DiagnosticOptions &Diagnostics = Invocation.getDiagnosticOpts();
  Diagnostics.DiagnosticSerializationFile.clear();
  Diagnostics.DiagnosticLogFile.clear();
  Diagnostics.IgnoreWarnings = true;
  // Also those that are errors by default, which GCC lets pass.
  Diagnostics.Warnings = {"no-everything"};
  // Leaves out the "1 error generated" that would go to standard error.
  Diagnostics.ShowCarets = false;

  PreprocessorOptions &Preprocessor = Invocation.getPreprocessorOpts();
  // With this, glibc hides the functions that have models behind wrappers.
  Preprocessor.addMacroUndef("_FORTIFY_SOURCE");
  // __TIME__ and __FILE__ are the same in every run and every checkout.
  Preprocessor.SourceDateEpoch = 0;
  if (!Options.SourceRoot.empty())
    Invocation.getLangOpts().MacroPrefixMap[Options.SourceRoot + "/"] = "";
}

Expected<LoweredFile> readWithoutClang(const Command &C, StringRef Name,
                                       llvm::vfs::FileSystem &FS) {
  auto Bytes = FS.getBufferForFile(C.File);
  if (!Bytes)
    return createStringError(Name + ": error: " + Bytes.getError().message());
  Expected<ir::Module> M = fileKindOf(C.File) == FileKind::IR
                               ? ir::parse((*Bytes)->getBuffer(), Name)
                               : parseProc((*Bytes)->getBuffer(), Name);
  if (!M)
    return M.takeError();
  return LoweredFile{std::move(*M), {C.File}};
}

} // namespace

std::vector<std::string> wakeproof::userFilesOf(const SourceManager &Sources) {
  llvm::DenseSet<FileEntryRef> Seen;
  std::vector<std::string> Files;
  for (unsigned I = 0; I < Sources.local_sloc_entry_size(); ++I) {
    const SrcMgr::SLocEntry &Entry = Sources.getLocalSLocEntry(I);
    if (!Entry.isFile() ||
        SrcMgr::isSystem(Entry.getFile().getFileCharacteristic()))
      continue;
    OptionalFileEntryRef File = Entry.getFile().getContentCache().OrigEntry;
    if (File && !File->getName().starts_with(ModelDirectory) &&
        Seen.insert(*File).second)
      Files.push_back(canonicalPath(
          File->getName(), Sources.getFileManager().getVirtualFileSystem()));
  }
  llvm::sort(Files);
  return Files;
}

void wakeproof::prepareInvocation(CompilerInvocation &Invocation,
                                  const ParseOptions &Options) {
  doOnlyWhatLoweringNeeds(Invocation, Options);
  injectModels(Invocation);
}

LoweredFile wakeproof::lowerParsedUnit(Sema &S, const ParseOptions &Options) {
  const SourceManager &Sources = S.getSourceManager();
  auto NameOf = [&](StringRef File) {
    if (File.starts_with(ModelDirectory) || File.starts_with("<"))
      return File.str();
    return relativePath(
               canonicalPath(File,
                             Sources.getFileManager().getVirtualFileSystem()),
               Options.SourceRoot)
        .str();
  };
  LowerOptions Lowering;
  Lowering.Entries = Options.Entries;
  Lowering.KeepExternal = Options.KeepExternal;
  Lowering.UserModels = Options.UserModels;
  if (auto Main = Sources.getFileEntryRefForID(Sources.getMainFileID()))
    Lowering.UnitName = NameOf(Main->getName());
  LoweredFile Result{lowerTranslationUnit(S, Lowering), userFilesOf(Sources)};
  renameFiles(Result.Module, NameOf);
  return Result;
}

Expected<std::shared_ptr<CompilerInvocation>>
wakeproof::buildInvocation(const Command &C, const ParseOptions &Options,
                           const FileSystemRef &FS) {
  if (std::error_code Error = FS->setCurrentWorkingDirectory(C.Directory))
    return createStringError("cannot enter '" + C.Directory +
                             "', where it is compiled: " + Error.message());
  if (clangResourceFolder().empty())
    return createStringError("cannot find Clang's own headers; install "
                             "libclang-common-" +
                             Twine(LLVM_VERSION_MAJOR) + "-dev");
  std::vector<std::string> Arguments = C.Arguments;
  Arguments.push_back(("-resource-dir=" + clangResourceFolder()).str());
  while (true) {
    auto Invocation = parseCompilerArguments(Arguments, FS);
    if (Invocation) {
      prepareInvocation(**Invocation, Options);
      return Invocation;
    }
    std::string Why = toString(Invocation.takeError());
    if (!C.IsForeign || !dropRejectedFlags(Arguments, Why))
      return createStringError("bad compiler flags: " + Why);
  }
}

std::optional<LoweredFile>
wakeproof::lowerInvocation(std::shared_ptr<CompilerInvocation> Invocation,
                           const ParseOptions &Options, const FileSystemRef &FS,
                           DiagnosticConsumer &Diagnostics) {
  auto Compiler = createCompiler(std::move(Invocation), FS, Diagnostics);
  std::optional<LoweredFile> Result;
  LoweringAction Action(Options, Result);
  if (!Compiler->ExecuteAction(Action))
    return std::nullopt;
  return Result;
}

Expected<LoweredFile> wakeproof::lowerFile(const Command &C,
                                           const ParseOptions &Options,
                                           FileSystemRef FS, bool UsesColor,
                                           const ModelPreamble *Models) {
  StringRef Name = relativePath(C.File, Options.SourceRoot);
  llvm::ErrorOr<llvm::vfs::Status> Status = FS->status(C.File);
  if (!Status)
    return createStringError(Name + ": error: " + Status.getError().message());
  if (!Status->isRegularFile())
    return createStringError(Name + ": error: not a regular file");
  if (C.Arguments.empty())
    return readWithoutClang(C, Name, *FS);

  auto Invocation = buildInvocation(C, Options, FS);
  if (!Invocation)
    return createStringError(Name +
                             ": error: " + toString(Invocation.takeError()));
  if (Models)
    FS = Models->addTo(**Invocation, FS);
  std::optional<LoweredFile> Result;
  std::string Messages =
      captureDiagnostics(UsesColor, [&](DiagnosticConsumer &Printer) {
        Result = lowerInvocation(std::move(*Invocation), Options, FS, Printer);
      });
  if (Result)
    return std::move(*Result);
  return createStringError(StringRef(Messages).rtrim('\n'));
}
