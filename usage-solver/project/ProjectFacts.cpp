#include "usage-solver/project/ProjectFacts.h"

namespace wakeproof::sites {

ir::Symbol ProjectFacts::variableOf(TermId Path) const {
  return Table.cellOf(variablePart(Path));
}

TermId ProjectFacts::variablePart(TermId Path) const {
  for (;; Path = Table[Path].Left) {
    const Term &Last = Table[Path];
    if (Last.Kind == TermKind::Global ||
        (Last.Kind == TermKind::Field && !Last.Mode &&
         Code.isVariableField(Last.Value)))
      return Path;
    if (Last.Kind < TermKind::Field || Last.Kind > TermKind::Reread)
      return NoTerm;
  }
}

std::string ProjectFacts::spell(TermId Path) const {
  const Term &Last = Table[Path];
  if (Last.Kind == TermKind::Global)
    return Code.shortName(Last.Value).str();
  if (Last.Kind < TermKind::Field || Last.Kind > TermKind::Reread)
    return "";
  std::string Text = spell(Last.Left);
  if (Last.Kind == TermKind::Element && !Text.empty()) {
    const std::optional<int64_t> Index = Table.integerOf(Last.Right);
    Text += "[" + (Index ? std::to_string(*Index) : "") + "]";
  } else if (Last.Kind == TermKind::Field && !Last.Mode &&
             Code.isVariableField(Last.Value)) {
    Text += (Text.empty() ? "" : ".") + Code.shortName(Last.Value).str();
  }
  return Text;
}

} // namespace wakeproof::sites
