#include "checks/NoLint.h"

#include "checks/Check.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/StringExtras.h"

using namespace llvm;

namespace wakeproof {
namespace {

struct Comment {
  /// What follows "NOLINT": nothing, "NEXTLINE", "BEGIN" or "END".
  StringRef Kind;
  SourcePlace Place;
  std::string Globs;
};

/// As in clang-tidy, a negative glob means nothing here.
std::string positiveGlobs(StringRef List) {
  std::string Globs;
  for (const StringRef Glob : split(List, ','))
    if (!Glob.trim().starts_with("-"))
      Globs += Glob.trim().str() + ",";
  return Globs;
}

std::vector<Comment> findComments(Sources &Files, const std::string &File) {
  constexpr StringLiteral Marker = "NOLINT";
  std::vector<Comment> Comments;
  for (unsigned Number = 1; Number <= Files.lineCount(File); ++Number) {
    const StringRef Line = Files.line(File, Number).value_or("");
    for (size_t At = Line.find(Marker); At != StringRef::npos;
         At = Line.find(Marker, At + 1)) {
      StringRef Rest = Line.substr(At + Marker.size());
      const StringRef Kind = Rest.take_while(isAlpha);
      Rest = Rest.substr(Kind.size());
      const bool HasList = Rest.consume_front("(") && Rest.contains(')');
      Comments.push_back(
          {Kind,
           {File, Number, static_cast<unsigned>(At + 1)},
           HasList ? positiveGlobs(Rest.split(')').first) : "*"});
    }
  }
  return Comments;
}

bool concernsUs(const Comment &C) {
  return any_of(allChecks(), [&](const CheckInfo &Check) {
    return globsSelect(C.Globs, Check.Name, false);
  });
}

} // namespace

std::vector<NoLintComments::Range>
NoLintComments::scan(const std::string &File) {
  std::vector<Range> Found;
  std::vector<Comment> Open;
  for (const Comment &C : findComments(Files, File)) {
    if (!concernsUs(C))
      continue;
    if (C.Kind.empty() || C.Kind == "NEXTLINE") {
      const unsigned Line = C.Place.Line + (C.Kind.empty() ? 0 : 1);
      Found.push_back({{File, Line, 0}, {File, Line, ~0U}, C.Globs});
    } else if (C.Kind == "BEGIN") {
      Open.push_back(C);
    } else if (C.Kind == "END") {
      if (Open.empty() || Open.back().Globs != C.Globs) {
        Errors[C.Place] = "NOLINTEND has no NOLINTBEGIN with the same checks";
        continue;
      }
      Found.push_back({Open.back().Place, C.Place, C.Globs});
      Open.pop_back();
    }
  }
  for (const Comment &C : Open)
    Errors[C.Place] = "NOLINTBEGIN has no NOLINTEND with the same checks";
  return Found;
}

bool NoLintComments::suppresses(const SourcePlace &Place, StringRef Check) {
  auto [It, IsNew] = Ranges.try_emplace(Place.File);
  if (IsNew)
    It->second = scan(Place.File);
  return any_of(It->second, [&](const Range &R) {
    return R.First <= Place && Place <= R.Last &&
           globsSelect(R.Globs, Check, false);
  });
}

} // namespace wakeproof
