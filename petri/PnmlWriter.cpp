#include "petri/Pnml.h"

#include "petri/PrintableName.h"

#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/StringExtras.h"

using namespace llvm;

namespace wakeproof::petri {

static void writeName(StringRef Name, raw_ostream &OS) {
  OS << "<name><text>";
  printHTMLEscaped(printableName(Name), OS);
  OS << "</text></name>";
}

void writePnml(const Net &N, raw_ostream &OS) {
  OS << "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
        "<pnml xmlns=\"http://www.pnml.org/version-2009/grammar/pnml\">\n"
        "  <net id=\"net\" "
        "type=\"http://www.pnml.org/version-2009/grammar/ptnet\">\n    ";
  writeName(N.Name, OS);
  OS << "\n    <page id=\"page\">\n";
  for (auto [Id, P] : enumerate(N.Places)) {
    writeName(P.Name, OS << "      <place id=\"p" << Id << "\">");
    if (P.Tokens != 0)
      OS << "<initialMarking><text>" << P.Tokens << "</text></initialMarking>";
    OS << "</place>\n";
  }
  for (auto [Id, T] : enumerate(N.Transitions)) {
    writeName(T.Name, OS << "      <transition id=\"t" << Id << "\">");
    OS << "</transition>\n";
  }

  size_t NextArc = 0;
  auto WriteArc = [&](const Twine &Source, const Twine &Target, uint32_t Weight,
                      StringRef Attributes = "") {
    OS << "      <arc id=\"a" << NextArc++ << "\" source=\"" << Source
       << "\" target=\"" << Target << '"' << Attributes;
    if (Weight == 1)
      OS << "/>\n";
    else
      OS << "><inscription><text>" << Weight << "</text></inscription></arc>\n";
  };
  for (auto [Id, T] : enumerate(N.Transitions)) {
    std::string Node = "t" + utostr(Id);
    for (const Arc &A : T.Takes)
      WriteArc("p" + Twine(A.Place), Node, A.Weight);
    for (const Arc &A : T.Inhibitors)
      WriteArc("p" + Twine(A.Place), Node, A.Weight, " type=\"inhibitor\"");
    for (const Arc &A : T.Gives)
      WriteArc(Node, "p" + Twine(A.Place), A.Weight);
  }
  OS << "    </page>\n  </net>\n</pnml>\n";
}

} // namespace wakeproof::petri
