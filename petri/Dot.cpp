#include "petri/Dot.h"

#include "petri/PrintableName.h"

#include "llvm/ADT/STLExtras.h"

using namespace llvm;

namespace wakeproof::petri {

/// Graphviz expands both backslash escapes and HTML entities in a label.
static std::string escape(StringRef Name) {
  std::string Text;
  for (char C : printableName(Name)) {
    if (C == '"' || C == '\\')
      Text += '\\';
    Text += C;
    if (C == '&')
      Text += "amp;";
  }
  return Text;
}

static void endArc(const Arc &A, bool Inhibits, raw_ostream &OS) {
  if (Inhibits)
    OS << " [arrowhead=odot]";
  if (A.Weight != 1)
    OS << " [label=\"" << A.Weight << "\"]";
  OS << ";\n";
}

void writeDot(const Net &N, raw_ostream &OS) {
  OS << "digraph \"" << escape(N.Name) << "\" {\n";
  for (auto [Id, P] : enumerate(N.Places)) {
    OS << "  p" << Id << " [shape=ellipse, label=\"" << escape(P.Name);
    if (P.Tokens != 0)
      OS << "\\n" << P.Tokens << "\", style=\"bold";
    OS << "\"];\n";
  }
  for (auto [Id, T] : enumerate(N.Transitions)) {
    OS << "  t" << Id << " [shape=box, label=\"" << escape(T.Name) << "\"];\n";
    for (const Arc &A : T.Takes)
      endArc(A, false, OS << "  p" << A.Place << " -> t" << Id);
    for (const Arc &A : T.Inhibitors)
      endArc(A, true, OS << "  p" << A.Place << " -> t" << Id);
    for (const Arc &A : T.Gives)
      endArc(A, false, OS << "  t" << Id << " -> p" << A.Place);
  }
  OS << "}\n";
}

} // namespace wakeproof::petri
