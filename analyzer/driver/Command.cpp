#include "analyzer/driver/Command.h"

#include "analyzer/BuildConfig.h"
#include "analyzer/driver/Paths.h"

#include "llvm/Option/ArgList.h"
#include "llvm/Support/CommandLine.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/Path.h"
#include "llvm/Support/Program.h"
#include "llvm/TargetParser/Triple.h"

#if LLVM_VERSION_MAJOR >= 22
#include "clang/Options/Options.h"
namespace options = clang::options;
using clang::getDriverOptTable;
#else
#include "clang/Driver/Options.h"
namespace options = clang::driver::options;
using clang::driver::getDriverOptTable;
#endif

using namespace llvm;
using namespace wakeproof;

/// Never run. Clang looks for the standard library from its place.
static constexpr llvm::StringLiteral OwnCompiler =
    WAKEPROOF_LLVM_TOOLS_DIR "/clang";

FileKind wakeproof::fileKindOf(StringRef File) {
  StringRef Extension = sys::path::extension(File);
  auto IsOneOf = [&](std::initializer_list<StringRef> Extensions) {
    return is_contained(Extensions, Extension);
  };
  if (IsOneOf({".c", ".i"}))
    return FileKind::C;
  if (IsOneOf(
          {".cpp", ".cc", ".cxx", ".c++", ".cp", ".C", ".CC", ".CPP", ".ii"}))
    return FileKind::Cxx;
  if (IsOneOf({".h", ".hpp", ".hh", ".hxx", ".h++", ".H", ".inl", ".ipp",
               ".tcc", ".tpp", ".txx", ""}))
    return FileKind::Header;
  if (Extension == ".proc")
    return FileKind::Proc;
  return Extension == ".ir" ? FileKind::IR : FileKind::Other;
}

/// Visits each flag as Clang's driver reads it, with the words that spell it.
/// Returns the last word if it lacks its value.
static std::optional<std::string>
forEachFlag(ArrayRef<std::string> Words,
            function_ref<void(const opt::Arg &, ArrayRef<std::string>)> Visit) {
  std::vector<const char *> Pointers;
  for (const std::string &Word : Words)
    Pointers.push_back(Word.c_str());
  opt::InputArgList List(Pointers.data(), Pointers.data() + Pointers.size());
  for (unsigned Next = 0; Next < Words.size();) {
    unsigned First = Next;
    if (Words[First].empty()) {
      ++Next;
      continue;
    }
    std::unique_ptr<opt::Arg> Flag = getDriverOptTable().ParseOneArg(
        List, Next, opt::Visibility(options::ClangOption));
    if (!Flag)
      return Words[First];
    Visit(*Flag, Words.slice(First, Next - First));
  }
  return std::nullopt;
}

static bool isOneOf(const opt::Arg &Flag,
                    std::initializer_list<options::ID> Options) {
  return any_of(Options,
                [&](options::ID ID) { return Flag.getOption().matches(ID); });
}

static bool startsWithOneOf(StringRef Word,
                            std::initializer_list<StringRef> Prefixes) {
  return any_of(Prefixes,
                [&](StringRef Prefix) { return Word.starts_with(Prefix); });
}

/// Many of the others would write files, or read ones that only a build makes.
static bool bearsOnParsing(const opt::Arg &Flag, StringRef FirstWord) {
  using namespace options;
  if (Flag.getOption().matches(OPT_Wp_COMMA))
    return !FirstWord.starts_with("-Wp,-M");
  return !isOneOf(Flag, {OPT_Action_Group, OPT_M_Group, OPT_W_Group,
                         OPT_DebugInfo_Group, OPT_pedantic_Group, OPT_o, OPT_v,
                         OPT__HASH_HASH_HASH, OPT_mllvm, OPT_Wa_COMMA,
                         OPT_Wl_COMMA, OPT_l, OPT_L, OPT__serialize_diags}) &&
         !startsWithOneOf(FirstWord,
                          {"-save-", "--save-", "-gen-", "-fsanitize",
                           "-fno-sanitize", "-fprofile", "-fauto-profile",
                           "-fcoverage", "--coverage", "-fplugin", "-flto",
                           "-fpass-plugin", "-ftime-", "-fdiagnostics-",
                           "-specs", "--specs"});
}

static Error missingValue(StringRef Flag) {
  return createStringError("the compiler flag '" + Flag + "' needs a value");
}

static Error expandResponseFiles(std::vector<std::string> &Words,
                                 StringRef Directory) {
  SmallVector<const char *, 64> Pointers;
  for (const std::string &Word : Words)
    Pointers.push_back(Word.c_str());
  BumpPtrAllocator Storage;
  cl::ExpansionContext Expansion(Storage, cl::TokenizeGNUCommandLine);
  if (Error E =
          Expansion.setCurrentDir(Directory).expandResponseFiles(Pointers))
    return E;
  Words = std::vector<std::string>(Pointers.begin(), Pointers.end());
  return Error::success();
}

Expected<Command> wakeproof::commandFromFlags(StringRef File,
                                              ArrayRef<std::string> Flags) {
  Command Result{canonicalPath(File), canonicalPath("."), {}};
  FileKind Kind = fileKindOf(File);
  if (Kind == FileKind::Proc || Kind == FileKind::IR)
    return Result;

  std::vector<std::string> Words = Flags;
  if (Error E = expandResponseFiles(Words, Result.Directory))
    return E;
  Result.Arguments.emplace_back(OwnCompiler);
  std::string Language;
  std::string CStandard;
  std::string CxxStandard;
  if (auto Incomplete = forEachFlag(Words, [&](const opt::Arg &Flag, auto Own) {
        if (Flag.getOption().matches(options::OPT_x))
          Language = Flag.getValue();
        else if (Flag.getOption().matches(options::OPT_std_EQ))
          (StringRef(Flag.getValue()).contains("++") ? CxxStandard
                                                     : CStandard) =
              Flag.getValue();
        else if (bearsOnParsing(Flag, Own.front()))
          append_range(Result.Arguments, Own);
      }))
    return missingValue(*Incomplete);

  if (Language.empty() && Kind == FileKind::Other)
    return createStringError("not a C, C++ or .proc file; to read it as C++, "
                             "add '-- -x c++'");
  if (Language.empty() && Kind == FileKind::Header)
    Language =
        !CStandard.empty() && CxxStandard.empty() ? "c-header" : "c++-header";
  // One program may have files in both languages, each with its standard.
  bool IsCxx = Language.empty() ? Kind == FileKind::Cxx
                                : StringRef(Language).contains("++");
  if (IsCxx)
    Result.Arguments.push_back("-std=" +
                               (CxxStandard.empty() ? "c++20" : CxxStandard));
  else if (!CStandard.empty())
    Result.Arguments.push_back("-std=" + CStandard);
  if (!Language.empty())
    Result.Arguments.push_back("-x" + Language);
  Result.Arguments.push_back(
      (File.starts_with("-") ? "./" + File : File).str());
  return Result;
}

static ArrayRef<std::string> withoutLaunchers(ArrayRef<std::string> Words) {
  while (Words.size() > 1) {
    StringRef First = Words.front();
    bool IsLauncher = is_contained<StringRef>(
        {"ccache", "sccache", "distcc", "icecc", "buildcache", "env", "time"},
        sys::path::stem(First));
    bool SetsVariable =
        First.take_until([](char C) { return C == '/'; }).contains('=');
    // "distcc -c a.c" uses the launcher as the compiler.
    if ((!IsLauncher && !SetsVariable) || StringRef(Words[1]).starts_with("-"))
      break;
    Words = Words.drop_front();
  }
  return Words;
}

/// The compiler's name gives the language and the target, and its folder leads
/// to its standard library.
static std::vector<std::string> compilerWords(StringRef Compiler,
                                              StringRef Directory) {
  std::string Path = absolutePath(Compiler, Directory);
  if (!sys::path::has_parent_path(Compiler))
    if (ErrorOr<std::string> Found = sys::findProgramByName(Compiler))
      Path = *Found;
  SmallString<256> Real(canonicalPath(Path));
  sys::path::remove_filename(Real);
  sys::path::append(Real, sys::path::filename(Compiler));

  std::vector<std::string> Words{std::string(Real)};
  StringRef Prefix = sys::path::filename(Compiler);
  for (StringRef Name : {"-gcc", "-g++", "-clang", "-c++", "-cc"})
    if (size_t End = Prefix.rfind(Name); End != StringRef::npos) {
      if (Triple(Prefix.take_front(End)).getArch() != Triple::UnknownArch)
        Words.push_back(("--target=" + Prefix.take_front(End)).str());
      break;
    }
  return Words;
}

/// Another compiler's precompiled header cannot be read, and may not be built
/// yet. Its source lies beside it, or is included by a flag of its own.
static void replacePrecompiledHeader(std::vector<std::string> &Words,
                                     StringRef Directory) {
  auto Flag = find(Words, "-include-pch");
  if (Flag == Words.end())
    return;
  bool IsWrapped = Flag != Words.begin() && Flag[-1] == "-Xclang";
  auto First = IsWrapped ? Flag - 1 : Flag;
  ptrdiff_t Length = IsWrapped ? 4 : 2;
  if (Words.end() - First < Length)
    return;
  SmallString<256> Source(First[Length - 1]);
  sys::path::replace_extension(Source, "");
  First = Words.erase(First, First + Length);
  if (!is_contained(Words, Source) &&
      sys::fs::is_regular_file(absolutePath(Source, Directory)))
    Words.insert(First, {"-include", std::string(Source)});
}

Expected<Command> wakeproof::adaptCommand(Command Original) {
  ArrayRef<std::string> Line = withoutLaunchers(Original.Arguments);
  if (Line.empty())
    return createStringError("its compile command is empty");
  std::vector<std::string> Words = Line.drop_front();
  if (Error E = expandResponseFiles(Words, Original.Directory))
    return E;
  replacePrecompiledHeader(Words, Original.Directory);

  Command Result{Original.File, Original.Directory,
                 compilerWords(Line.front(), Original.Directory),
                 /*IsForeign=*/true};
  std::string Input = Original.File;
  std::string Unread;
  if (auto Incomplete = forEachFlag(Words, [&](const opt::Arg &Flag, auto Own) {
        if (isOneOf(Flag, {options::OPT_INPUT, options::OPT__DASH_DASH})) {
          for (StringRef Word : Flag.getValues()) {
            // A module map exists only after a build, and is mostly empty.
            if (Word.starts_with("@") && !Word.ends_with(".modmap"))
              Unread = Word.drop_front();
            // As it is spelt, since includes are found beside a link.
            std::string Path = absolutePath(Word, Original.Directory);
            if (canonicalPath(Path) == Original.File)
              Input = Path;
          }
        } else if (!Flag.getOption().matches(options::OPT_UNKNOWN) &&
                   !Flag.getOption().hasFlag(options::Unsupported) &&
                   bearsOnParsing(Flag, Own.front())) {
          append_range(Result.Arguments, Own);
        }
      }))
    return missingValue(*Incomplete);
  if (!Unread.empty())
    return createStringError("cannot read the response file '" + Unread + "'");
  Result.Arguments.push_back(Input);
  return Result;
}

bool wakeproof::dropRejectedFlags(std::vector<std::string> &Arguments,
                                  StringRef Message) {
  auto IsQuoted = [&](const Twine &Text) {
    return Message.contains(("'" + Text + "'").str());
  };
  std::vector<std::string> Kept{Arguments.front()};
  forEachFlag(ArrayRef(Arguments).drop_front(), [&](const opt::Arg &Flag,
                                                    ArrayRef<std::string> Own) {
    auto [Name, Value] = StringRef(Own.front()).split('=');
    bool IsNeeded =
        isOneOf(Flag, {options::OPT_INPUT, options::OPT_Preprocessor_Group,
                       options::OPT_x, options::OPT_target});
    if (IsNeeded ||
        !(IsQuoted(Own.front()) || IsQuoted(Own.back()) ||
          IsQuoted(Name + "=") || (!Value.empty() && IsQuoted(Value))))
      append_range(Kept, Own);
  });
  return std::exchange(Arguments, Kept).size() != Kept.size();
}

std::vector<std::string> wakeproof::includeFoldersOf(const Command &C) {
  std::vector<std::string> Folders;
  forEachFlag(ArrayRef(C.Arguments).drop_front(),
              [&](const opt::Arg &Flag, ArrayRef<std::string>) {
                if (isOneOf(Flag, {options::OPT_I, options::OPT_iquote,
                                   options::OPT_isystem}))
                  Folders.push_back(absolutePath(Flag.getValue(), C.Directory));
              });
  return Folders;
}
